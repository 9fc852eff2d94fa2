// The names of the columns that this library adds to a statement. Each is one lowercase word, so that
// plugins such as Kysely's CamelCasePlugin leave it unchanged.

/** The column of a summary that has a facet's value, or the minimum of a range. */
export const FACET_VALUE = 'facetvalue'

/** The column of a summary that has the value's count, or the maximum of a range. */
export const FACET_OTHER = 'facetother'

/** The column that has a whole row of `list`, as JSON. */
export const LIST_ROW = 'listrow'

/** The column that says which parent a related row belongs to. */
export const LIST_PARENT = 'listparent'

/** The alias of the page, in a statement that has `outerColumns`. */
export const LIST_PAGE = 'listpage'

/** An extra column is named `sortkey`, an index and one of these letters, such as `sortkey0c`. */
const SUFFIXES = {
  /** A sort value, as a cursor stores it. */
  cursorValue: 'c',
  /** A column that a facet's values are read or joined from. */
  facetInput: 'f',
  /** A column that a row of `list` is built from. */
  listInput: 'i',
  /** The subquery that is joined to sort by a to-one relation. */
  sortJoin: 'j',
  /** The related table inside that subquery. */
  sortTable: 't',
  /** The first and second expressions of a sort term, which SELECT DISTINCT must select. */
  firstExpression: 'x',
  secondExpression: 'y',
} as const

const EXTRA_NAME = /^sortkey\d+[a-z]$/

export function getExtraName(role: keyof typeof SUFFIXES, index: number): string {
  return `sortkey${index}${SUFFIXES[role]}`
}

/** Names the columns of a sort join: `sortkey0k` for the value, then `sortkey0l` and onward for the link. */
export function getJoinColumnName(joinIndex: number, columnIndex: number): string {
  return `sortkey${joinIndex}${String.fromCharCode('k'.charCodeAt(0) + columnIndex)}`
}

/** Copies a row without the columns that this library added. */
export function removeExtras(row: Record<string, unknown>): Record<string, unknown> {
  const result: Record<string, unknown> = {}
  // Testing the first letter is faster than the pattern, and rules out most columns.
  for (const name in row) if (name[0] !== 's' || !EXTRA_NAME.test(name)) result[name] = row[name]
  return result
}
