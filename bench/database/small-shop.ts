// A few thousand books with their authors, reviews and genres, on any of the three engines.
import mysql from 'mysql2/promise'
import sqlite from 'node-sqlite3-wasm'
import pg from 'pg'
import { startMysql } from '../../scripts/mysql.js'
import { createScratchDatabase, scratchName } from '../../scripts/scratch-database.js'

export interface Shop {
  readonly name: string
  readonly dialect: 'postgres' | 'mysql' | 'sqlite'
  execute(text: string, values?: unknown[]): Promise<Record<string, unknown>[]>
  close(): Promise<void>
}

export async function openPostgresShop(serverUrl: string): Promise<Shop> {
  const database = await createScratchDatabase(serverUrl)
  const client = new pg.Client({ connectionString: database.url })
  await client.connect()
  await client.query('create schema shop; set search_path = shop')
  return {
    name: 'Postgres',
    dialect: 'postgres',
    execute: async (text, values) => (await client.query(text, values)).rows,
    close: () => client.end().then(database.stop),
  }
}

/** Uses the server at `MYSQL_URL`, or else starts the MariaDB on the PATH. */
export async function openMysqlShop(): Promise<Shop> {
  const { MYSQL_URL } = process.env
  const server = MYSQL_URL ? { url: MYSQL_URL, stop: async () => {} } : await startMysql()
  const connection = await mysql.createConnection(server.url)
  const execute: Shop['execute'] = async (text, values) =>
    (await connection.query<mysql.RowDataPacket[]>(text, values))[0]
  const database = scratchName()
  await execute(`create database ${database}`)
  await execute(`use ${database}`)
  const [row] = await execute('select version() as version')
  return {
    name: `MySQL ${row?.version}`,
    dialect: 'mysql',
    execute,
    async close() {
      await execute(`drop database ${database}`)
      await connection.end()
      await server.stop()
    },
  }
}

export function openSqliteShop(): Shop {
  const database = new sqlite.Database()
  return {
    name: 'SQLite',
    dialect: 'sqlite',
    execute: async (text, values) => database.all(text, values as sqlite.JSValue[]),
    close: async () => database.close(),
  }
}

/** The words that the text of the rows is made of. */
export const WORDS = 'zebra yak gnu okapi tapir lemur bison otter heron stoat'.split(' ')

/** Every second row has all the words, so each word of a search is tested on many books. */
const text = (id: number) => `'${id % 2 ? id : WORDS.join(' ')}'`

/** Replaces the tables. Each book has three reviews and one genre. */
export async function fillShop(
  { dialect, execute }: Shop,
  books: number,
  indexesLinks = true,
): Promise<void> {
  async function create(table: string, columns: string, length: number, toRow: (id: number) => unknown[]) {
    const rows = Array.from({ length }, (_, id) => `(${id}, ${toRow(id)})`)
    await execute(`drop table if exists ${table}`)
    await execute(`create table ${table} (id integer primary key, ${columns})`)
    await execute(`insert into ${table} values ${rows}`)
    if (indexesLinks && columns.includes('book_id'))
      await execute(`create index ${table}_book on ${table} (book_id)`)
    await execute(dialect === 'mysql' ? `analyze table ${table}` : `analyze ${table}`)
  }
  const authors = books / 10
  await create('authors', 'name text', authors, (id) => [text(id % 4 ? 1 : id)])
  await create('books', 'title text, author_id integer', books, (id) => [`'Book ${id}'`, id % authors])
  await create('genres', 'book_id integer, name text', books, (id) => [id, text(id)])
  await create('reviews', 'book_id integer, body text, stars integer', books * 3, (id) => [
    id % books,
    text(id % 5 ? 1 : id),
    1 + (Math.floor(id / 7) % 5),
  ])
}
