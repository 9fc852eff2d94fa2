import type { ColumnFieldNode, EnumMember, ScalarFieldNode, StorageType } from '../../ast/field-node.js'
import type { FullTextIndex } from '../../ast/full-text.js'
import type { ArrayTest, FullTextSearch, Scalar, TextMatch, TimeRange } from '../../lower/core-node.js'
import type { Ordering } from '../../lower/lower-sort.js'
import { toEnumLabel } from '../../lower/storage.js'
import type { ListDialect } from './list-dialect.js'
import type { SqlBuilder, TableRef } from './primitives.js'

/**
 * Everything in which the database engines differ. `S` is the adapter's type for a piece of SQL.
 * `valueBinders` and `compileArrayTest` receive values that `toStoredValue` has already converted.
 */
export interface Dialect<S> {
  /** The engine's name in error messages. */
  readonly engineName: string
  /** Quotes one table or column name, for an adapter that writes SQL as text. */
  quoteIdentifier(name: string): string
  /** The placeholder of a bound value, such as `$1` or `?`. Positions start at 1. */
  placeholder(position: number): string
  /** An always-true condition that only this engine can parse. It makes a wrongly guessed dialect fail. */
  readonly guard?: S
  /** Whether `boolean` is a type of its own, and not a small integer. */
  readonly hasBooleans?: true
  /** The maximum number of bound values in one statement. */
  readonly maxParameters: number
  /** When a request has more values than this, each list is packed into one JSON parameter. */
  readonly maxUnpackedValues?: number
  /** How to bind a value, for the storage types that need a cast or a conversion. */
  readonly valueBinders: Partial<Record<StorageType, (value: Scalar) => S>>
  /** How to wrap a column, for the storage types that would otherwise compare wrongly. */
  readonly columnWrappers?: Partial<Record<StorageType, (column: S) => S>>
  /** The right-hand sides of one or more `in` tests. Returns `undefined` if one plain list will do. */
  compileLists?(field: ColumnFieldNode, values: readonly Scalar[], bindsListsAsJson: boolean): S[] | undefined
  /** Compiles a text match. It ignores `match.negated`, which is applied afterwards. */
  compileMatch(column: S, match: TextMatch): S
  /** Tests whether a timestamp is in any of the ranges. */
  compileTimeRanges(column: S, ranges: readonly TimeRange[], bindsListsAsJson: boolean): S
  /** Compiles `hasAny` or `hasAll`. Absent if the engine has no array columns. */
  compileArrayTest?(column: S, field: ColumnFieldNode, test: ArrayTest['test'], values: readonly Scalar[]): S
  /** Whether the engine and its indexes sort NULL after all other values by default. */
  readonly nullIsGreatest: boolean
  /** Writes the ORDER BY item for an expression that can be NULL. */
  orderNullable(expression: S, place: Pick<Ordering, 'direction' | 'nulls'>): S
  /**
   * Whether to sort by a to-one with a join instead of a subquery. A join repeats a row if its link matches
   * twice.
   */
  readonly joinsToSort: boolean
  readonly cursor: CursorDialect<S>
  readonly json: JsonDialect<S>
  readonly list: ListDialect<S>
  readonly fullText: FullTextDialect<S>
  readonly aggregates: AggregateDialect<S>
  /** Truncates a timestamp to its millisecond, as epoch milliseconds or as ISO 8601 text in UTC. */
  truncateToMillisecond(column: S): S
  /** Makes text sort by code point, whatever its collation. */
  collateByCodePoint(text: S): S
  /** Expands an array column into rows, for a join. Absent if the engine has no array columns. */
  expandArray?(column: S, alias: string): ArrayItems<S>
  /** An enum's position, to sort by first. Present if an enum loses its order when a subquery returns it. */
  enumPosition?(column: S, labels: readonly EnumMember[]): S
}

/**
 * Reads a field inside a JSON column. `leaf` is the field, and `column` is the column that contains it. No
 * expression may fail, whatever JSON a row has.
 */
