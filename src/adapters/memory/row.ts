export type MemoryRow = Readonly<Record<string, unknown>>

export type RowPredicate = (row: MemoryRow) => boolean

export function isNull(value: unknown): value is null | undefined {
  return value === null || value === undefined
}

/**
 * Builds a function that reads a field by its key, or by its `.column()` name if the row lacks the key.
 * `build` only has to handle `field.key`.
 */
export function withColumnFallback<Field extends { readonly key: string; readonly column: string }, Result>(
  field: Field,
  build: (field: Field) => (row: MemoryRow) => Result,
): (row: MemoryRow) => Result {
  const { key, column } = field
  const byKey = build(field)
  if (column === key) return byKey
  const byColumn = build({ ...field, key: column })
  return (row) => (row[key] === undefined ? byColumn(row) : byKey(row))
}

// These two use indexed loops, because they run for every row.

export function matchAll(tests: readonly RowPredicate[]): RowPredicate {
  if (tests.length === 1) return tests[0] as RowPredicate
  return (row) => {
    for (let index = 0; index < tests.length; index++) if (tests[index]?.(row) === false) return false
    return true
  }
}

export function matchAny(tests: readonly RowPredicate[]): RowPredicate {
  return (row) => {
    for (let index = 0; index < tests.length; index++) if (tests[index]?.(row) === true) return true
    return false
  }
}
