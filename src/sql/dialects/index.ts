import type { Dialect } from '../dialect.js'
import type { SqlBuilder } from '../primitives.js'
import { createMysqlDialect } from './mysql.js'
import { createPostgresDialect } from './postgres.js'
import { createD1Dialect, createSqliteDialect } from './sqlite.js'

/** The SQL dialects that the adapters support. `mysql` also covers MariaDB, and `d1` is Cloudflare D1. */
export type DialectName = 'postgres' | 'mysql' | 'sqlite' | 'd1'

/** What the option `dialect` takes. Prisma spells Postgres as `postgresql`. */
export type DialectOption = DialectName | 'postgresql'

/** Creates every dialect for one query builder, and returns a function that looks a dialect up by name. */
export function createDialectLookup<Sql>(sql: SqlBuilder<Sql>): (name: DialectOption) => Dialect<Sql> {
  const dialects: Record<DialectName, Dialect<Sql>> = {
    postgres: createPostgresDialect(sql),
    mysql: createMysqlDialect(sql),
    sqlite: createSqliteDialect(sql),
    d1: createD1Dialect(sql),
  }
  return (name) => {
    if (name === 'postgresql') return dialects.postgres
    if (Object.hasOwn(dialects, name)) return dialects[name]
    throw new TypeError(`The option "dialect" must be one of ${Object.keys(dialects).join(', ')}.`)
  }
}
