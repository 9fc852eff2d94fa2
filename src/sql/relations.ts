// Reads the table of a relation, in a subquery or in a join.

import type { ColumnFieldNode, Link, RelationFieldNode } from '../ast/field-node.js'
import { type LoweredValue, listSteps, type ValueSource } from '../lower/value.js'
import { toColumnName } from './column-names.js'
import { type CompileContext, toAlias } from './context.js'
import type { RelatedTable } from './list-dialect.js'
import type { TableRef } from './primitives.js'
import type { Join, Select } from './select.js'

export function getLink({ key, link }: RelationFieldNode): Link {
  if (!link) throw new TypeError(`SQL needs the relation "${key}" to have a link: { table, from, to }.`)
  return link
}

/** A key that fits in an alias. Postgres cuts a name at 63 bytes, and a plugin may add underscores to it. */
const SHORT_NAME = /^[a-z]\w{0,23}$/i

export interface RelatedRows<Sql> extends RelatedTable<Sql> {
  readonly context: CompileContext<Sql>
}

export function openRelation<Sql>(
  relation: RelationFieldNode,
  parent: CompileContext<Sql>,
): RelatedRows<Sql> {
  const link = getLink(relation)
  const { to, through } = link
  // The depth gives each level of a self-relation a different alias.
  const depth = parent.depth + 1
  const name = SHORT_NAME.test(relation.key) ? relation.key : 'related'
  const table = parent.table.related(link, toAlias(`${name}_${depth}`, parent))
  const context = { ...parent, table, depth }
  if (!through) return { context, from: table.from, joins: [], links: to.map(table.column) }
  const joinTable = parent.table.related(through, toAlias(`${name}_link_${depth}`, parent))
  const on = parent.sql.allOf(equate(through.to.map(joinTable.column), to.map(table.column), parent))
  const joins = [{ kind: 'inner', table: joinTable.from, on }] as const
  return { context, from: table.from, joins, links: through.from.map(joinTable.column) }
}

/** A subquery over the rows that are related to the current one. */
export function selectRelated<Sql>(
  relation: RelationFieldNode,
  parent: CompileContext<Sql>,
  build: (context: CompileContext<Sql>) => Pick<Select<Sql>, 'columns' | 'where' | 'orderBy' | 'limit'>,
): Sql {
  const { context, from, joins, links } = openRelation(relation, parent)
  const { columns, where, orderBy, limit } = build(context)
  const isLinked = equate(links, getLink(relation).from.map(parent.table.column), parent)
  // Nested subqueries come first, which takes less of the parser's small stack in SQLite before 3.46.
  return parent.sql.select({
    columns,
    from,
    joins,
    where: parent.sql.allOf(where ? [where, ...isLinked] : isLinked),
    orderBy,
    limit,
  })
}

/**
 * Joins some values of the related rows. They come from a subquery with generated column names, so that no
 * column in the caller's query becomes ambiguous.
 */
export function joinRelated<Sql>(
  relation: RelationFieldNode,
  parent: CompileContext<Sql>,
  kind: Join<Sql>['kind'],
  name: string,
  build: (context: CompileContext<Sql>) => { values: readonly Sql[] } & Pick<Select<Sql>, 'joins' | 'where'>,
): { join: Join<Sql>; values: Sql[] } {
  const { sql } = parent
  const { context, from, joins, links } = openRelation(relation, parent)
  const { values, joins: inner = [], where } = build(context)
  const alias = toAlias(name, parent)
  // If the caller's query selects `*`, two joins must not have a column name in common.
  const names = [...values, ...links].map((_, index) => name + toColumnName('join', index))
  const columns = Object.fromEntries([...values, ...links].map((value, index) => [names[index], value]))
  const references = names.map((column) => sql.raw([`${alias}.${column}`]))
  const table = sql.as(sql.select({ columns, from, joins: [...joins, ...inner], where }), alias)
  const on = equate(references.slice(values.length), getLink(relation).from.map(parent.table.column), parent)
  return { join: { kind, table, on: sql.allOf(on) }, values: references.slice(0, values.length) }
}

function equate<Sql>(left: readonly Sql[], right: readonly Sql[], { sql }: CompileContext<Sql>): Sql[] {
  return left.map((column, index) => sql.binary(column, '=', right[index] as Sql))
}

/** The columns of the model's own table that a value depends on. */
export function listInputColumns<Sql>(
  { path, field }: LoweredValue<ColumnFieldNode>,
  table: TableRef<Sql>,
): Sql[] {
  const [step] = listSteps({ path, field })
  if (step) return getLink(step.relation).from.map(table.column)
  const source: ValueSource = field.source
  return (source.kind === 'rank' ? source.index.fields : [field]).map((input) => table.field(input))
}
