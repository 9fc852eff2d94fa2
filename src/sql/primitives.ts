import type { ColumnFieldNode, JoinSpec } from '../ast/field-node.js'
import type { Scalar } from '../lower/core-node.js'
import type { Select } from './select.js'

export type BinaryOperator =
  '=' | '<>' | '<' | '<=' | '>' | '>=' | 'in' | 'not in' | 'like' | 'ilike' | '&&' | '@>'

/** The operations that an adapter supplies to build SQL. `Sql` is its type for a piece of SQL. */
export interface SqlPrimitives<Sql> {
  /** A template tag. It interpolates only other pieces, so every value must go through `bind`. */
  raw(fragments: readonly string[], ...pieces: Sql[]): Sql
  bind(value: unknown): Sql
  /** `(a, b, c)` */
  list(items: readonly Sql[]): Sql
  binary(left: Sql, operator: BinaryOperator, right: Sql): Sql
  /** `a and b and c`, with no parentheses. */
  join(junction: 'and' | 'or', operands: readonly Sql[]): Sql
  parens(piece: Sql): Sql
  /** Gives a subquery or a column an alias that this library chose. It is not quoted, and no plugin renames it. */
  as(piece: Sql, alias: string): Sql
  /** A subquery, in parentheses. */
  select(select: Select<Sql> & { readonly from: Sql }): Sql
}

/** A table, as a query refers to it. */
export interface TableRef<Sql> {
  /** The column, or the expression, that holds a field. */
  field(field: ColumnFieldNode): Sql
  /** Returns the function that converts a value for the driver, if the column has a custom type. */
  getEncoder?(field: ColumnFieldNode): ((value: Scalar | Date) => unknown) | undefined
  /** Returns the function that converts a driver's value back, if the column has a custom type. */
  getDecoder?(field: ColumnFieldNode): ((stored: unknown) => unknown) | undefined
  /** A column that a link names. */
  column(name: string): Sql
  /** A related table under an alias. `from` is its entry in a FROM clause. */
  related(joinSpec: JoinSpec, alias: string): TableRef<Sql> & { readonly from: Sql }
}

/** The primitives, with helpers that combine conditions. */
export interface SqlBuilder<Sql> extends SqlPrimitives<Sql> {
  allOf(operands: readonly Sql[]): Sql
  anyOf(operands: readonly Sql[]): Sql
}

/** `a, b, c`, with no parentheses. */
export function joinWithCommas<Sql>({ raw }: SqlPrimitives<Sql>, items: readonly Sql[]): Sql {
  return raw(['', ...items.map((_, index) => (index < items.length - 1 ? ', ' : ''))], ...items)
}

const MAX_CHAIN_LENGTH = 16

export function createSqlBuilder<Sql>(primitives: SqlPrimitives<Sql>): SqlBuilder<Sql> {
  const { join, parens } = primitives

  /** Splits a long chain in half, because SQLite limits an expression's depth and query compilers recurse. */
  function chain(junction: 'and' | 'or', operands: readonly Sql[]): Sql {
    if (operands.length === 1) return operands[0] as Sql
    if (operands.length <= MAX_CHAIN_LENGTH) return join(junction, operands)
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
    // `and` binds tighter than `or`, so only `or` needs parentheses.
    anyOf: (operands) => (operands.length > 1 ? parens(chain('or', operands)) : chain('or', operands)),
  }
}
