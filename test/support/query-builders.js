// Knex and TypeORM on a database that `openEngine` opened.
import createKnex from 'knex'
import BetterSqliteClient from 'knex/lib/dialects/better-sqlite3/index.js'
import { DataSource, EntitySchema } from 'typeorm'

/** Both libraries expect better-sqlite3. This puts the tests' open SQLite database behind its interface. */
function toSqliteDriver(database) {
  return class {
    prepare = (text) => ({ reader: true, all: (...values) => database.all(text, values.flat()) })
    pragma() {}
    close() {}
  }
}

export function openKnex({ name, url, connection, database }) {
  if (name === 'postgres') return createKnex({ client: 'pg', connection: url })
  if (name === 'mysql') return createKnex({ client: 'mysql2', connection })
  const client = class extends BetterSqliteClient {
    _driver() {
      return toSqliteDriver(database)
    }
  }
  return createKnex({ client, connection: { filename: ':memory:' }, useNullAsDefault: true })
}

/** Returns a data source with one entity, whose `columns` map each property to its type. */
export function openTypeOrm({ name, url, connection, database }, entity, tableName, columns) {
  const options = {
    postgres: { type: 'postgres', url },
    mysql: { type: 'mysql', ...connection, username: connection?.user },
    sqlite: { type: 'better-sqlite3', database: ':memory:', driver: toSqliteDriver(database) },
  }[name]
  const schema = new EntitySchema({
    name: entity,
    tableName,
    columns: Object.fromEntries(
      Object.entries(columns).map(([column, type]) => [column, { type, primary: column === 'id' }]),
    ),
  })
  return new DataSource({ ...options, entities: [schema] }).initialize()
}
