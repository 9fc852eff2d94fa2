import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { PrismaLibSql } from '@prisma/adapter-libsql'
import { PrismaMariaDb } from '@prisma/adapter-mariadb'
import { PrismaPg } from '@prisma/adapter-pg'
import { Kysely, MysqlDialect, PostgresDialect, SqliteDialect } from 'kysely'
import mysql from 'mysql2'
import sqlite from 'node-sqlite3-wasm'
import pg from 'pg'
import { createScratchDatabase, scratchName } from '../../scripts/scratch-database.js'
import { readData } from './tables.js'

export const ENGINES = process.env.ENGINES.split(',')

/** A real database that holds `tables`, with a Kysely and a Prisma client on it. */
export function openEngine(name, tables, options = {}) {
  return { postgres: openPostgres, mysql: openMysql, sqlite: openSqlite }[name](tables, options)
}

async function openPostgres(tables) {
  const { PrismaClient } = await import('../../prisma/generated/client.js')
  const database = await createScratchDatabase(process.env.DATABASE_URL)
  // No result may depend on the session's zone. Prisma itself needs UTC.
  const pool = new pg.Pool({ connectionString: database.url, options: '-c timezone=Asia/Kathmandu' })
  const db = new Kysely({ dialect: new PostgresDialect({ pool: pool.on('error', () => {}) }) })
  await insert(db, tables, (_, value) => value)
  const adapter = new PrismaPg({ connectionString: database.url, options: '-c timezone=UTC -c jit=off' })
  return engine('postgres', 'postgresql', db, new PrismaClient({ adapter }), database.stop)
}

async function openMysql(tables, { collation }) {
  if (!process.env.MYSQL_URL) throw new Error('Set MYSQL_URL, such as mysql://root:mysql@127.0.0.1:3306')
  const { PrismaClient } = await import('../generated/mysql/client/client.js')
  const { hostname: host, port, username: user, password } = new URL(process.env.MYSQL_URL)
  const server = { host, port: Number(port || 3306), user, password: decodeURIComponent(password) }
  const database = scratchName()
  const admin = mysql.createConnection({ ...server, multipleStatements: true }).promise()
  const [[{ version }]] = await admin.query('select version() as version')
  const byCodePoint = version.includes('MariaDB') ? 'utf8mb4_nopad_bin' : 'utf8mb4_0900_bin'
  await admin.query(`create database ${database} character set utf8mb4 collate ${collation ?? byCodePoint}`)
  await admin.query(`use ${database}; ${readData('mysql.sql')}`)

  const pool = mysql.createPool({ ...server, database, supportBigNumbers: true, dateStrings: ['DATETIME'] })
  const db = new Kysely({ dialect: new MysqlDialect({ pool }) })
  await insert(db, tables, (column, value) => {
    if (column === 'tags') return undefined
    return column.endsWith('_at') ? value.slice(0, -1).replace('T', ' ') : value
  })
  const adapter = new PrismaMariaDb({ ...server, database, allowPublicKeyRetrieval: true })
  return engine('mysql', 'mysql', db, new PrismaClient({ adapter }), async () => {
    await admin.query(`drop database ${database}`)
    await admin.end()
  })
}

/** Prisma has a spelling of its own for dates in SQLite, so each client gets a file. */
async function openSqlite(tables) {
  const { PrismaClient } = await import('../generated/sqlite/client/client.js')
  const folder = mkdtempSync(join(tmpdir(), 'lhs-brackets-sqlite-'))

  async function create(file, writeTemporal) {
    const database = new sqlite.Database(join(folder, file))
    database.exec(readData('sqlite.sql'))
    const db = new Kysely({ dialect: new SqliteDialect({ database: asBetterSqlite(database) }) })
    await insert(db, tables, (column, value) => {
      if (column === 'tags') return undefined
      if (typeof value === 'boolean') return Number(value)
      return /_(at|date|time)$/.test(column) ? writeTemporal(column, value) : value
    })
    return db
  }

  // One column as JavaScript writes it, and one as SQLite does.
  const db = await create('kysely.db', (column, value) =>
    column === 'updated_at' ? value.slice(0, -1).replace('T', ' ') : value,
  )
  const forPrisma = await create('prisma.db', (column, value) => {
    const date = new Date(column === 'release_time' ? `1970-01-01T${value}Z` : value)
    return date.toISOString().replace('Z', '+00:00')
  })
  await forPrisma.destroy()
  const prisma = new PrismaClient({ adapter: new PrismaLibSql({ url: `file:${join(folder, 'prisma.db')}` }) })
  return engine('sqlite', 'sqlite', db, prisma, () => rmSync(folder, { recursive: true }))
}

/** Kysely expects better-sqlite3, which takes a minute to compile. This is the same engine behind its interface. */
function asBetterSqlite(database) {
  return {
    close: () => database.close(),
    prepare: (text) => ({
      reader: /^(select|with)/.test(text),
      all: (values) => database.all(text, values),
      run: (values) => database.run(text, values),
    }),
  }
}

async function insert(db, tables, write) {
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

function engine(name, provider, db, prisma, drop) {
  async function close() {
    await prisma.$disconnect()
    await db.destroy()
    await drop()
  }
  return { name, provider, db, prisma, close }
}
