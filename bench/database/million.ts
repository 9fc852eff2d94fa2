import { PrismaPg } from '@prisma/adapter-pg'
import { drizzle } from 'drizzle-orm/node-postgres'
import { Kysely, PostgresDialect } from 'kysely'
import pg from 'pg'
import { PrismaClient } from '../../prisma/generated/client.js'
import { startEmbeddedPostgres } from '../../scripts/embedded-postgres.js'
import { createScratchDatabase } from '../../scripts/scratch-database.js'
import { median } from '../race.js'
import type { Tables } from '../workload.js'

const SET_UP = `
  create extension pg_trgm;
  insert into authors select n, 'Author ' || n from generate_series(1, 10000) n;
  insert into books (id, title, status, price, rating, in_stock, release_date, created_at, author_id)
    select n, initcap(substr(md5(n::text), 1, 9) || ' ' || substr(md5(n::text), 10, 9)),
      (array['draft', 'published', 'archived'])[1 + n % 3], nullif(n::bigint * 7919 % 100000, 5) / 100.0,
      case when n % 10 > 0 then n::bigint * 31 % 4001 / 1000.0 end, n % 4 > 0, date '2000-01-01' + (n::bigint * 104729 % 9000)::int,
      timestamptz '2020-01-01Z' + (n::bigint * 15485863 % 1000000) * interval '150 seconds', 1 + n % 10000
    from generate_series(1, 1000000) n;
  insert into reviews select n, 1 + n::bigint * 7 % 1000000, n % 6, true from generate_series(1, 500000) n;
  create table items as select id, jsonb_build_object('color', 'color ' || id % 5000, 'labels', jsonb_build_array('label ' || id % 7001, 'all')) as meta from books;
  create index items_meta on items using gin (meta jsonb_path_ops);
  create index books_price on books (price, id);
  create index books_status on books (status, id);
  create index books_rating on books (rating, id);
  create index books_release_date on books (release_date);
  create index books_created_at on books (created_at);
  create index books_title on books (title text_pattern_ops);
  create index books_title_trigrams on books using gin (title gin_trgm_ops);
  create index authors_name on authors (name)`

const server = await startEmbeddedPostgres()

/** One connection, which every client shares. */
export const pool = new pg.Pool({
  connectionString: (await createScratchDatabase(server.url)).url,
  max: 1,
  options: '-c timezone=UTC',
})
export const db = new Kysely<Tables>({ dialect: new PostgresDialect({ pool }) })
export const toSource = (table: string) =>
  ({
    dialect: 'postgres',
    table,
    execute: async (text: string, values: unknown[]) => (await pool.query(text, values)).rows,
  }) as const
export const orm = drizzle(pool)
export const prisma = new PrismaClient({
  adapter: new PrismaPg(pool),
  log: [{ level: 'query', emit: 'event' }],
})

export async function loadMillionBooks(): Promise<void> {
  await pool.query(SET_UP)
  await pool.query('vacuum analyze')
}

export async function withServer(run: (url: string) => Promise<void>): Promise<void> {
  try {
    console.log((await pool.query('select version()')).rows[0].version)
    await run(server.url)
  } finally {
    // `end` resolves before the connection has closed, so stopping the server can still raise an error on it.
    await pool.on('error', () => {}).end()
    await server.stop()
  }
}

type Task = () => PromiseLike<unknown>

/** A phase ends after `rounds`, or sooner if it has had `minRounds` and taken `ms`. */
interface Phase {
  readonly rounds: number
  readonly minRounds: number
  readonly ms: number
}

/** V8 optimises a function only after many calls, as it does in a server that has been running for a while. */
const WARM_UP: Phase = { rounds: 3000, minRounds: 0, ms: 8000 }
const MEASUREMENT: Phase = { rounds: 1000, minRounds: 5, ms: 4000 }

/** The median milliseconds of each task, over rounds in which they take turns to go first. */
export async function time(tasks: readonly Task[]): Promise<number[]> {
  await runRounds(tasks, WARM_UP)
  return (await runRounds(tasks, MEASUREMENT)).map(median)
}

/** The least milliseconds of each task. It has no warm-up, so it suits tasks whose time is the database's. */
export async function timeBriefly(tasks: readonly Task[]): Promise<number[]> {
  return (await runRounds(tasks, { rounds: 30, minRounds: 3, ms: 1500 })).map((times) => Math.min(...times))
}

async function runRounds(tasks: readonly Task[], { rounds, minRounds, ms }: Phase): Promise<number[][]> {
  const lanes = tasks.map((task) => ({ task, times: [] as number[] }))
  const end = performance.now() + ms
  for (let round = 0; round < rounds && (round < minRounds || performance.now() < end); round++) {
    const first = round % lanes.length
    for (const { task, times } of [...lanes.slice(first), ...lanes.slice(0, first)]) {
      const start = performance.now()
      await task()
      times.push(performance.now() - start)
    }
  }
  return lanes.map(({ times }) => times)
}