export interface JsonDialect<S> {
  /** A scalar's value, or null where it is missing or of another type. */
  extractValue(column: S, leaf: ColumnFieldNode): S
  /** An array's length, or null where it is no array. */
  getArrayLength(column: S, leaf: ColumnFieldNode): S
  /** An array's items, each null where it is of another type. */
  expandArray(column: S, leaf: ColumnFieldNode, alias: string): ArrayItems<S>
  /** Binds a value for comparison with the result of `extractValue` or `expandArray`. */
  bind(value: Scalar): S
  /** Casts the column to a type that DISTINCT and GROUP BY accept. */
  toGroupable?(column: S): S
  /**
   * Tests that a scalar equals the value, or that an array contains it. Present if an index can serve the
   * test.
   */
  contains?(column: S, leaf: ColumnFieldNode, value: Scalar): S
}

/** Searches with the engine's full-text index. `table` is the model's own table. */
export interface FullTextDialect<S> {
  /** Throws if the model lacks an option that this engine needs. */
  assertSupported?(index: FullTextIndex): void
  compileMatch(search: FullTextSearch, table: TableRef<S>): S
  /** A number that is greater for a better match. It is never null, even for a row that does not match. */
  compileRank(search: FullTextSearch, table: TableRef<S>): S
  /** Joins the rank, which is null for a row that does not match. Present if that is faster than `compileRank`. */
  joinRanks?(search: FullTextSearch, table: TableRef<S>, joinIndex: number): RankJoin<S>
}

export interface RankJoin<S> {
  readonly subquery: S
  readonly alias: string
  readonly on: S
  readonly value: S
}

/** The aggregate functions that engines compute differently. `source` is the field that `column` holds. */
export interface AggregateDialect<S> {
  /** The sum, which is exact unless the column is a float. It may be null if there are no values. */
  sum(column: S, source: ScalarFieldNode, result: ScalarFieldNode): S
  /** The mean as a double, or null if there are no values. */
  average(column: S, source: ScalarFieldNode): S
  /** Makes timestamps comparable with each other. Present if a column can hold them in several formats. */
  normalizeTimestamp?(column: S): S
}

/** An array expanded into rows: the table expression for FROM, and the column that has each item. */
export interface ArrayItems<S> {
  readonly from: S
  readonly value: S
}

/** How a sort value is read into a cursor and compared again, without the driver rounding it. */
export interface CursorDialect<S> {
  /**
   * Selects a value as NULL, as a double, or as text with a one-letter prefix: `n` for an integer, `x` for
   * the bytes of a float, and `v` for anything else. The prefix stops plugins from parsing the text as JSON.
   */
  selectValue(column: S, field: ScalarFieldNode): S
  /** Compares a column with a value that `selectValue` returned. The comparison agrees with ORDER BY. */
  compare(
    column: S,
    sign: ComparisonSign,
    value: string | number,
    field: ScalarFieldNode,
    bind: (value: unknown) => S,
  ): S
  /** Returns an expression to sort by first, for a field whose native order `compare` cannot reproduce. */
  getRanker?(field: ScalarFieldNode): ((column: S) => S) | undefined
  /** The expression that a facet groups a date by. Present if GROUP BY would alter the date. */
  toGroupableDate?(column: S): S
  /** Replaces `is null` on an engine where that also matches some non-null value. */
  isNull?(column: S): S
  /** Whether an index serves keyset ranges best when one statement joins them with OR. */
  readonly combinesRangesWithOr?: true
  /**
   * Whether a subquery's result loses its collation. It is then compared outside the subquery, where it is
   * sorted.
   */
  readonly comparesOutsideSubquery?: true
}

export type ComparisonSign = '=' | '<' | '<=' | '>' | '>='

/** Orders with the standard `nulls first` or `nulls last`, which MySQL lacks. */
export function createNullsClauseOrder<S>({ raw }: SqlBuilder<S>): Dialect<S>['orderNullable'] {
  return (expression, { direction, nulls }) => raw(['', ` ${direction} nulls ${nulls}`], expression)
}

/** Converts a value to what its column stores, on any engine. Bytes are returned in hexadecimal. */
export function toStoredValue(field: ColumnFieldNode, value: Scalar): Scalar {
  if (field.storage === 'integer') return Number(value)
  if (field.storage === 'binary') return String(value).replaceAll('-', '')
  return field.labels ? toEnumLabel(field, value) : value
}

/** Writes `column >= start and column < end` for each range, joined with OR. */
export function compileRanges<S>(
  { allOf, anyOf, binary }: SqlBuilder<S>,
  column: S,
  ranges: readonly TimeRange[],
  write: (instant: number) => S,
): S {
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
