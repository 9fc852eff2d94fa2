import type { SelectionNode, SelectQueryNode } from 'kysely'
import type { DialectName } from '../../sql/dialects/index.js'
import { SQL } from './nodes.js'
import { type AnyQuery, rewriteAfterPlugins } from './plugins.js'

// A builder does not expose its dialect, so we compile a probe query. Dialects differ in how they write a
// parameter, a default value and an identifier.
const [VALUE, DEFAULT, NAME] = [
  SQL.bind(1),
  { kind: 'DefaultInsertValueNode' },
  { kind: 'IdentifierNode', name: 'a' },
]
const toProbe = (...nodes: object[]) =>
  ({ kind: 'SelectQueryNode', selections: nodes as SelectionNode[] }) as const
const [SHORT_PROBE, PROBE] = [toProbe(VALUE, DEFAULT), toProbe(VALUE, NAME, DEFAULT)]

/** Returns `undefined` for a builder that cannot compile. */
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
    'Expected a query for Postgres, MySQL or SQLite. If your engine is compatible with one of those, pass the option "dialect".',
  )
}

/** Returns `undefined` for the builder of a subquery or a CTE, which has no compiler. */
function compileProbe(query: AnyQuery, probe: SelectQueryNode): string | undefined {
  try {
    return rewriteAfterPlugins(query, () => probe).compile().sql
  } catch {
    return undefined
  }
}
