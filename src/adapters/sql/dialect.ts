import type { ColumnFieldNode, Form, Member, ScalarFieldNode } from '../../ast/field-node.js'
import type { ArrayTest, Range, Scalar, TextMatch } from '../../lower/core-node.js'
import type { Ordering } from '../../lower/lower-sort.js'
import { labelOf } from '../../lower/stored-forms.js'
import type { Sql } from './primitives.js'

/** Where the engines differ. `values` and `array` are given what `toStored` makes of a value. */
export interface Dialect<S> {
  readonly label: string
  /** A true condition that only this engine can parse, for when the dialect is a guess. */
  readonly guard?: S
  /** The most parameters of one statement, where a request within the limits could need more. */
  readonly mostParameters?: number
  /** Past this many values in a request, each list should be packed into one parameter. */
  readonly mostUnpacked?: number
  /** The forms whose values cannot be bound as they are. */
  readonly values: Partial<Record<Form, (value: Scalar) => S>>
  /** The forms whose columns do not compare as they should. */
  readonly columns?: Partial<Record<Form, (column: S) => S>>
  /** The right sides of `in`, where one plain list will not do. */
  lists?(field: ColumnFieldNode, values: readonly Scalar[], packs: boolean): S[] | undefined
  /** The match, leaving aside `negated`. */
  match(column: S, match: TextMatch): S
  /** Tests a timestamp. */
  within(column: S, ranges: readonly Range[], packs: boolean): S
  /** `hasAny` or `hasAll`. Absent where there are no array columns. */
  array?(column: S, field: ColumnFieldNode, test: ArrayTest['test'], values: readonly Scalar[]): S
  /** Whether null is the greatest value in the engine's own order and indexes, or else the least. */
  readonly nullIsGreatest: boolean
  /** Orders an expression that can be null. */
  orderNullable(expression: S, place: Pick<Ordering, 'direction' | 'nulls'>): S
  /** Whether to sort by a to-one through a join, which would repeat a row where a link finds two. */
  readonly joinsToSort: boolean
  readonly cursor: CursorDialect<S>
  /** What to sort by ahead of an enum that comes out of a subquery, where that loses its order. */
  enumPosition?(column: S, labels: readonly Member[]): S
}

/** How a sort value gets into a cursor and back, past drivers that would round it. */
export interface CursorDialect<S> {
  /** Null, a double, or text after a letter: `n` before an integer, and else `v`. No plugin parses such text as JSON. */
  read(column: S, field: ScalarFieldNode): S
  /** Compares a column, in the order that it sorts in, with what `read` gave. */
  compare(
    column: S,
    sign: Sign,
    value: string | number,
    field: ScalarFieldNode,
    bind: (value: unknown) => S,
  ): S
  /** Whether an index serves stretches best as the alternatives of one statement. */
  readonly seeksAlternatives?: true
}

export type Sign = '=' | '<' | '>'

/** SQL's own way, which MySQL lacks. */
export function withNullsClause<S>({ raw }: Sql<S>): Dialect<S>['orderNullable'] {
  return (expression, { direction, nulls }) => raw(['', ` ${direction} nulls ${nulls}`], expression)
}

/** A value as the column holds it, on any engine. Bytes are in hexadecimal. */
export function toStored(field: ColumnFieldNode, value: Scalar): Scalar {
  if (field.form === 'integer') return Number(value)
  if (field.form === 'binary') return String(value).replaceAll('-', '')
  return field.labels ? labelOf(field, value) : value
}

export function inRanges<S>(
  { allOf, anyOf, binary }: Sql<S>,
  column: S,
  ranges: readonly Range[],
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
