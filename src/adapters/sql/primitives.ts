import type { ColumnFieldNode, JoinSpec } from '../../ast/field-node.js'
import type { Scalar } from '../../lower/core-node.js'

export type BinaryOperator =
  '=' | '<>' | '<' | '<=' | '>' | '>=' | 'in' | 'not in' | 'like' | 'ilike' | '&&' | '@>'

/** All that a query builder has to supply. `S` is its piece of SQL. */
export interface SqlPrimitives<S> {
  /** A template of other pieces, so that no value can be passed without `bind`. */
  raw(fragments: readonly string[], ...pieces: S[]): S
  bind(value: unknown): S
  /** `(a, b, c)` */
  list(items: readonly S[]): S
  binary(left: S, operator: BinaryOperator, right: S): S
  /** `a and b and c`, with no parentheses. */
  join(junction: 'and' | 'or', operands: readonly S[]): S
  parens(piece: S): S
  /** A subquery, in parentheses. */
  select(subquery: Subquery<S>): S
}

export interface Subquery<S> {
  readonly select: S
  readonly from: S
  readonly join: { readonly table: S; readonly on: S } | undefined
  readonly where: S
  /** Keeps only the first row in this order. */
  readonly firstBy?: S | undefined
  /** Keeps only one row, whichever is found first. */
  readonly firstOnly?: boolean | undefined
}

/** A table, as a query refers to it. */
export interface TableRef<S> {
  /** The name that the query's own table goes by, which no related one may take. */
  readonly name?: string
  /** The column, or the expression, that holds a field. */
  field(field: ColumnFieldNode): S
  /** Turns a value into what the driver takes, for a column whose type the builder's user has defined. */
  encoder?(field: ColumnFieldNode): ((value: Scalar | Date) => unknown) | undefined
  /** The reverse of that. */
  decoder?(field: ColumnFieldNode): ((stored: unknown) => unknown) | undefined
  /** A column that a link names. */
  column(name: string): S
  /** Another table, for a subquery on this one. */
  related(hop: JoinSpec, alias: string): TableRef<S> & { readonly from: S }
}

/** The primitives, and what is made of them alone. */
export interface SqlBuilder<S> extends SqlPrimitives<S> {
  allOf(operands: readonly S[]): S
  anyOf(operands: readonly S[]): S
}

const LONGEST_CHAIN = 16

export function createSqlBuilder<S>(primitives: SqlPrimitives<S>): SqlBuilder<S> {
  const { join, parens } = primitives

  /** Long chains are halved, because SQLite limits an expression's depth and compilers recurse. */
  function chain(junction: 'and' | 'or', operands: readonly S[]): S {
    if (operands.length === 1) return operands[0] as S
    if (operands.length <= LONGEST_CHAIN) return join(junction, operands)
    const half = operands.length >> 1
    const halves = [operands.slice(0, half), operands.slice(half)]
    return join(
      junction,
      halves.map((part) => parens(chain(junction, part))),
    )
  }

  return {
    ...primitives,
    allOf: (operands) => chain('and', operands),
    // `and` binds tighter than `or`, so only this needs parentheses to stand anywhere.
    anyOf: (operands) => (operands.length > 1 ? parens(chain('or', operands)) : chain('or', operands)),
  }
}
