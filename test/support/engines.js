import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { PrismaLibSql } from '@prisma/adapter-libsql'
import { PrismaMariaDb } from '@prisma/adapter-mariadb'
import { PrismaPg } from '@prisma/adapter-pg'
import * as drizzleOrm from 'drizzle-orm'
import { drizzle as onMysql } from 'drizzle-orm/mysql2'
import { drizzle as onPostgres } from 'drizzle-orm/node-postgres'
import { drizzle as onSqlite } from 'drizzle-orm/sqlite-proxy'
import { Kysely, MysqlDialect, PostgresDialect, SqliteDialect } from 'kysely'
import mysql from 'mysql2'
import sqlite from 'node-sqlite3-wasm'
import pg from 'pg'
import { createScratchDatabase, scratchName } from '../../scripts/scratch-database.js'
import { bookshop } from './bookshop-schema.js'
import { drizzleTables } from './drizzle-tables.js'
import { readData } from './tables.js'

export const ENGINES = process.env.ENGINES.split(',')

/** A real database that holds `tables`, with Kysely, Drizzle and Prisma on it. `execute` calls the bare driver. */
export async function openEngine(name, tables, { schema = bookshop, ...options } = {}) {
  const provider = name === 'postgres' ? 'postgresql' : name
  const { PrismaClient, Prisma } = await import(`../generated/${schema.name}/${provider}/generated/client.ts`)
  const open = { postgres: openPostgres, mysql: openMysql, sqlite: openSqlite }[name]
  // The last few statements that Kysely has sent.
  const statements = []
  const log = ({ query }) => statements.push(query) > 20 && statements.shift()
  const { db, adapter, drop, openDrizzle, ...rest } = await open(tables, schema, { ...options, log })
  const prisma = new PrismaClient({ adapter })
  // Prisma loads its query compiler on first use, which must not count against a test's time.
  await prisma[schema.delegate].count()
  async function close() {
    await prisma.$disconnect()
    await db.destroy()
    await drop()
  }
  return {
    name,
    provider,
    db,
    prisma,
    Prisma,
    statements,
    close,
    openDrizzle,
    openPrisma: (options) => new PrismaClient({ adapter, ...options }),
    orm: openDrizzle(),
    tables: drizzleTables(name),
    ...rest,
  }
}

async function openPostgres(tables, schema, { log }) {
  const database = await createScratchDatabase(process.env.DATABASE_URL)
  // No result may depend on the session's zone. Prisma itself needs UTC.
  const pool = new pg.Pool({ connectionString: database.url, options: '-c timezone=Asia/Kathmandu' })
  const db = new Kysely({
    dialect: new PostgresDialect({ pool: pool.on('error', () => {}) }),
    log,
  })
  // A scratch database has the bookshop's tables already.
  if (schema.name !== bookshop.name) await pool.query(readData(`${schema.name}-postgres.sql`))
  // `pg` would send negative zero as 0.
  await insert(db, tables, (column, value) =>
    Object.is(value, -0) ? '-0' : schema.writers.postgres(column, value),
  )
  const adapter = new PrismaPg({ connectionString: database.url, options: '-c timezone=UTC -c jit=off' })
  return {
    db,
    adapter,
    url: database.url,
    execute: async (text, values) => (await pool.query(text, values)).rows,
    drop: database.stop,
    openDrizzle: (config) => onPostgres({ client: pool, ...config }),
  }
}

async function openMysql(tables, schema, { collation, log }) {
  if (!process.env.MYSQL_URL) throw new Error('Set MYSQL_URL, such as mysql://root:mysql@127.0.0.1:3306')
  const { hostname: host, port, username: user, password } = new URL(process.env.MYSQL_URL)
  const server = { host, port: Number(port || 3306), user, password: decodeURIComponent(password) }
  const database = scratchName()
  const admin = mysql.createConnection({ ...server, multipleStatements: true }).promise()
  const [[{ version }]] = await admin.query('select version() as version')
  const byCodePoint = version.includes('MariaDB') ? 'utf8mb4_nopad_bin' : 'utf8mb4_0900_bin'
  await admin.query(`create database ${database} character set utf8mb4 collate ${collation ?? byCodePoint}`)
  await admin.query(`use ${database}; ${readData(`${schema.name}-mysql.sql`)}`)

  const pool = mysql.createPool({ ...server, database, supportBigNumbers: true, dateStrings: ['DATETIME'] })
  const db = new Kysely({ dialect: new MysqlDialect({ pool }), log })
  await insert(db, tables, schema.writers.mysql)
  const adapter = new PrismaMariaDb({ ...server, database, allowPublicKeyRetrieval: true })
  async function drop() {
    await admin.query(`drop database ${database}`)
    await admin.end()
  }
  return {
    db,
    adapter,
    drop,
    connection: { ...server, database },
    execute: async (text, values) => (await pool.promise().query(text, values))[0],
    openDrizzle: (config) =>
      drizzleOrm.defineRelations
        ? onMysql({ client: pool.promise() })
        : onMysql(pool.promise(), { mode: 'planetscale', ...config }),
  }
}

/** Prisma has a spelling of its own for dates in SQLite, so each client gets a file. */
async function openSqlite(tables, schema, { log }) {
  const folder = mkdtempSync(join(tmpdir(), 'lhs-brackets-sqlite-'))

  async function create(file, write) {
    const database = new sqlite.Database(join(folder, file))
    database.exec('pragma synchronous = off; pragma journal_mode = memory')
    database.exec(readData(`${schema.name}-sqlite.sql`))
    const db = new Kysely({ dialect: new SqliteDialect({ database: asBetterSqlite(database) }), log })
    await insert(db, tables, write)
    return { db, database }
  }

  const { db, database } = await create('kysely.db', schema.writers.sqlite)
  await (await create('prisma.db', schema.writers.sqliteForPrisma ?? schema.writers.sqlite)).db.destroy()
  const adapter = new PrismaLibSql({ url: `file:${join(folder, 'prisma.db')}`, intMode: 'bigint' })
  const all = async (text, values) => asArrays(database, text, values)
  const openDrizzle = (config) =>
    drizzleOrm.defineRelations
      ? onSqlite({ all, run: all }, config)
      : onSqlite(async (text, values) => ({ rows: await all(text, values) }), config, config)
  const execute = (text, values) => database.all(text, values)
  const drop = () => rmSync(folder, { recursive: true })
  return { db, adapter, database, file: join(folder, 'kysely.db'), execute, openDrizzle, drop }
}

/** Drizzle wants each row as an array, and this driver would merge two columns of one name. */
function asArrays(database, text, values) {
  const statement = database.prepare(text)
  try {
    const names = statement._getColumnNames()
    statement._getColumnNames = () => names.map((_, at) => `column${at}`)
    return statement.all(values).map(Object.values)
  } finally {
    statement.finalize()
  }
}

/** Kysely expects better-sqlite3, which takes a minute to compile. This is the same engine behind its interface. */
export function asBetterSqlite(database) {
  return {
    close: () => database.close(),
    prepare: (text) => ({
      reader: /^(select|with|explain)/.test(text),
      all: (values) => database.all(text, values),
      run: (values) => database.run(text, values),
    }),
  }
}

export async function insert(db, tables, write) {
  for (const [table, rows] of Object.entries(tables)) {
    const written = rows.map((row) =>
      Object.fromEntries(
        Object.entries(row).map(([column, value]) => [
          column,
          value === null ? undefined : write(column, value),
        ]),
      ),
    )
    if (rows.length > 0) await db.insertInto(table).values(written).execute()
  }
}
