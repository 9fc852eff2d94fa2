import type { CoreNode, Scalar } from '../../lower/core-node.js'
import { type CompileContext, compileColumn } from './context.js'
import { toStored } from './dialect.js'

/** The tests of a leaf of JSON that are not those of a column, with the leaf's value in its place. */
export function emitOnJson<S>(node: CoreNode, scope: CompileContext<S>): S | undefined {
  if (node.kind !== 'null' && node.kind !== 'compare' && node.kind !== 'in' && node.kind !== 'array')
    return undefined
  const { field } = node
  const { json } = scope.dialect
  const { allOf, anyOf, binary, list, raw } = scope.sql
  const column = scope.source.field(field)

  if (node.kind === 'null') {
    const value = field.kind === 'array' ? json.length(column, field) : compileColumn(field, scope)
    return node.negated ? raw`${value} is not null` : raw`${value} is null`
  }
  function holdsAny(values: readonly Scalar[]): S {
    const stored = values.map((value) => toStored(field, value))
    if (json.holds) return anyOf(stored.map((value) => json.holds?.(column, field, value) as S))
    const { from, value } = json.items(column, field, 'json_item')
    const isWanted = binary(value, 'in', list(stored.map(json.bind)))
    // MySQL 8.4 overlooks that `json_table` depends on the outer row, and then finds nothing. So this is
    // not an `exists`, which would become a semijoin, and its `where` names the column again.
    return raw`0 < (select count(*) from ${from} where ${column} is not null and ${isWanted})`
  }
  if (node.kind === 'compare') return json.holds && node.op === 'eq' ? holdsAny([node.value]) : undefined
  if (node.kind === 'in') return json.holds && !node.negated ? holdsAny(node.values) : undefined

  if (node.test === 'isEmpty') return binary(json.length(column, field), node.negated ? '>' : '=', raw`0`)
  const holds =
    node.test === 'hasAny' ? holdsAny(node.values) : allOf(node.values.map((value) => holdsAny([value])))
  return node.negated ? raw`not (${holds})` : holds
}
