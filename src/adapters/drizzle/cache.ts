// Drizzle 0.45 drops a cached result when one of its query's tables is written to.
// It knows only the tables in FROM and JOIN, and a request reads others in subqueries.

import { is, type SQLWrapper, Table } from 'drizzle-orm'
import type { BuilderInternals } from './builder.js'
import { toDrizzleSql } from './chunks.js'
import { getEntityDialect, getEntityKind, getTablePath } from './tables.js'

/** What a request's SQL reads, besides the caller's own query. */
export class Dependencies {
  /** The tables of links: Drizzle's tables, views or names. */
  readonly tables = new Set<unknown>()
  /** The expressions from the option `columns`, and the formulas. */
  readonly expressions = new Set<SQLWrapper>()
}

const BASE_NAME = Symbol.for('drizzle:BaseName')

/** Runs the builder's statement so that its result is cached under every table that it reads, or else not at all. */
export function executeWithCache(
  builder: BuilderInternals,
  dependencies: Dependencies,
): ReturnType<BuilderInternals['execute']> {
  const { cacheConfig, usedTables, session } = builder
  if (!usedTables || getEntityKind(session?.cache) === 'NoopCache') return builder.execute()

  const tables = [...dependencies.tables].filter((table) => is(table, Table))
  builder.usedTables = new Set([...usedTables, ...tables.map(toCacheName)])
  // A tag replaces the cache key, so every request would get the first request's rows.
  if (cacheConfig?.tag) builder.cacheConfig = { ...cacheConfig, tag: undefined }
  try {
    if (!canCache(builder, dependencies)) builder.cacheConfig = { enable: false }
    return builder.execute()
  } finally {
    Object.assign(builder, { cacheConfig, usedTables })
  }
}

function canCache(builder: BuilderInternals, { tables, expressions }: Dependencies): boolean {
  const { dialect, cacheConfig } = builder
  // Drizzle makes the cache key with JSON.stringify, which throws on a bigint.
  if (dialect.sqlToQuery(builder.getSQL()).params.some((value) => typeof value === 'bigint')) return false
  if (cacheConfig?.autoInvalidate === false) return true
  // A view or a subquery reads unknown tables. A name may be a view's, or have a prefix that the cache leaves out.
  return (
    [...tables].every((table) => is(table, Table)) &&
    ![...expressions].some((expression) =>
      /\bselect\b/i.test(dialect.sqlToQuery(toDrizzleSql(expression)).sql),
    )
  )
}

/** The name that Drizzle reports a write under. It lacks a table creator's prefix, and has a schema only on Postgres. */
function toCacheName(table: Table): string {
  const schema = getEntityDialect(table) === 'postgres' ? getTablePath(table).slice(0, -1) : []
  return [...schema, Reflect.get(table, BASE_NAME)].join('.')
}
