// Knex and TypeORM on a database that `openEngine` opened.
import createKnex from 'knex'
import { DataSource, EntitySchema } from 'typeorm'
import { ENGINES } from './engines.js'

/** On SQLite both libraries need better-sqlite3, which `npm ci` does not install. `npm run test:better-sqlite3` covers it. */
export const BUILDER_ENGINES = ENGINES.filter((name) => name !== 'sqlite' || process.env.BETTER_SQLITE3)

export function openKnex({ name, url, connection, file }, config) {
  const options = {
    postgres: { client: 'pg', connection: url },
    mysql: { client: 'mysql2', connection },
    sqlite: { client: 'better-sqlite3', connection: { filename: file }, useNullAsDefault: true },
  }[name]
  return createKnex({ ...options, ...config })
}

/** Returns the `execute` function of a source. */
export function executeWithKnex(knex, { name }) {
  const toRows = { postgres: ({ rows }) => rows, mysql: ([rows]) => rows, sqlite: (rows) => rows }[name]
  return async (text, values) => toRows(await knex.raw(text, values))
}

/** Returns a data source. Each entity is given as the options of an `EntitySchema`. */
export function openTypeOrm({ name, url, connection, file }, ...entities) {
  const options = {
    postgres: { type: 'postgres', url },
    mysql: { type: 'mysql', ...connection, username: connection?.user },
    sqlite: { type: 'better-sqlite3', database: file },
  }[name]
  return new DataSource({
    ...options,
    entities: entities.map((entity) => new EntitySchema(entity)),
  }).initialize()
}
