import { Column, is, SQL, type SQLWrapper, Subquery } from 'drizzle-orm'

export type SelectFields = { readonly [key: string]: SQLWrapper | SelectFields }

/** The parts of a select builder's `_.config` that are read here. */
export interface SelectConfig {
  readonly withList?: readonly Subquery[] | undefined
  readonly table: unknown
  readonly fields: SelectFields
  readonly joins?: readonly { readonly table: unknown }[] | undefined
  readonly where?: SQL | undefined
  readonly groupBy?: readonly SQLWrapper[] | undefined
  readonly having?: SQL | undefined
  readonly orderBy?: readonly SQLWrapper[] | undefined
  readonly distinct?: boolean | { readonly on: readonly SQLWrapper[] } | undefined
  readonly limit?: number | SQL | undefined
  readonly offset?: number | undefined
  readonly lockingClause?: unknown
  readonly setOperators: readonly unknown[]
}

/** The members of a select builder that this adapter uses. Drizzle's types hide most of them. */
export interface BuilderInternals {
  readonly _: { readonly config: SelectConfig }
  readonly dialect: { sqlToQuery(sql: SQL): { sql: string; params: unknown[] } }
  readonly session?: { readonly cache?: object }
  /** The tables that a cached result depends on, in 0.45. */
  usedTables?: ReadonlySet<string>
  cacheConfig?:
    | { readonly enable?: boolean; readonly autoInvalidate?: boolean; readonly tag?: string | undefined }
    | undefined
  getSQL(): SQL
  execute(): Promise<Record<string, unknown>[]>
}

/** Drizzle 1.0 derives these from `fields` and caches them, so they must be cleared when `fields` changes. */
const CLEARED_DERIVED_FIELDS = { fieldsFlat: undefined, shape: undefined, mapper: undefined }

/**
 * Swaps the builder's configuration while `callback` runs, because a builder cannot be cloned. This is safe
 * because Drizzle compiles the SQL before `execute` returns, so no other code sees the swap.
 */
export function withConfig<Result>(
  builder: BuilderInternals,
  config: SelectConfig,
  callback: () => Result,
): Result {
  const original = { ...builder._.config }
  replaceProperties(builder._.config, config)
  Object.assign(builder._.config, CLEARED_DERIVED_FIELDS)
  try {
    return callback()
  } finally {
    replaceProperties(builder._.config, original)
  }
}

function replaceProperties(config: object, next: object): void {
  for (const key of Object.keys(config)) if (!(key in next)) Reflect.deleteProperty(config, key)
  Object.assign(config, next)
}

/** Flattens nested selections: `{ id, author: { name } }` gives `[id, name]`. */
export function flattenFields(fields: SelectFields): SQLWrapper[] {
  return Object.values(fields).flatMap((field) =>
    is(field, Column) || is(field, SQL) || is(field, SQL.Aliased) || is(field, Subquery)
      ? field
      : flattenFields(field as SelectFields),
  )
}
