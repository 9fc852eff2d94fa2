import type { SelectionNode, SelectQueryNode } from 'kysely'
import type { DialectName } from '../sql/dialects/index.js'
import { SQL } from './nodes.js'
import { type AnyQuery, afterPlugins } from './plugins.js'

// A builder does not say what its dialect is, but the way it writes these three does.
const [VALUE, DEFAULT, NAME] = [
  SQL.bind(1),
  { kind: 'DefaultInsertValueNode' },
  { kind: 'IdentifierNode', name: 'a' },
]
const toProbe = (...telltales: object[]) =>
  ({ kind: 'SelectQueryNode', selections: telltales as SelectionNode[] }) as const
const [SHORT_PROBE, PROBE] = [toProbe(VALUE, DEFAULT), toProbe(VALUE, NAME, DEFAULT)]

export function detectDialect(query: AnyQuery): DialectName | undefined {
  const short = compileProbe(query, SHORT_PROBE)
  if (short === undefined) return undefined
  if (short === 'select $1, default') return 'postgres'
  const sql = compileProbe(query, PROBE) ?? ''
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
function compileProbe(query: AnyQuery, probe: SelectQueryNode): string | undefined {
  try {
    return afterPlugins(query, () => probe).compile().sql
  } catch {
    return undefined
  }
}
