import type { ColumnFieldNode, Link, RelationFieldNode } from '../ast/field-node.js'
import { isNumericBoolean } from '../lower/storage.js'
import type { Dialect } from './dialect.js'
import { JoinBudget } from './join-budget.js'
import { SizeEstimate } from './parameter-limit.js'
import type { SqlBuilder, Subquery, TableRef } from './primitives.js'

/**
 * What is needed to compile a condition or a sort term at one level of subquery. `Sql` is the adapter's type
 * for a piece of SQL.
 */
export interface CompileContext<Sql> {
  readonly sql: SqlBuilder<Sql>
  readonly dialect: Dialect<Sql>
  /** The table that fields refer to at this level: the root table, or a related one. */
  readonly table: TableRef<Sql>
  /** The names and aliases of the tables in the caller's query. */
  readonly tableNames: readonly string[]
  /** How many relations lie between the model's own table and `table`. */
  readonly depth: number
  /** Whether each list of values is bound as one JSON parameter. */
  readonly bindsListsAsJson: boolean
  /** The size of every condition written so far, in filters, sorts and facets. */
  readonly size: SizeEstimate
  /** How many more subqueries the planner may join. Each condition starts with its own budget. */
  readonly joins: JoinBudget
}

export function createCompileContext<Sql>(
  sql: SqlBuilder<Sql>,
  dialect: Dialect<Sql>,
  table: TableRef<Sql>,
  tableNames: readonly string[],
): CompileContext<Sql> {
  return {
    sql,
    dialect,
    table,
    tableNames,
    depth: 0,
    bindsListsAsJson: false,
    size: new SizeEstimate(),
    joins: new JoinBudget(),
  }
}

/** A field's column, ready to be compared or sorted. */
export function compileColumn<Sql>(field: ColumnFieldNode, context: CompileContext<Sql>): Sql {
  const { table, dialect } = context
  const column = table.field(field)
  if (storesBooleanAsNumber(field, context)) return toZeroOrOne(column, context)
  if (field.path) return dialect.json.extractValue(column, field)
  return dialect.columnWrappers?.[field.storage]?.(column) ?? column
}

/** Whether a boolean is stored as a number. A column with a custom encoder decides that for itself. */
export function storesBooleanAsNumber<Sql>(
  field: ColumnFieldNode,
  { table, dialect }: CompileContext<Sql>,
): boolean {
  return isNumericBoolean(field, dialect) && !table.getEncoder?.(field)
}

/** Normalizes a numeric boolean, in which any number but 0 is true. */
export function toZeroOrOne<Sql>(number: Sql, { sql: { raw }, dialect }: CompileContext<Sql>): Sql {
  return dialect.hasBooleans ? raw`cast(${number} <> 0 as integer)` : raw`(${number} <> 0)`
}

export function getLink({ key, link }: RelationFieldNode): Link {
  if (!link) throw new TypeError(`SQL needs the relation "${key}" to have a link: { table, from, to }.`)
  return link
}

/** A key that fits in an alias. Postgres cuts a name at 63 bytes, and a plugin may add underscores to it. */
const SHORT_NAME = /^[a-z]\w{0,23}$/i

/** Engines can ignore the case of a name, and plugins can add or remove underscores. */
const simplifyName = (name: string) => name.toLowerCase().replaceAll('_', '')

/** Lengthens an alias until it hides none of the caller's tables: beside `Tags_1`, `tags_1` becomes `tags_1x`. */
export function toAlias(wanted: string, context: Pick<CompileContext<unknown>, 'tableNames'>): string {
  const simple = simplifyName(wanted)
  return context.tableNames.some((name) => simplifyName(name) === simple)
    ? toAlias(`${wanted}x`, context)
    : wanted
}

/** A subquery over the rows that are related to the current one. */
export function selectRelated<Sql>(
  relation: RelationFieldNode,
  parent: CompileContext<Sql>,
  build: (
    context: CompileContext<Sql>,
  ) => Pick<Subquery<Sql>, 'select' | 'firstBy' | 'limit'> & { where?: Sql | undefined },
): Sql {
  const link = getLink(relation)
  const { from, to, through } = link
  const { sql } = parent
  // The depth gives each level of a self-relation a different alias.
  const depth = parent.depth + 1
  const name = SHORT_NAME.test(relation.key) ? relation.key : 'related'
  const table = parent.table.related(link, toAlias(`${name}_${depth}`, parent))
  const joinTable = through && parent.table.related(through, toAlias(`${name}_link_${depth}`, parent))
  const { select, where, firstBy, limit } = build({ ...parent, table, depth })

  const equateColumns = (
    left: TableRef<Sql>,
    leftNames: readonly string[],
    right: TableRef<Sql>,
    rightNames: readonly string[],
  ) =>
    leftNames.map((name, index) => sql.binary(left.column(name), '=', right.column(rightNames[index] ?? '')))
  const linkConditions = equateColumns(joinTable ?? table, through?.from ?? to, parent.table, from)
  return sql.select({
    select,
    from: table.from,
    join: joinTable && {
      table: joinTable.from,
      on: sql.allOf(equateColumns(joinTable, through.to, table, to)),
    },
    // Nested subqueries come first, which takes less of the parser's small stack in SQLite before 3.46.
    where: sql.allOf(where ? [where, ...linkConditions] : linkConditions),
    firstBy,
    limit,
  })
}
