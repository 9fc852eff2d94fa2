/**
 * How an engine encodes a row of `list` as JSON, and reads the first rows of a to-many relation for each parent.
 */
export interface ListDialect<Sql> {
  /** Builds a JSON array from a list of expressions with commas between them. */
  buildArray(items: Sql): Sql
  /** The most items that `buildArray` takes. */
  readonly maxArrayItems: number
  /** Selects JSON as text with the prefix `v`, which stops drivers and plugins from parsing it. */
  selectText(json: Sql): Sql
  /** Selects a JSON column as text with the prefix `v`, or as hexadecimal bytes with the prefix `b`. */
  selectDocument(column: Sql): Sql
  /**
   * Present if `CursorDialect.selectValue`, whose result is `selected`, returns doubles that JSON would round.
   * It selects those as text with the prefix `d`.
   */
  selectExactly?(column: Sql, selected: Sql): Sql
  /** Whether an integer column can go into JSON as it is, which is faster than selecting it as text. */
  readonly embedsIntegers?: true
  readonly toMany: InlineLists<Sql> | BatchedLists<Sql>
}

/**
 * For an engine on which a subquery in FROM can refer to an outer row. A to-many relation is then one more
 * subquery.
 */
export interface InlineLists<Sql> {
  /** The aggregate function that collects JSON values in an array. */
  collect(item: Sql): Sql
}

/**
 * For any other engine. A to-many relation is read by a statement of its own, which is given its parents'
 * link values.
 */
export interface BatchedLists<Sql> {
  /** Selects a parent's link column, of any type, as text. */
  selectLink(column: Sql): Sql
  /** Tests a related row's link column against a value from `selectLink`, as a join would. */
  matchLink(column: Sql, selected: string, bind: (value: unknown) => Sql): Sql
}
