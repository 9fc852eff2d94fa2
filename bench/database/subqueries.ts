// How the server's time and memory grow from 20 relation conditions to 200.
import { strictEqual } from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { PrismaPg } from '@prisma/adapter-pg'
import { drizzle } from 'drizzle-orm/node-postgres'
import { Kysely, PostgresDialect } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import { toDrizzleWhere } from 'lhs-brackets/drizzle'
import { applyFilters } from 'lhs-brackets/kysely'
import { toPrismaWhere } from 'lhs-brackets/prisma'
import pg from 'pg'
import { PrismaClient } from '../../prisma/generated/client.js'
import { createScratchDatabase } from '../../scripts/scratch-database.js'
import { booksTable, type Tables } from '../workload.js'

const MAX_RATIO = 15
const ROUNDS = 4

const author = f.one({ name: f.string() }, { table: 'authors', from: 'author_id', to: 'id' }).nullable()
const book = f.one({ title: f.string() }, { table: 'books', from: 'book_id', to: 'id' })
const model = defineFilter({
  fields: {
    id: f.int(),
    author,
    reviews: f.many({ stars: f.int(), book }, { table: 'reviews', from: 'id', to: 'book_id' }),
    genres: f.many(
      { name: f.string() },
      { table: 'genres', from: 'id', to: 'id', through: { table: '_BookToGenre', from: 'A', to: 'B' } },
    ),
  },
  limits: { conditions: 400 },
})

/** Every book meets every condition, so the database can skip none of them. */
const CASES: Record<string, (i: number) => string> = {
  'to-many': (i) => `and[${i}][reviews.stars][ne]=${i + 10}`,
  'negated to-many': (i) => `and[${i}][or][0][reviews][none][stars]=${i + 10}&and[${i}][or][1][id]=0`,
  'many-to-many': (i) => `and[${i}][genres.name][ne]=${i}`,
  nested: (i) => `and[${i}][reviews.book.title][ne]=${i}`,
  'to-one': (i) => `and[${i}][or][0][author.name][ne]=${i}&and[${i}][or][1][id]=0`,
}

interface GenreTables {
  genres: { id: number; name: string }
  _BookToGenre: { A: number; B: number }
}

type Count = (url: string) => PromiseLike<number>

const ADAPTERS: Record<string, (pool: pg.Pool) => Count> = {
  Kysely(pool) {
    const query = new Kysely<Tables & GenreTables>({ dialect: new PostgresDialect({ pool }) })
      .selectFrom('books')
      .select('id')
    return async (url) => (await applyFilters(query, model.parse(url)).execute()).length
  },
  Drizzle: (pool) => (url) => drizzle(pool).$count(booksTable, toDrizzleWhere(booksTable, model.parse(url))),
  Prisma(pool) {
    const prisma = new PrismaClient({ adapter: new PrismaPg(pool) })
    return (url) => prisma.book.count({ where: toPrismaWhere(model.parse(url)) })
  },
}

const fill = (books: number) => `
  truncate authors, books, genres cascade;
  insert into authors select n, 'Author ' || n from generate_series(1, ${books}) n;
  insert into genres select n, 'Genre ' || n from generate_series(1, 20) n;
  insert into books (id, title, status, created_at, author_id) select id, name, 'draft', now(), id from authors;
  insert into reviews select id, id, id % 6, true from books;
  insert into "_BookToGenre" select id, 1 + id % 20 from books;
  analyze`

/** The most memory that a process has held, in megabytes. Only Linux reports it. */
function readPeakMemory(pid: number): string {
  if (process.platform !== 'linux') return '?'
  const [, kilobytes] = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8')) ?? []
  return (Number(kilobytes) / 1024).toFixed(0)
}

/** The milliseconds that a process has spent on a CPU, which other load on the machine barely changes. */
function readCpuTime(pid: number): number {
  if (process.platform !== 'linux') return performance.now()
  return Number.parseInt(readFileSync(`/proc/${pid}/schedstat`, 'utf8'), 10) / 1e6
}

/** Uses a new connection, so that the peak memory is this request's own. */
async function measure(
  connectionString: string,
  connect: (pool: pg.Pool) => Count,
  url: string,
  books: number,
) {
  const pool = new pg.Pool({ connectionString, max: 1, idleTimeoutMillis: 0 })
  try {
    const count = connect(pool)
    const [{ pid }] = (await pool.query('select pg_backend_pid() as pid')).rows
    const times: number[] = []
    for (let round = 0; round < ROUNDS; round++) {
      const start = readCpuTime(pid)
      strictEqual(await count(url), books)
      times.push(readCpuTime(pid) - start)
    }
    return { time: Math.min(...times), memory: readPeakMemory(pid) }
  } finally {
    await pool.end()
  }
}

export async function measureSubqueries(serverUrl: string): Promise<void> {
  const database = await createScratchDatabase(serverUrl)
  const admin = new pg.Pool({ connectionString: database.url })
  for (const [books, cases] of [
    [100, Object.entries(CASES)],
    [2000, Object.entries(CASES).slice(0, 1)],
  ] as const) {
    await admin.query(fill(books))
    for (const [name, condition] of cases) {
      console.log(`\n20 and 200 conditions, ${name}, on ${books} books`)
      for (const [adapter, connect] of Object.entries(ADAPTERS)) {
        // Prisma refuses so many conditions on a to-one.
        if (adapter === 'Prisma' && name === 'to-one') continue
        const run = (length: number) =>
          measure(database.url, connect, Array.from({ length }, (_, i) => condition(i)).join('&'), books)
        const [few, many] = [await run(20), await run(200)]
        const ratio = many.time / few.time
        if (ratio > MAX_RATIO) process.exitCode = 1
        console.log(
          `  ${adapter.padEnd(8)} ${few.time.toFixed(0)} and ${many.time.toFixed(0)} ms, ${ratio.toFixed(1)}×, ${few.memory} and ${many.memory} MB`,
        )
      }
    }
  }
  await admin.end()
}
