import type { Dialect } from '../dialect.js'
import type { SqlBuilder } from '../primitives.js'
import { mysql } from './mysql.js'
import { postgres } from './postgres.js'
import { d1, sqlite } from './sqlite.js'

export type DialectName = 'postgres' | 'mysql' | 'sqlite' | 'd1'

/** Gives each dialect by its name, written with one builder's primitives. */
export function toDialects<S>(sql: SqlBuilder<S>): (name: DialectName) => Dialect<S> {
  const dialects: Record<DialectName, Dialect<S>> = {
    postgres: postgres(sql),
    mysql: mysql(sql),
    sqlite: sqlite(sql),
    d1: d1(sql),
  }
  return (name) => {
    if (Object.hasOwn(dialects, name)) return dialects[name]
    throw new TypeError(`The option "dialect" must be one of ${Object.keys(dialects).join(', ')}.`)
  }
}
