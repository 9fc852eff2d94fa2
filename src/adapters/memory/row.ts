export type Row = Readonly<Record<string, unknown>>

export type Test = (row: Row) => boolean

export function isNull(value: unknown): value is null | undefined {
  return value === null || value === undefined
}

/** Reads a field by its key, or by its `.column()` name in a row that lacks the key. `build` reads by key alone. */
export function byKeyOrColumn<Field extends { readonly key: string; readonly column: string }, Result>(
  field: Field,
  build: (field: Field) => (row: Row) => Result,
): (row: Row) => Result {
  const { key, column } = field
  const byKey = build(field)
  if (column === key) return byKey
  const byColumn = build({ ...field, key: column })
  return (row) => (row[key] === undefined ? byColumn(row) : byKey(row))
}
