import type { OperationNode, SelectionNode } from 'kysely'
import type { DialectName } from '../sql/dialects/index.js'
import { SQL } from './nodes.js'
import { type AnyQuery, afterPlugins } from './plugins.js'

// A builder does not say what its dialect is, but the way it writes these three does.
const TELLTALES = [SQL.bind(1), { kind: 'IdentifierNode', name: 'a' }, { kind: 'DefaultInsertValueNode' }]

const PROBE = {
  kind: 'SelectQueryNode',
  selections: TELLTALES as OperationNode[] as SelectionNode[],
} as const

export function detectDialect(query: AnyQuery): DialectName | undefined {
  const sql = compileProbe(query)
  if (sql === undefined) return undefined
  if (sql === 'select $1, "a", default') return 'postgres'
  if (sql.endsWith('null')) return 'sqlite'
  if (sql.includes('`')) return 'mysql'
  if (sql.startsWith('select @'))
    throw new TypeError('SQL Server is not supported. Use Postgres, MySQL or SQLite.')
  if (!sql.startsWith('select ?')) return 'postgres'
  throw new TypeError(
    'Expected a query for Postgres, MySQL or SQLite. If your engine speaks as one of those, pass the option "dialect".',
  )
}

/** The builder of a subquery or a CTE has no compiler. */
function compileProbe(query: AnyQuery): string | undefined {
  try {
    return afterPlugins(query, () => PROBE).compile().sql
  } catch {
    return undefined
  }
}
