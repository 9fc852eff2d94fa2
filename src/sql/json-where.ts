import type { CoreNode, Scalar } from '../lower/core-node.js'
import { type CompileContext, compileColumn, toAlias } from './context.js'
import { toStoredValue } from './dialect.js'

/**
 * Compiles a test of a field inside a JSON column. Returns `undefined` if the ordinary test of a column
 * works on the extracted value.
 */
export function compileJsonTest<Sql>(node: CoreNode, context: CompileContext<Sql>): Sql | undefined {
  if (node.kind !== 'null' && node.kind !== 'compare' && node.kind !== 'in' && node.kind !== 'array')
    return undefined
  const { field } = node
  const { json } = context.dialect
  const { allOf, anyOf, binary, list, raw } = context.sql
  const column = context.table.field(field)

  if (node.kind === 'null') {
    const value = field.kind === 'array' ? json.getArrayLength(column, field) : compileColumn(field, context)
    return node.negated ? raw`${value} is not null` : raw`${value} is null`
  }
  function containsAny(values: readonly Scalar[]): Sql {
    const stored = values.map((value) => toStoredValue(field, value))
    if (json.contains) return anyOf(stored.map((value) => json.contains?.(column, field, value) as Sql))
    const { from, value } = json.expandArray(column, field, toAlias('json_item', context))
    const itemMatches = binary(value, 'in', list(stored.map(json.bind)))
    // MySQL 8.4 can miss that `json_table` depends on the outer row, and then finds nothing. To prevent
    // that, avoid `exists`, which becomes a semijoin, and name the column again in WHERE.
    return raw`0 < (select count(*) from ${from} where ${column} is not null and ${itemMatches})`
  }
  if (node.kind === 'compare')
    return json.contains && node.op === 'eq' ? containsAny([node.value]) : undefined
  if (node.kind === 'in') return json.contains && !node.negated ? containsAny(node.values) : undefined

  if (node.test === 'isEmpty')
    return binary(json.getArrayLength(column, field), node.negated ? '>' : '=', raw`0`)
  const condition =
    node.test === 'hasAny'
      ? containsAny(node.values)
      : allOf(node.values.map((value) => containsAny([value])))
  return node.negated ? raw`not (${condition})` : condition
}
