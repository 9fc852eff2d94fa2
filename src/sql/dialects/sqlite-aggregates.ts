import type { ColumnFieldNode } from '../../ast/field-node.js'
import type { AggregateDialect } from '../dialect.js'
import type { SqlBuilder } from '../primitives.js'

export function createSqliteAggregateDialect<Sql>(
  { raw }: SqlBuilder<Sql>,
  normalizeTimestamp: (column: Sql) => Sql,
): AggregateDialect<Sql> {
  /**
   * SQLite stores decimals as doubles, in which 0.1 + 0.2 is not 0.3. This scales the sum by a power of ten to a
   * whole number of 15 digits, and rounds the error away. One division then gives the double nearest to the
   * exact result.
   */
  function divideDecimalSum(column: Sql, divisor: Sql): Sql {
    const exponent = raw`substr(printf('%e', total(abs(${column} + 0.0))), 10)`
    const scale = raw`cast('1e' || max(14 - ${exponent}, 0) as real)`
    return raw`(round(total(${column}) * ${scale}) / (${divisor} * ${scale}))`
  }

  /** `sum` raises an error beyond 64 bits, so add each half separately. Arithmetic overflows to a double. */
  const sumInHalves = (column: Sql) => raw`(sum(${column} >> 32) * 4294967296 + sum(${column} & 4294967295))`

  function sum(column: Sql, { type }: ColumnFieldNode): Sql {
    if (type === 'decimal') return divideDecimalSum(column, raw`1`)
    return type === 'bigint' ? sumInHalves(column) : raw`sum(${column})`
  }

  return {
    sum,
    average: (column, source) =>
      source.type === 'decimal'
        ? divideDecimalSum(column, raw`count(${column})`)
        : raw`(${sum(column, source)} * 1.0 / count(${column}))`,
    normalizeTimestamp,
  }
}
