import type {
  ColumnFieldNode,
  EnumMember,
  Formula,
  FullTextIndex,
  FullTextSearch,
  ScalarFieldNode,
  StorageType,
} from '../ast/field-node.js'
import type { ArrayTest, Scalar, TextMatch, TimeRange } from '../lower/core-node.js'
import type { Ordering } from '../lower/lower-sort.js'
import { toEnumLabel } from '../lower/storage.js'
import type { ListDialect } from './list-dialect.js'
import type { SqlBuilder, TableRef } from './primitives.js'
import type { Join } from './select.js'

/**
 * Everything in which the database engines differ. `Sql` is the adapter's type for a piece of SQL.
 * `valueBinders` and `compileArrayTest` receive values that `toStoredValue` has already converted.
 */
export interface Dialect<Sql> {
  readonly engine: Parameters<Formula>[1]
  /** The engine's name in error messages. */
  readonly engineName: string
  /** Quotes one table or column name, for an adapter that writes SQL as text. */
  quoteIdentifier(name: string): string
  /** Rewrites each string in some SQL to have no `?`, which Knex and some drivers would take for a placeholder. */
  hideQuestionMarks(sql: string): string
  /** Rewrites a quoted name so that a library that replaces placeholders in the text finds none in it. */
  hidePlaceholdersInName?(quoted: string, style: 'positional' | 'named'): string
  /** Whether the engine's drivers write a bound value as `$1` or as `?`. */
  readonly placeholders: 'numbered' | 'positional'
  /** An always-true condition that only this engine can parse. It makes a wrongly guessed dialect fail. */
  readonly guard?: Sql
  /** Whether `boolean` is a type of its own, and not a small integer. */
  readonly hasBooleans?: true
  /** The maximum number of bound values in one statement. */
  readonly maxParameters: number
  /** When a request has more values than this, each list is bound as one JSON parameter. */
  readonly jsonListThreshold?: number
  /** How to bind a value, for the storage types that need a cast or a conversion. */
  readonly valueBinders: Partial<Record<StorageType, (value: Scalar) => Sql>>
  /** How to wrap a column, for the storage types that would otherwise compare wrongly. */
  readonly columnWrappers?: Partial<Record<StorageType, (column: Sql) => Sql>>
  /** The right-hand sides of one or more `in` tests. Returns `undefined` if one plain list will do. */
  compileLists?(
    field: ColumnFieldNode,
    values: readonly Scalar[],
    bindsListsAsJson: boolean,
  ): Sql[] | undefined
  /** Compiles a text match. It ignores `match.negated`, which is applied afterwards. */
  compileMatch(column: Sql, match: TextMatch): Sql
  /** Tests whether a timestamp is in any of the ranges. `alias` is free for a subquery to use. */
  compileTimeRanges(column: Sql, ranges: readonly TimeRange[], bindsListsAsJson: boolean, alias: string): Sql
  /** Compiles `hasAny` or `hasAll`. Absent if the engine has no array columns. */
  compileArrayTest?(
    column: Sql,
    field: ColumnFieldNode,
    test: ArrayTest['test'],
    values: readonly Scalar[],
  ): Sql
  /** Whether the engine and its indexes sort NULL after all other values by default. */
  readonly nullIsGreatest: boolean
  /** Writes the ORDER BY item for an expression that can be NULL. */
  orderNullable(expression: Sql, place: Pick<Ordering, 'direction' | 'nulls'>): Sql
  /**
   * Whether to sort by a field of a to-one relation with a join instead of a subquery. A join repeats a row if
   * its link matches two related rows.
   */
  readonly sortsWithJoin: boolean
  readonly cursor: CursorDialect<Sql>
  readonly json: JsonDialect<Sql>
  readonly list: ListDialect<Sql>
  readonly fullText: FullTextDialect<Sql>
  readonly aggregates: AggregateDialect<Sql>
  /** Truncates a timestamp to its millisecond, as epoch milliseconds or as ISO 8601 text in UTC. */
  truncateToMillisecond(column: Sql): Sql
  /** The seconds since 1970 of a timestamp, or of a date's midnight in UTC. It may be rounded down. */
  toEpochSeconds(column: Sql): Sql
  /** How many of the edges, which ascend, a number has reached. It is null or negative if the number is null. */
  countEdges(number: Sql, edges: readonly number[]): Sql
  /** Makes text sort by code point, whatever its collation. */
  collateByCodePoint(text: Sql): Sql
  /** Expands an array column into rows, for a join. Absent if the engine has no array columns. */
  expandArray?(column: Sql, alias: string): ArrayItems<Sql>
  /** An enum's position, to sort by first. Present if an enum loses its order when a subquery returns it. */
  enumPosition?(column: Sql, labels: readonly EnumMember[]): Sql
}

/**
 * Reads a field inside a JSON column. `leaf` is the field, and `column` is the column that contains it. No
 * expression may fail, whatever JSON a row has.
 */
