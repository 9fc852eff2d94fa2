import {
  AliasNode,
  expressionBuilder,
  IdentifierNode,
  type OperationNode,
  type SelectQueryNode,
  sql,
  TableNode,
} from 'kysely'
import { type CompileContext, createCompileContext } from '../sql/context.js'
import type { Dialect } from '../sql/dialect.js'
import { toDialects } from '../sql/dialects/index.js'
import type { TableRef } from '../sql/primitives.js'
import { detectDialect } from './detect-dialect.js'
import { alias, parens, raw, reference, SQL } from './nodes.js'
import { type AnyQuery, qualifierOf, requalify } from './plugins.js'
import type { AnyOptions } from './types.js'

/** The caller's query, and what is known of it. */
export interface Target {
  readonly query: AnyQuery
  /** Its tree, as its plugins leave it. */
  readonly node: SelectQueryNode
  readonly hasPlugins: boolean
  readonly scope: CompileContext<OperationNode>
  /** The keys of the fields that the option `columns` maps. */
  readonly mapped: readonly string[]
  /** Every query that has been given SQL from `scope` must go through this. */
  settle(query: AnyQuery): AnyQuery
}

const dialectNamed = toDialects(SQL)

const ASSUMED_POSTGRES: Dialect<OperationNode> = {
  ...dialectNamed('postgres'),
  guard: raw`true::boolean /* not Postgres? pass the dialect */`,
}

/** The border between the caller's typed query and a tree that is known only at run time. */
export function toTarget(builder: object, options: object = {}): Target {
  const query = builder as AnyQuery
  const node = query.toOperationNode()
  const table = ownTable(node)
  const { columns, dialect = detectDialect(query) } = options as AnyOptions
  // With no plugin that changes it, a builder gives the same tree each time.
  const hasPlugins = query.toOperationNode() !== node
  const qualifier = hasPlugins ? qualifierOf(query, table) : table
  const aliases: string[] = []
  const source = toSource(qualifier, aliases, columns)
  return {
    query,
    node,
    hasPlugins,
    scope: createCompileContext(
      SQL,
      dialect === undefined ? ASSUMED_POSTGRES : dialectNamed(dialect),
      source,
    ),
    mapped: columns ? Object.keys(columns) : [],
    settle: (built) => (hasPlugins ? requalify(built, [qualifier, table], aliases) : built),
  }
}

/** The name that the query's first table goes by. */
function ownTable(node: SelectQueryNode): TableNode {
  if (node.kind !== 'SelectQueryNode' && node.kind !== 'DeleteQueryNode') {
    throw new TypeError(
      "Expected a select query. To update rows, filter their keys: .where('id', 'in', applyFilters(db.selectFrom('books').select('id'), req)).",
    )
  }
  if (node.setOperations) {
    throw new TypeError('A filter would reach only the first part of a union. Select from it as a subquery.')
  }
  const source: OperationNode | undefined = node.from?.froms[0]
  if (source && TableNode.is(source)) return source
  if (source && AliasNode.is(source) && IdentifierNode.is(source.alias))
    return TableNode.create(source.alias.name)
  throw new TypeError('Expected a query that selects from a table, or from a subquery with an alias.')
}

/** `aliases` gathers the names that related tables are given. */
function toSource(
  table: TableNode,
  aliases: string[],
  columns?: AnyOptions['columns'],
): TableRef<OperationNode> {
  return {
    name: table.table.identifier.name,
    field({ key, column }) {
      const mapped = columns && Object.hasOwn(columns, key) ? columns[key] : undefined
      if (mapped === undefined) return reference(table, column)
      if (typeof mapped === 'string') return sql.ref(mapped).toOperationNode().parameters[0] as OperationNode
      const expression = typeof mapped === 'function' ? mapped(expressionBuilder()) : mapped
      return parens(expression.toOperationNode())
    },
    column: (name) => reference(table, name),
    related({ name }, as) {
      if (name === undefined) throw new TypeError("Kysely needs a link's table to be a name.")
      const [first = '', second] = name.split('.')
      const related =
        second === undefined ? TableNode.create(first) : TableNode.createWithSchema(first, second)
      if (!aliases.includes(as)) aliases.push(as)
      return { ...toSource(TableNode.create(as), aliases), from: alias(related, as) }
    },
  }
}
