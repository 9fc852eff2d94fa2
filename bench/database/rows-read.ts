// How many rows SQLite and MySQL read for a page deep in a million.
import { Kysely, MysqlDialect, SqliteDialect, sql } from 'kysely'
import type { FilterRequest } from 'lhs-brackets'
import { paginate } from 'lhs-brackets/kysely'
import mysql from 'mysql2'
import sqlite from 'node-sqlite3-wasm'
import { scratchName } from '../../scripts/scratch-database.js'
import { DEPTH, endless } from './pages.js'

type Database = Kysely<{ books: { id: number } }>

const SET_UP = [
  'create table books (id integer primary key, status varchar(9) not null, rating double)',
  `insert into books with recursive digits(d) as (select 0 union all select d + 1 from digits where d < 999)
    select n, case n % 3 when 0 then 'draft' when 1 then 'published' else 'archived' end,
      case when n % 10 > 0 then n * 31 % 4001 / 1000.0 end
    from (select high.d * 1000 + low.d as n from digits high, digits low) as numbers`,
  'create index books_status on books (status, id)',
  'create index books_rating on books (rating, id)',
]

/** `condition` holds for every row, and `readSoFar` says how many the engine has read. */
async function report(name: string, db: Database, condition: string, readSoFar: () => Promise<number>) {
  for (const statement of SET_UP) await sql.raw(statement).execute(db)
  const query = db.selectFrom('books').select('id').where(sql.raw<boolean>(condition))
  const load = (input: object) => paginate(query, endless.parse(input) as object as FilterRequest)
  const counts = []
  for (const sort of ['-status', 'rating', '-rating']) {
    const { nextCursor: cursor } = (await load({ sort, limit: DEPTH })) as { nextCursor?: string }
    const before = await readSoFar()
    await load({ sort, cursor })
    counts.push(`sort=${sort} ${(await readSoFar()) - before}`)
  }
  console.log(`\nrows read by ${name} for a deep cursor\n  ${counts.join('   ')}`)
}

async function onSqlite(): Promise<void> {
  const file = new sqlite.Database()
  let read = 0
  file.function('seen', (_id) => ++read)
  const prepare = (text: string) => ({ reader: true, all: (values: never) => file.all(text, values) })
  const db: Database = new Kysely({ dialect: new SqliteDialect({ database: { prepare } as never }) })
  await report('SQLite', db, 'seen(id)', async () => read)
  file.close()
}

async function onMysql(uri: string): Promise<void> {
  const db: Database = new Kysely({
    dialect: new MysqlDialect({ pool: mysql.createPool({ uri, connectionLimit: 1 }) as never }),
  })
  const run = async (text: string) => (await sql.raw<{ Value: string }>(text).execute(db)).rows
  const database = scratchName()
  await run(`create database ${database}`)
  try {
    await run(`use ${database}`)
    await report('MySQL', db, 'true', async () => {
      const counters = await run(
        "show session status where Variable_name rlike '^Handler_read_(key|next|prev)$'",
      )
      return counters.reduce((sum, { Value }) => sum + Number(Value), 0)
    })
  } finally {
    await run(`drop database ${database}`)
    await db.destroy()
  }
}

export async function countRowsRead(): Promise<void> {
  await onSqlite()
  if (process.env.MYSQL_URL) await onMysql(process.env.MYSQL_URL)
  else console.log('\nSet MYSQL_URL to count the rows that MySQL reads.')
}