export interface JsonDialect<Sql> {
  /** A scalar's value, or null where it is missing or of another type. */
  extractValue(column: Sql, leaf: ColumnFieldNode): Sql
  /** An array's length, or null where it is no array. */
  getArrayLength(column: Sql, leaf: ColumnFieldNode): Sql
  /** An array's items, each null where it is of another type. */
  expandArray(column: Sql, leaf: ColumnFieldNode, alias: string): ArrayItems<Sql>
  /** Binds a value for comparison with the result of `extractValue` or `expandArray`. */
  bind(value: Scalar): Sql
  /** Casts the column to a type that DISTINCT and GROUP BY accept. */
  toGroupable?(column: Sql): Sql
  /**
   * Tests that a scalar equals the value, or that an array contains it. Present if an index can serve the
   * test.
   */
  contains?(column: Sql, leaf: ColumnFieldNode, value: Scalar): Sql
}

/** Searches with the engine's full-text index. `table` is the model's own table, and `alias` is free for a subquery to use. */
export interface FullTextDialect<Sql> {
  /** Throws if the model lacks an option that this engine needs. */
  assertSupported?(index: FullTextIndex): void
  compileMatch(search: FullTextSearch, table: TableRef<Sql>): Sql
  /** A number that is greater for a better match. It is never null, even for a row that does not match. */
  compileRank(search: FullTextSearch, table: TableRef<Sql>, alias: string): Sql
  /** Joins the rank, which is null for a row that does not match. Present if that is faster than `compileRank`. */
  joinRanks?(search: FullTextSearch, table: TableRef<Sql>, alias: string): { join: Join<Sql>; value: Sql }
}

/** The aggregate functions that engines compute differently. `argument` is the field that `column` holds. */
export interface AggregateDialect<Sql> {
  /** The sum, which is exact unless the column is a float. It may be null if there are no values. */
  sum(column: Sql, argument: ColumnFieldNode, result: ColumnFieldNode): Sql
  /** The mean as a double, or null if there are no values. */
  average(column: Sql, argument: ColumnFieldNode): Sql
  /** Makes timestamps comparable with each other. Present if a column can hold them in several formats. */
  normalizeTimestamp?(column: Sql): Sql
}

/** An array expanded into rows: the table expression for FROM, and the column that has each item. */
export interface ArrayItems<Sql> {
  readonly from: Sql
  readonly value: Sql
}

/** How a sort value is read into a cursor and compared again, without the driver rounding it. */
export interface CursorDialect<Sql> {
  /**
   * Selects a value as NULL, as a double, or as text with a one-letter prefix: `n` for an integer, `i` for
   * an integer that stays text, `x` for the bytes of a float, and `v` for anything else. The prefix stops
   * plugins from parsing the text as JSON.
   */
  selectValue(column: Sql, field: ScalarFieldNode): Sql
  /** A faster `selectValue`, for a value that is never shown and only has to compare equal to its column. */
  selectSortValue?(column: Sql, field: ScalarFieldNode): Sql | undefined
  /** Compares a column with a value that `selectValue` returned. The comparison agrees with ORDER BY. */
  compare(
    column: Sql,
    sign: ComparisonSign,
    value: string | number,
    field: ScalarFieldNode,
    bind: (value: unknown) => Sql,
  ): Sql
  /** Returns an expression to sort by first, for a field whose native order `compare` cannot reproduce. */
  getRanker?(field: ScalarFieldNode): ((column: Sql) => Sql) | undefined
  /** The expression that a facet groups a date by. Present if GROUP BY would alter the date. */
  toGroupableDate?(column: Sql): Sql
  /** Replaces `is null` on an engine where that also matches some non-null value. */
  isNull?(column: Sql): Sql
  /** Whether an index serves keyset ranges best when one statement joins them with OR. */
  readonly combinesRangesWithOr?: true
  /** Whether a subquery's result loses its collation, and so sorts by code point. */
  readonly subqueryLosesCollation?: true
}

export type ComparisonSign = '=' | '<' | '<=' | '>' | '>='

/** Orders with the standard `nulls first` or `nulls last`, which MySQL lacks. */
export function createNullsClauseOrder<Sql>({ raw }: SqlBuilder<Sql>): Dialect<Sql>['orderNullable'] {
  return (expression, { direction, nulls }) => raw(['', ` ${direction} nulls ${nulls}`], expression)
}

/** Converts a value to what its column stores, on any engine. Bytes are returned in hexadecimal. */
export function toStoredValue(field: ColumnFieldNode, value: Scalar): Scalar {
  if (field.storage === 'integer') return Number(value)
  if (field.storage === 'binary') return String(value).replaceAll('-', '')
  return field.labels ? toEnumLabel(field, value) : value
}

/** Writes `column >= start and column < end` for each range, joined with OR. */
export function compileRanges<Sql>(
  { allOf, anyOf, binary }: SqlBuilder<Sql>,
  column: Sql,
  ranges: readonly TimeRange[],
  write: (instant: number) => Sql,
): Sql {
  return anyOf(
    ranges.map(({ start, end }) =>
      allOf([
        ...(start > -Infinity ? [binary(column, '>=', write(start))] : []),
        ...(end < Infinity ? [binary(column, '<', write(end))] : []),
      ]),
    ),
  )
}

export function toIsoString(instant: number): string {
  return new Date(instant).toISOString()
}
