// A cursor needs each row's sort values, but the caller's `select`, `include` or `omit` may leave them out.
// These functions add the values to the query, and remove them from the rows afterwards.

/** The Prisma arguments that decide which fields a row has. */
export interface SelectionShape {
  readonly select?: FieldValues | null
  readonly include?: FieldValues | null
  readonly omit?: FieldValues | null
}

type FieldValues = Readonly<Record<string, unknown>>

export interface ExtendedShape {
  readonly shape: SelectionShape
  /** The path to remove from each row, or `undefined` if the caller had already selected the field. */
  readonly added: readonly string[] | undefined
}

/**
 * Extends a shape so that it selects the field at a path. `isOmitted` is true if the Prisma client's global
 * `omit` option hides the field, which the shape does not show.
 */
export function addToSelection(
  shape: SelectionShape,
  [key = '', ...rest]: readonly string[],
  isOmitted: boolean,
): ExtendedShape {
  const argument = shape.select ? 'select' : 'include'
  const selection = shape[argument]?.[key]
  // An object with `ifUndefined` is `Prisma.skip`.
  const isSelected =
    selection === true ||
    (typeof selection === 'object' && selection !== null && !('ifUndefined' in selection))
  const withSelection = (value: unknown) => ({ ...shape, [argument]: { ...shape[argument], [key]: value } })

  if (rest.length > 0) {
    // The key is a relation. `true` selects all its fields, and a new relation needs only the sort field.
    const selectedShape = selection === true ? {} : (selection as SelectionShape)
    const inner = addToSelection(isSelected ? selectedShape : { select: {} }, rest, isOmitted)
    return {
      shape: withSelection(inner.shape),
      added: isSelected ? inner.added && [key, ...inner.added] : [key],
    }
  }
  if (shape.select) return { shape: withSelection(true), added: isSelected ? undefined : [key] }
  if (shape.omit?.[key] !== true && !isOmitted) return { shape, added: undefined }
  return { shape: { ...shape, omit: { ...shape.omit, [key]: false } }, added: [key] }
}

/**
 * Reads the value at a path. Returns `null` if a related row is missing, and `undefined` if it was not
 * selected.
 */
export function readPath(row: unknown, keys: readonly string[]): unknown {
  return keys.reduce((value, key) => (value === null ? null : (value as FieldValues | undefined)?.[key]), row)
}

/**
 * Copies a row without the value at a path. The original is kept, because computed fields still read from it.
 */
export function omitPath(row: unknown, [key, ...rest]: readonly string[]): unknown {
  if (row === null) return row
  const fields = row as FieldValues
  const copy: Record<string, unknown> = {}
  for (const name of Object.keys(fields)) {
    if (name === key) {
      if (rest.length > 0) copy[name] = omitPath(fields[name], rest)
    } else if (Object.getOwnPropertyDescriptor(fields, name)?.value !== undefined) {
      copy[name] = fields[name]
    } else {
      // Prisma computes an extension's field only when it is read, so keep it lazy.
      Object.defineProperty(copy, name, {
        get: () => fields[name],
        set: (value) => Reflect.set(fields, name, value),
        enumerable: true,
        configurable: true,
      })
    }
  }
  return copy
}

/**
 * Whether a Prisma client extension overrides the field at a path with a computed value. Prisma does that
 * with a proxy, whose property descriptor has neither a value nor a getter.
 */
export function isComputedField(row: unknown, path: readonly string[]): boolean {
  const parent = readPath(row, path.slice(0, -1))
  const descriptor = Object.getOwnPropertyDescriptor(parent ?? {}, path.at(-1) ?? '')
  return (
    !!descriptor && descriptor.value === undefined && !descriptor.get && readPath(row, path) !== undefined
  )
}
