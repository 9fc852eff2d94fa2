/**
 * Throws if the caller passes `take`, `skip`, `cursor` or `distinct`. Prisma applies them after `where`, so a
 * client's filter would change which rows they select. The types forbid them, but JavaScript or a cast can
 * still pass them.
 */
export function assertNoLimitingArgs(args: object, key: readonly string[]): void {
  const { take, skip, cursor, distinct } = args as Record<string, unknown>
  const distinctBy = isProvided(distinct) ? [distinct].flat() : []
  // A `distinct` that includes the whole model key removes no rows, so it is allowed.
  const keepsEveryRow =
    distinctBy.length === 0 || (key.length > 0 && key.every((keyField) => distinctBy.includes(keyField)))
  const limitingArgs = {
    take,
    skip: skip || undefined,
    cursor,
    distinct: keepsEveryRow ? undefined : distinct,
  }
  for (const [name, value] of Object.entries(limitingArgs)) {
    if (!isProvided(value)) continue
    throw new TypeError(
      `A filter could change which rows "${name}" picks. Prisma has no subquery, so find their keys first: const rows = await prisma.book.findMany({ ...args, select: { id: true } }). Then pass { where: { id: { in: rows.map((row) => row.id) } } }.`,
    )
  }
}

/** Whether an argument is neither missing nor `Prisma.skip`. */
export function isProvided<Value>(value: Value): value is NonNullable<Value> {
  return value != null && typeof (value as { ifUndefined?: unknown }).ifUndefined !== 'function'
}
