// Filters and sorts by an aggregate, beside the same correlated subquery written by hand.
import { deepStrictEqual } from 'node:assert/strict'
import { defineFilter, f } from 'lhs-brackets'
import { toDrizzleOrderBy, toDrizzleWhere } from 'lhs-brackets/drizzle'
import { applyFilters, applySort } from 'lhs-brackets/kysely'
import { booksTable, compiler, selectBooks } from '../workload.js'
import { pool, time } from './million.js'

const MAX_RATIO = 1.2

const model = defineFilter({
  fields: {
    id: f.int(),
    reviews: f.many({ stars: f.int() }, { table: 'reviews', from: 'id', to: 'book_id' }),
    reviewCount: f.int().aggregate('count', 'reviews'),
    bestStars: f.int().aggregate('max', 'reviews.stars'),
    averageStars: f.float().aggregate('avg', 'reviews.stars'),
  },
  sortable: ['reviewCount', 'bestStars'],
})

const subquery = (value: string) => `(select ${value} from reviews where book_id = books.id)`

/** A URL, and the end of its statement by hand. No filter fills a page, so each reads every book. */
const CASES: Record<string, string> = {
  'reviewCount[gte]=2': `where ${subquery('count(*)')} >= 2 order by id`,
  'averageStars[gt]=5': `where ${subquery('avg(stars)')} > 5 order by id`,
  'sort=-reviewCount': `order by ${subquery('count(*)')} desc, id`,
  'sort=bestStars': `order by ${subquery('max(stars)')}, id`,
}

export async function raceAggregates(): Promise<void> {
  for (const [url, byHand] of Object.entries(CASES)) {
    const req = model.parse(url)
    const kysely = applySort(applyFilters(compiler.selectFrom('books').select(['id', 'title']), req), req)
      .limit(req.limit)
      .compile()
    const drizzle = selectBooks()
      .where(toDrizzleWhere(booksTable, req))
      .orderBy(...toDrizzleOrderBy(booksTable, req))
      .limit(req.limit)
      .toSQL()
    const tasks = [
      () => pool.query(`select id, title from books ${byHand} limit ${req.limit}`),
      () => pool.query(kysely.sql, [...kysely.parameters]),
      () => pool.query(drizzle.sql, drizzle.params),
    ]
    const found: number[][] = []
    for (const task of tasks) found.push((await task()).rows.map(({ id }) => id))
    for (const ids of found) deepStrictEqual(ids, found[0])

    const [handTime = 0, ...times] = await time(tasks)
    console.log(`\n${url} (by hand ${handTime.toFixed(0)} ms)`)
    for (const [index, name] of ['Kysely ', 'Drizzle'].entries()) {
      const ratio = (times[index] ?? 0) / handTime
      if (ratio > MAX_RATIO) process.exitCode = 1
      console.log(`  ${name}  ${ratio.toFixed(2)}×`)
    }
  }
}
