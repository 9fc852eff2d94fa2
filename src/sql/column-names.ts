// The names of the columns that this library adds to a statement. They have only lower-case letters, so that a
// hook that converts the keys of a result, as to camel case, leaves them alone.

import type { SqlRow } from './select.js'

/** `('cursor', 0)` gives `lhscursora`. Index 26 gives `lhscursorba`. */
export function toColumnName(role: 'cursor' | 'sort' | 'join' | 'value', index: number): string {
  return `lhs${role}${toLetters(index)}`
}

function toLetters(index: number): string {
  return (index < 26 ? '' : toLetters(Math.floor(index / 26))) + String.fromCharCode(97 + (index % 26))
}

export function nameColumns<Sql>(
  role: Parameters<typeof toColumnName>[0],
  values: readonly Sql[],
): Record<string, Sql> {
  const columns: Record<string, Sql> = {}
  for (const [index, value] of values.entries()) columns[toColumnName(role, index)] = value
  return columns
}

const ADDED_NAME = /^lhs(?:cursor|sort|join)[a-z]+$/

/** Copies a row without the columns that were added to sort it. */
export function removeAddedColumns(row: SqlRow): SqlRow {
  const result: SqlRow = {}
  // Testing the first letter is faster than the pattern, and rules out most columns.
  for (const name in row) if (name[0] !== 'l' || !ADDED_NAME.test(name)) result[name] = row[name]
  return result
}
