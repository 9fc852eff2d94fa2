import {
  AliasNode,
  IdentifierNode,
  LimitNode,
  type OperationNode,
  SelectionNode,
  type SelectQueryBuilder,
  SelectQueryNode,
  sql,
  TableNode,
  ValueNode,
} from 'kysely'
import type { DialectName } from './dialects.js'

/** A query whose tables are not known until run time. */
export type AnyQuery = SelectQueryBuilder<
  Record<string, Record<string, unknown>>,
  string,
  Record<string, unknown>
>

/** Has the query compile and run as another, on its own connection and after its own plugins. */
export function rewrite(query: AnyQuery, replace: (node: SelectQueryNode) => SelectQueryNode): AnyQuery {
  return query.withPlugin({
    transformQuery: ({ node }) => replace(node as SelectQueryNode),
    transformResult: async ({ result }) => result,
  })
}

const PROBE: SelectQueryNode = {
  ...SelectQueryNode.create(),
  selections: [SelectionNode.create(sql.raw('1').as('probe').toOperationNode())],
  limit: LimitNode.create(ValueNode.create(1)),
}

/** A builder does not say what its dialect is, but the way it quotes a name and binds a value does. */
export function detectDialect(query: AnyQuery): DialectName {
  const probe = rewrite(query, () => PROBE).compile().sql
  if (probe.includes('`')) return 'mysql'
  if (probe.endsWith('?')) return 'sqlite'
  if (probe.endsWith('@1')) throw new TypeError('SQL Server is not supported. Use Postgres, MySQL or SQLite.')
  return 'postgres'
}

/** The name that the query's first table goes by. */
export function ownTable({ from }: SelectQueryNode): TableNode {
  const source: OperationNode | undefined = from?.froms[0]
  if (source && TableNode.is(source)) return source
  if (source && AliasNode.is(source) && IdentifierNode.is(source.alias))
    return TableNode.create(source.alias.name)
  throw new TypeError('Expected a query that selects from a table, or from a subquery with an alias.')
}
