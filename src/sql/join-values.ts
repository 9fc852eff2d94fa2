// Joins the tables and arrays that some values come from, so that each value is one column. For `genres.id` and
// `genres.name`, there is one join:
//
//   inner join (select genres.id, genres.name, link.book_id from genres join link …) on book_id = matching.id

import { type ArrayFieldNode, isAggregate, isFormula, isJson } from '../ast/field-node.js'
import { throwFilterError } from '../execute/errors.js'
import { isMultiValued, type NumberedValue, splitByFirstStep } from '../lower/value.js'
import { toColumnName } from './column-names.js'
import { type CompileContext, toAlias, toZeroOrOne } from './context.js'
import type { ArrayItems } from './dialect.js'
import { joinRelated } from './relations.js'
import type { Join } from './select.js'
import { compileValue } from './values.js'
import { compileScope } from './where.js'

/**
 * Returns the joins, and the column of each value at its position. `project` carries an expression of
 * `context.table` to the query that has the joins, and `outer` is that table as the query sees it.
 */
export function joinValues<Sql>(
  values: readonly NumberedValue[],
  context: CompileContext<Sql>,
  outer = context,
  project = (expression: Sql) => expression,
): { joins: Join<Sql>[]; columns: Map<number, Sql> } {
  const joins: Join<Sql>[] = []
  const columns = new Map<number, Sql>()
  // A subquery reads the others. A join would repeat a row if its link did, and give null for an absent count.
  // Over a left join, MariaDB's `min` and `max` would compute a formula for the absent rows too.
  const { own, branches } = splitByFirstStep(
    values,
    (value) =>
      isMultiValued(value) ||
      !(value.path[0]?.relation.link?.mayRepeat || isAggregate(value.field) || isFormula(value.field)),
  )
  for (const [position, { path, field }] of own) {
    if (field.kind === 'scalar') {
      columns.set(position, project(compileValue({ path, field }, context)))
      continue
    }
    const items = expandArray(field, toAlias(toColumnName('join', joins.length), context), context, project)
    joins.push({ kind: 'cross', table: items.from })
    columns.set(position, items.value)
  }
  for (const { step, values: inner } of branches) {
    const isMany = step.relation.kind === 'many' || inner.some(([, value]) => isMultiValued(value))
    const name = toColumnName('join', joins.length)
    const { join, values: joined } = joinRelated(
      step.relation,
      outer,
      isMany ? 'inner' : 'left',
      name,
      (related) => {
        const nested = joinValues(inner, related)
        const selected = inner.map(([position]) => nested.columns.get(position) as Sql)
        return { values: selected, joins: nested.joins, where: compileScope(step, related) }
      },
    )
    joins.push(join)
    for (const [index, [position]] of inner.entries()) columns.set(position, joined[index] as Sql)
  }
  return { joins, columns }
}

function expandArray<Sql>(
  field: ArrayFieldNode,
  alias: string,
  context: CompileContext<Sql>,
  project: (expression: Sql) => Sql,
): ArrayItems<Sql> {
  const { json, expandArray: expand, engineName } = context.dialect
  const column = context.table.field(field)
  if (isJson(field)) return json.expandArray(project(json.toGroupable?.(column) ?? column), field, alias)
  if (!expand)
    throwFilterError(
      'unknown_field',
      field,
      `This array cannot be counted, since ${engineName} has no array columns.`,
    )
  const items = expand(project(column), alias)
  return field.storage === 'integer' ? { ...items, value: toZeroOrOne(items.value, context) } : items
}
