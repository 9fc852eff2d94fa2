// A page of 20 books with their authors and best reviews, beside hand-written SQL through Kysely.
import { deepStrictEqual } from 'node:assert/strict'
import { sql } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import * as withPrisma from 'lhs-brackets/prisma'
import * as plainSql from 'lhs-brackets/sql'
import { booksTable } from '../workload.js'
import { db, orm, pool, prisma, time, toSource } from './million.js'

/** The limit for Kysely. The baseline also goes through Kysely, so the others are only reported. */
const MAX_RATIO = 1.5

const model = defineFilter({
  fields: {
    id: f.int(),
    title: f.string(),
    author: f.one({ name: f.string() }, { table: 'authors', from: 'author_id', to: 'id' }).nullable(),
    reviews: f.many({ id: f.int(), stars: f.int() }, { table: 'reviews', from: 'id', to: 'book_id' }),
  },
  paging: 'uncounted',
  select: {
    fields: ['id', 'title', 'author.name', 'reviews.id', 'reviews.stars'],
    lists: { reviews: { sort: '-stars', limit: 5 } },
  },
})
const parse = () => model.parse('include=author,reviews')

const ADAPTERS = {
  Kysely: () => kysely.list(db.selectFrom('books'), parse()),
  Drizzle: () => drizzle.list(orm.select().from(booksTable), parse()),
  'plain SQL': () => plainSql.list(toSource('books'), parse()),
  Prisma: () => withPrisma.list(prisma.book, parse()),
}

const BEST_REVIEWS = `select coalesce(json_agg(best), '[]') as reviews
  from (select id, stars from reviews where book_id = books.id order by stars desc, id limit 5) as best`

/** The faster of these is the baseline. */
const BY_HAND = [
  `select id, title, (select json_build_object('name', name) from authors where id = author_id) as author,
    (${BEST_REVIEWS}) from books order by id limit 20`,
  `select books.id, title, json_build_object('name', name) as author, reviews from books
    left join authors on authors.id = author_id cross join lateral (${BEST_REVIEWS}) as lists
    order by books.id limit 20`,
].map((text) => async () => (await sql.raw(text).execute(db)).rows)

/** Each case adds its reviews to those of the one before. */
const CASES = {
  'ten more reviews for each book':
    'select 1000000 + n, 1 + n % 20, n % 6, true from generate_series(1, 200) n',
  '100,000 reviews for one book': 'select 2000000 + n, 7, n % 6, true from generate_series(1, 100000) n',
}

export async function raceList(): Promise<void> {
  await pool.query('create index reviews_best on reviews (book_id, stars desc, id)')
  for (const [name, rows] of Object.entries(CASES)) {
    await pool.query(`insert into reviews ${rows}`)
    await pool.query('vacuum analyze reviews')
    const expected = await BY_HAND[0]?.()
    for (const load of BY_HAND) deepStrictEqual(await load(), expected)
    for (const load of Object.values(ADAPTERS)) deepStrictEqual((await load()).data, expected)

    console.log(`\nlist, with ${name}`)
    // Each adapter is timed alone beside the baseline, so that it does not pay for another's garbage.
    for (const [adapter, load] of Object.entries(ADAPTERS)) {
      const [adapterTime = 0, ...handTimes] = await time([load, ...BY_HAND])
      const handTime = Math.min(...handTimes)
      if (adapter === 'Kysely' && adapterTime > handTime * MAX_RATIO) process.exitCode = 1
      console.log(
        `  ${adapter.padEnd(9)}  ${(adapterTime / handTime).toFixed(2)}× of ${handTime.toFixed(2)} ms`,
      )
    }
  }
  await pool.query('delete from reviews where id > 1000000; drop index reviews_best')
}
