// Whole pages, from the URL to the rows, beside hand-written SQL on the bare driver.
import { deepStrictEqual } from 'node:assert/strict'
import { defineFilter, type FilterRequest, f } from 'lhs-brackets'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import * as withPrisma from 'lhs-brackets/prisma'
import { booksTable } from '../workload.js'
import { db, orm, pool, prisma, time } from './million.js'

const options = {
  fields: {
    id: f.int(),
    status: f.string(),
    rating: f.float().nullable(),
    author: f.one({ name: f.string() }, { table: 'authors', from: 'author_id', to: 'id' }),
  },
  sortable: ['status', 'rating', 'author.name'],
} as const
const counted = defineFilter(options)
const uncounted = defineFilter({ ...options, paging: 'uncounted', ties: 'follow' })
export const endless = defineFilter({ ...options, paging: 'cursor', pageSize: { max: Infinity } })

export const DEPTH = 300_000

type Load = (req: FilterRequest) => Promise<{ data: { id: number }[]; nextCursor?: string | null }>

const selected = orm.select({ id: booksTable.id, title: booksTable.title }).from(booksTable)
export const ADAPTERS: Record<string, Load> = {
  Kysely: (req) => kysely.paginate(db.selectFrom('books').select(['books.id', 'title']), req),
  Drizzle: (req) => drizzle.paginate(selected, req),
  Prisma: (req) => withPrisma.paginate(prisma.book, req, { select: { id: true, title: true } }),
}

const page = (rest: string) => `select books.id, title from books ${rest} limit $1`
const COUNT = 'select count(*) from books'
const ON_AUTHOR = 'join authors on authors.id = author_id order by name'

/** A model, its sort, and the statements that a person would write for a first page. */
const CASES: Record<string, [{ parse(input: string): unknown }, string, ...string[]]> = {
  'uncounted, on three values': [uncounted, '-status', page('order by status desc, id desc')],
  'a deep cursor, on three values': [endless, '-status', page('order by status desc, id desc')],
  'a deep cursor, on a nullable column': [endless, 'rating', page('order by rating, id')],
  'the same, downward': [endless, '-rating', page('order by rating desc, id desc')],
  'counted, by a to-one': [counted, 'author.name', page(`${ON_AUTHOR}, books.id`), COUNT],
  'counted, by a to-one, downward': [
    counted,
    '-author.name',
    page(`left ${ON_AUTHOR} desc, books.id`),
    COUNT,
  ],
}

export async function racePages(): Promise<void> {
  for (const [name, [model, sort, first = '', ...others]] of Object.entries(CASES)) {
    const depth = model === endless ? DEPTH : 0
    const expected = (await pool.query(`${first} offset ${depth}`, [20])).rows
    const tasks = []
    for (const load of Object.values(ADAPTERS)) {
      const from = depth > 0 && (await load(model.parse(`sort=${sort}&limit=${depth}`) as FilterRequest))
      const url = `sort=${sort}${from ? `&cursor=${from.nextCursor}` : ''}`
      const task = () => load(model.parse(url) as FilterRequest)
      deepStrictEqual((await task()).data, expected)
      tasks.push(task)
    }
    const [byHand = 0, ...times] = await time([
      async () => {
        await pool.query(first, [20])
        for (const statement of others) await pool.query(statement)
      },
      ...tasks,
    ])
    const ratios = Object.keys(ADAPTERS).map(
      (adapter, at) => `${adapter} ${((times[at] ?? 0) / byHand).toFixed(2)}×`,
    )
    console.log(`\n${name}: sort=${sort} (by hand ${byHand.toFixed(2)} ms)\n  ${ratios.join('   ')}`)
  }
}
