// Knex and TypeORM on a database that `openEngine` opened.
import createKnex from 'knex'
import { DataSource, EntitySchema } from 'typeorm'
import { ENGINES } from './engines.js'

/** On SQLite both libraries need better-sqlite3, which `npm ci` does not install. `npm run test:better-sqlite3` covers it. */
export const BUILDER_ENGINES = ENGINES.filter((name) => name !== 'sqlite' || process.env.BETTER_SQLITE3)

export function openKnex({ name, url, connection, file }) {
  const options = {
    postgres: { client: 'pg', connection: url },
    mysql: { client: 'mysql2', connection },
    sqlite: { client: 'better-sqlite3', connection: { filename: file }, useNullAsDefault: true },
  }[name]
  return createKnex(options)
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
