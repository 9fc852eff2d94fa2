// Whole pages, from the URL to the rows, beside hand-written SQL on the bare driver.
import { deepStrictEqual } from 'node:assert/strict'
import { defineFilter, type FilterRequest, f } from 'lhs-brackets'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import * as withPrisma from 'lhs-brackets/prisma'
import * as plainSql from 'lhs-brackets/sql'
import { booksTable } from '../workload.js'
import { db, orm, pool, prisma, time, toSource } from './million.js'

const options = {
  fields: {
    id: f.int(),
    status: f.string(),
    rating: f.float().nullable(),
    price: f.decimal().nullable(),
    author: f.one({ name: f.string() }, { table: 'authors', from: 'author_id', to: 'id' }),
  },
  sortable: ['status', 'rating', 'price', 'author.name'],
} as const
const counted = defineFilter(options)
const uncounted = defineFilter({ ...options, paging: 'uncounted', ties: 'follow' })
export const endless = defineFilter({ ...options, paging: 'cursor', pageSize: { max: Infinity } })

export const DEPTH = 300_000

type Load = (req: FilterRequest) => Promise<{ data: { id: number }[]; nextCursor?: string | null }>

const selected = orm.select({ id: booksTable.id, title: booksTable.title }).from(booksTable)
const source = toSource('books')
export const ADAPTERS: Record<string, Load> = {
  Kysely: (req) => kysely.paginate(db.selectFrom('books').select(['books.id', 'title']), req),
  Drizzle: (req) => drizzle.paginate(selected, req),
  Prisma: (req) => withPrisma.paginate(prisma.book, req, { select: { id: true, title: true } }),
  'plain SQL': (req) => plainSql.paginate(source, req),
}

/** Plain SQL returns every column, so it is compared with a statement that does too. */
const COLUMNS: Record<string, string> = { 'plain SQL': 'books.*' }

const page = (rest: string) => `from books ${rest} limit $1`
const COUNT = 'select count(*) from books'
const ON_AUTHOR = 'join authors on authors.id = author_id order by name'

/**
 * A model, its sort, and the statements that a person would write for a first page. The page's statement starts at
 * `from`, because its columns depend on the adapter.
 */
const CASES: Record<string, [{ parse(input: string): unknown }, string, ...string[]]> = {
  'uncounted, on three values': [uncounted, '-status', page('order by status desc, id desc')],
  'a deep cursor, on three values': [endless, '-status', page('order by status desc, id desc')],
  'a deep cursor, on a nullable column': [endless, 'rating', page('order by rating, id')],
  'the same, downward': [endless, '-rating', page('order by rating desc, id desc')],
  'a deep cursor, where ten rows share a value': [endless, 'price', page('order by price, id')],
  'counted, by a to-one': [counted, 'author.name', page(`${ON_AUTHOR}, books.id`), COUNT],
  'counted, by a to-one, downward': [
    counted,
    '-author.name',
    page(`left ${ON_AUTHOR} desc, books.id`),
    COUNT,
  ],
}

export async function racePages(): Promise<void> {
  for (const [name, [model, sort, from = '', ...others]] of Object.entries(CASES)) {
    console.log(`\n${name}: sort=${sort}`)
    const depth = model === endless ? DEPTH : 0
    // Each adapter is timed alone beside its baseline, so that it does not pay for another's garbage.
    for (const [adapter, load] of Object.entries(ADAPTERS)) {
      const first = `select ${COLUMNS[adapter] ?? 'books.id, title'} ${from}`
      const skipped = depth > 0 && (await load(model.parse(`sort=${sort}&limit=${depth}`) as FilterRequest))
      const url = `sort=${sort}${skipped ? `&cursor=${skipped.nextCursor}` : ''}`
      const task = () => load(model.parse(url) as FilterRequest)
      deepStrictEqual((await task()).data, (await pool.query(`${first} offset ${depth}`, [20])).rows)

      async function byHand() {
        await pool.query(first, [20])
        for (const statement of others) await pool.query(statement)
      }
      const [handTime = 0, adapterTime = 0] = await time([byHand, task])
      console.log(
        `  ${adapter.padEnd(9)}  ${(adapterTime / handTime).toFixed(2)}× of ${handTime.toFixed(2)} ms`,
      )
    }
  }
}
