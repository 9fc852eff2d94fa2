import { Column, is, SQL, type SQLWrapper, Subquery } from 'drizzle-orm'

export type Fields = { readonly [key: string]: SQLWrapper | Fields }

/** The parts of a select builder's `_.config` that are read here. */
export interface Config {
  readonly table: unknown
  readonly fields: Fields
  readonly joins?: readonly { readonly table: unknown }[] | undefined
  readonly where?: SQL | undefined
  readonly groupBy?: readonly SQLWrapper[] | undefined
  readonly having?: SQL | undefined
  readonly orderBy?: readonly SQLWrapper[] | undefined
  readonly distinct?: boolean | { readonly on: readonly SQLWrapper[] } | undefined
  readonly limit?: number | undefined
  readonly offset?: number | undefined
  readonly lockingClause?: unknown
  readonly setOperators: readonly unknown[]
}

export interface Builder {
  readonly _: { readonly config: Config }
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

/** What Drizzle 1.0 works out from the fields, and keeps beside them. */
const DERIVED = { fieldsFlat: undefined, shape: undefined, mapper: undefined }

/**
 * A builder cannot be copied, so it is lent another configuration. Drizzle writes the SQL before
 * `execute` returns, and the builder is itself again before any other code can run.
 */
export function withConfig<Result>(builder: Builder, config: Config, use: () => Result): Result {
  const own = { ...builder._.config }
  replace(builder._.config, config)
  Object.assign(builder._.config, DERIVED)
  try {
    return use()
  } finally {
    replace(builder._.config, own)
  }
}

function replace(config: object, next: object): void {
  for (const key of Object.keys(config)) if (!(key in next)) Reflect.deleteProperty(config, key)
  Object.assign(config, next)
}

/** What is selected, in order, without the objects that it is nested in. */
export function selectedIn(fields: Fields): SQLWrapper[] {
  return Object.values(fields).flatMap((field) =>
    is(field, Column) || is(field, SQL) || is(field, SQL.Aliased) || is(field, Subquery)
      ? field
      : selectedIn(field as Fields),
  )
}
