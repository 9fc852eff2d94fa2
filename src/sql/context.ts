import type { CompiledModel } from '../ast/compiled-model.js'
import { type ColumnFieldNode, isJson } from '../ast/field-node.js'
import type { Scalar } from '../lower/core-node.js'
import { isNumericBoolean } from '../lower/storage.js'
import { type Dialect, toStoredValue } from './dialect.js'
import { JoinBudget } from './join-budget.js'
import { SizeEstimate } from './parameter-limit.js'
import type { SqlBuilder, TableRef } from './primitives.js'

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

/** Throws if the model lacks an option that the engine needs, so that this shows on the first request. */
export function createCompileContext<Sql>(
  { fullText }: CompiledModel,
  sql: SqlBuilder<Sql>,
  dialect: Dialect<Sql>,
  table: TableRef<Sql>,
  tableNames: readonly string[],
): CompileContext<Sql> {
  if (fullText) dialect.fullText.assertSupported?.(fullText)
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
  if (isJson(field)) return dialect.json.extractValue(column, field)
  return dialect.columnWrappers?.[field.storage]?.(column) ?? column
}

/** Binds a value for comparison with the result of `compileColumn`. */
export function bindValue<Sql>(
  field: ColumnFieldNode,
  value: Scalar,
  { sql, dialect, table }: CompileContext<Sql>,
): Sql {
  if (isJson(field)) return dialect.json.bind(toStoredValue(field, value))
  const encode = table.getEncoder?.(field)
  return encode
    ? sql.bind(encode(value))
    : (dialect.valueBinders[field.storage] ?? sql.bind)(toStoredValue(field, value))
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

/** Engines can ignore the case of a name, and plugins can add or remove underscores. */
const simplifyName = (name: string) => name.toLowerCase().replaceAll('_', '')

/** Lengthens an alias until it hides none of the caller's tables: beside `Tags_1`, `tags_1` becomes `tags_1x`. */
export function toAlias(wanted: string, context: Pick<CompileContext<unknown>, 'tableNames'>): string {
  const simple = simplifyName(wanted)
  return context.tableNames.some((name) => simplifyName(name) === simple)
    ? toAlias(`${wanted}x`, context)
    : wanted
}
