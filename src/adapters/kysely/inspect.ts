import {
  AliasNode,
  IdentifierNode,
  type OperationNode,
  type SelectionNode,
  type SelectQueryBuilder,
  type SelectQueryNode,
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

const selecting = (node: OperationNode): SelectQueryNode => ({
  kind: 'SelectQueryNode',
  selections: [node as SelectionNode],
})
const [VALUE, NAME] = [selecting(ValueNode.create(1)), selecting(IdentifierNode.create('name'))]

/** A builder does not say what its dialect is, but the way it binds a value and quotes a name does. */
export function detectDialect(query: AnyQuery): DialectName | undefined {
  const sql = compileAs(query, VALUE)
  if (sql === undefined) return undefined
  if (sql === 'select @1') throw new TypeError('SQL Server is not supported. Use Postgres, MySQL or SQLite.')
  if (sql !== 'select ?') return 'postgres'
  return compileAs(query, NAME)?.includes('`') ? 'mysql' : 'sqlite'
}

/** The builder of a subquery or a CTE has no compiler. */
function compileAs(query: AnyQuery, node: SelectQueryNode): string | undefined {
  try {
    return rewrite(query, () => node).compile().sql
  } catch {
    return undefined
  }
}

/** The name that the query's first table goes by. */
export function ownTable({ from }: SelectQueryNode): TableNode {
  const source: OperationNode | undefined = from?.froms[0]
  if (source && TableNode.is(source)) return source
  if (source && AliasNode.is(source) && IdentifierNode.is(source.alias))
    return TableNode.create(source.alias.name)
  throw new TypeError('Expected a query that selects from a table, or from a subquery with an alias.')
}
