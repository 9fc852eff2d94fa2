import type { FilterRequest } from '../../ast/filter-request.js'

/**
 * Prisma applies `take`, `skip`, `cursor` and `distinct` after `where`, so a filter would change which
 * rows they pick. The types leave them out, but JavaScript and a cast can still pass them.
 */
export function rejectPickingArgs(args: object, { '~schema': { key } }: FilterRequest): void {
  const { take, skip, cursor, distinct } = args as Record<string, unknown>
  const distinctBy = isGiven(distinct) ? [distinct].flat() : []
  const keepsEveryRow =
    distinctBy.length === 0 || (key.length > 0 && key.every((part) => distinctBy.includes(part)))
  const picking = { take, skip: skip || undefined, cursor, distinct: keepsEveryRow ? undefined : distinct }
  for (const [name, value] of Object.entries(picking)) {
    if (!isGiven(value)) continue
    throw new TypeError(
      `A filter could change which rows "${name}" picks. Prisma has no subquery, so find their keys first: const rows = await prisma.book.findMany({ ...args, select: { id: true } }). Then pass { where: { id: { in: rows.map((row) => row.id) } } }.`,
    )
  }
}

/** Whether an argument is neither missing nor `Prisma.skip`. */
function isGiven(value: unknown): boolean {
  return value != null && typeof (value as { ifUndefined?: unknown }).ifUndefined !== 'function'
}
