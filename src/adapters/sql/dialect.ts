import type { ColumnFieldNode, EnumMember, ScalarFieldNode, StorageType } from '../../ast/field-node.js'
import type { ArrayTest, Scalar, TextMatch, TimeRange } from '../../lower/core-node.js'
import type { Ordering } from '../../lower/lower-sort.js'
import { toEnumLabel } from '../../lower/storage.js'
import type { SqlBuilder } from './primitives.js'

/** Where the engines differ. `values` and `array` are given what `toStored` makes of a value. */
export interface Dialect<S> {
  readonly label: string
  /** Quotes one table or column name, for an adapter that writes SQL as text. */
  quoteIdentifier(name: string): string
  /** The placeholder of a bound value, such as `$1` or `?`. Positions start at 1. */
  placeholder(position: number): string
  /** A true condition that only this engine can parse, for when the dialect is a guess. */
  readonly guard?: S
  /** Whether `boolean` is a type of its own, and not a small integer. */
  readonly hasBooleans?: true
  /** The most parameters of one statement. */
  readonly maxParameters: number
  /** Past this many values in a request, each list should be packed into one parameter. */
  readonly maxUnpackedValues?: number
  /** The forms whose values cannot be bound as they are. */
  readonly values: Partial<Record<StorageType, (value: Scalar) => S>>
  /** The forms whose columns do not compare as they should. */
  readonly columns?: Partial<Record<StorageType, (column: S) => S>>
  /** The right sides of `in`, where one plain list will not do. */
  lists?(field: ColumnFieldNode, values: readonly Scalar[], bindsListsAsJson: boolean): S[] | undefined
  /** The match, leaving aside `negated`. */
  match(column: S, match: TextMatch): S
  /** Tests a timestamp. */
  within(column: S, ranges: readonly TimeRange[], bindsListsAsJson: boolean): S
  /** `hasAny` or `hasAll`. Absent where there are no array columns. */
  array?(column: S, field: ColumnFieldNode, test: ArrayTest['test'], values: readonly Scalar[]): S
  /** Whether null is the greatest value in the engine's own order and indexes, or else the least. */
  readonly nullIsGreatest: boolean
  /** Orders an expression that can be null. */
  orderNullable(expression: S, place: Pick<Ordering, 'direction' | 'nulls'>): S
  /** Whether to sort by a to-one through a join, which would repeat a row where a link finds two. */
  readonly joinsToSort: boolean
  readonly cursor: CursorDialect<S>
  readonly json: JsonDialect<S>
  /** A timestamp as one value for each millisecond: epoch milliseconds, or ISO 8601 in UTC. */
  toMillisecond(column: S): S
  /** Text in the order of its code points. */
  inCodePointOrder(text: S): S
  /** The items of an array column, to be joined to its row. Absent where there are no array columns. */
  items?(column: S, alias: string): Items<S>
  /** What to sort by ahead of an enum that comes out of a subquery, where that loses its order. */
  enumPosition?(column: S, labels: readonly EnumMember[]): S
}

/** Each is given a leaf, and the column that holds it. None fails on a row, whatever that holds. */
export interface JsonDialect<S> {
  /** A scalar's value, or null where it is missing or of another type. */
  value(column: S, leaf: ColumnFieldNode): S
  /** An array's length, or null where it is no array. */
  length(column: S, leaf: ColumnFieldNode): S
  /** An array's items, each null where it is of another type. */
  items(column: S, leaf: ColumnFieldNode, alias: string): Items<S>
  /** Binds a value to compare with those. */
  bind(value: Scalar): S
  /** The column as a type that `distinct` and `group by` accept, where it may not be one. */
  toGroupable?(column: S): S
  /** Whether a scalar is a value, or an array has it, where an index can serve that. */
  holds?(column: S, leaf: ColumnFieldNode, value: Scalar): S
}

export interface Items<S> {
  readonly from: S
  readonly value: S
}

/** How a sort value gets into a cursor and back, past drivers that would round it. */
export interface CursorDialect<S> {
  /**
   * Null, a double, or text after a letter: `n` before an integer, `x` before a float's bytes, and else `v`.
   * No plugin parses such text as JSON.
   */
  read(column: S, field: ScalarFieldNode): S
  /** Compares a column, in the order that it sorts in, with what `read` gave. */
  compare(
    column: S,
    sign: Sign,
    value: string | number,
    field: ScalarFieldNode,
    bind: (value: unknown) => S,
  ): S
  /** What to sort by ahead of a field whose own order `compare` cannot follow. */
  rankOf?(field: ScalarFieldNode): ((column: S) => S) | undefined
  /** A date as a facet groups by it, where grouping would alter the date itself. */
  groupableDate?(column: S): S
  /** Replaces `is null`, where that also matches a value. */
  isNull?(column: S): S
  /** Whether an index serves stretches best as the alternatives of one statement. */
  readonly seeksAlternatives?: true
  /** Whether a subquery's value has lost its column's collation, and must be compared as it is sorted: outside. */
  readonly comparesOutside?: true
}

export type Sign = '=' | '<' | '<=' | '>' | '>='

/** SQL's own way, which MySQL lacks. */
export function withNullsClause<S>({ raw }: SqlBuilder<S>): Dialect<S>['orderNullable'] {
  return (expression, { direction, nulls }) => raw(['', ` ${direction} nulls ${nulls}`], expression)
}

/** A value as the column holds it, on any engine. Bytes are in hexadecimal. */
export function toStored(field: ColumnFieldNode, value: Scalar): Scalar {
  if (field.storage === 'integer') return Number(value)
  if (field.storage === 'binary') return String(value).replaceAll('-', '')
  return field.labels ? toEnumLabel(field, value) : value
}

export function inRanges<S>(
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

export function toIso(instant: number): string {
  return new Date(instant).toISOString()
}
