import {
  AliasNode,
  expressionBuilder,
  IdentifierNode,
  type OperationNode,
  type SelectQueryNode,
  sql,
  TableNode,
} from 'kysely'
import type { CompiledModel } from '../../ast/compiled-model.js'
import { assertOptionNames } from '../../execute/options.js'
import { throwUnionError } from '../../sql/caller-query.js'
import { type CompileContext, createCompileContext } from '../../sql/context.js'
import type { Dialect } from '../../sql/dialect.js'
import { createDialectLookup } from '../../sql/dialects/index.js'
import { writeFormula } from '../../sql/formula.js'
import type { TableRef } from '../../sql/primitives.js'
import { detectDialect } from './detect-dialect.js'
import { alias, parens, raw, reference, SQL } from './nodes.js'
import { type AnyQuery, applyPlugins, getQualifier, requalify } from './plugins.js'
import type { AnyKyselyOptions } from './types.js'

/** The caller's query, and what is known of it. */
export interface QueryTarget {
  readonly query: AnyQuery
  /** The query's tree, after its plugins have transformed it. */
  readonly node: SelectQueryNode
  /** The name or the alias of the query's first table. */
  readonly table: TableNode
  readonly context: CompileContext<OperationNode>
  /** The keys of the fields that the option `columns` maps. */
  readonly mappedKeys: readonly string[]
  /**
   * Corrects the table qualifiers that plugins rename. Call it on every query that has SQL from `context`.
   */
  finalize(query: AnyQuery): AnyQuery
}

export const OPTION_NAMES = ['dialect', 'columns']

export const getDialect = createDialectLookup(SQL)

/** For a query whose dialect cannot be detected. On any other engine, the guard is a syntax error. */
const ASSUMED_POSTGRES: Dialect<OperationNode> = {
  ...getDialect('postgres'),
  guard: raw`true::boolean /* not Postgres? pass the dialect */`,
}

/**
 * Inspects the caller's query. Its static types are dropped here, because fields are known only at run time.
 */
export function createTarget(builder: object, model: CompiledModel, options: object = {}): QueryTarget {
  assertOptionNames(options, OPTION_NAMES)
  const query = builder as AnyQuery
  const node = query.toOperationNode()
  const table = getRootTable(node)
  const { columns, dialect = detectDialect(query) } = options as AnyKyselyOptions
  const qualifier = getQualifier(query, table)
  const aliases: string[] = []
  const sqlDialect = dialect === undefined ? ASSUMED_POSTGRES : getDialect(dialect)
  const tableRef = createTableRef(
    qualifier,
    () => table.table.identifier.name,
    { query, aliases, dialect: sqlDialect },
    columns,
  )
  return {
    query,
    node,
    table,
    context: createCompileContext(model, SQL, sqlDialect, tableRef, listTableNames(node)),
    mappedKeys: columns ? Object.keys(columns) : [],
    finalize: (built) =>
      qualifier === table && aliases.length === 0 ? built : requalify(built, [qualifier, table], aliases),
  }
}

/** The name or the alias of the query's first table. */
function getRootTable(node: SelectQueryNode): TableNode {
  if (node.kind !== 'SelectQueryNode' && node.kind !== 'DeleteQueryNode') {
    throw new TypeError(
      "Expected a select query. To update rows, filter their keys: .where('id', 'in', applyFilters(db.selectFrom('books').select('id'), req)).",
    )
  }
  if (node.setOperations) throwUnionError()
  const table: OperationNode | undefined = node.from?.froms[0]
  if (table && TableNode.is(table)) return table
  if (table && AliasNode.is(table) && IdentifierNode.is(table.alias))
    return TableNode.create(table.alias.name)
  throw new TypeError('Expected a query that selects from a table, or from a subquery with an alias.')
}

/** The names by which the query can refer to its tables. */
function listTableNames({ from, joins = [] }: SelectQueryNode): string[] {
  return [...(from?.froms ?? []), ...joins.map(({ table }) => table)].map((table) => {
    if (AliasNode.is(table) && IdentifierNode.is(table.alias)) return table.alias.name
    return TableNode.is(table) ? table.table.identifier.name : ''
  })
}

interface TableOptions {
  readonly query: AnyQuery
  readonly dialect: Dialect<OperationNode>
  /** Collects the alias of each related table, for `requalify`. */
  readonly aliases: string[]
}

/** `getFinalName` returns the table's name or alias after the plugins have run. */
function createTableRef(
  table: TableNode,
  getFinalName: () => string,
  options: TableOptions,
  columns?: AnyKyselyOptions['columns'],
): TableRef<OperationNode> {
  const { query, dialect, aliases } = options
  return {
    field(field) {
      const { key, column, source } = field
      const mapped = columns && Object.hasOwn(columns, key) ? columns[key] : undefined
      if (mapped === undefined)
        return source.kind === 'formula'
          ? raw([writeFormula(field, source, getFinalName(), dialect)])
          : reference(table, column)
      if (typeof mapped === 'string') return sql.ref(mapped).toOperationNode().parameters[0] as OperationNode
      const expression = typeof mapped === 'function' ? mapped(expressionBuilder()) : mapped
      return parens(expression.toOperationNode())
    },
    column: (name) => reference(table, name),
    related({ name }, aliasName) {
      if (name === undefined) throw new TypeError("Kysely needs a link's table to be a name.")
      const [first = '', second] = name.split('.')
      const related =
        second === undefined ? TableNode.create(first) : TableNode.createWithSchema(first, second)
      if (!aliases.includes(aliasName)) aliases.push(aliasName)
      const from = alias(related, aliasName)
      const getFinalAlias = () => ((applyPlugins(query, [from])[0] ?? from).alias as IdentifierNode).name
      return Object.assign(createTableRef(TableNode.create(aliasName), getFinalAlias, options), { from })
    },
  }
}
