// Filters on JSON, and a side bar's facets, beside hand-written SQL.
import { deepStrictEqual } from 'node:assert/strict'
import { defineFilter, f } from 'lhs-brackets'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import { booksTable } from '../workload.js'
import { indexesOf } from './filters.js'
import { db, orm, pool, time } from './million.js'

const items = defineFilter({ fields: { meta: f.json({ color: f.string(), labels: f.array(f.string()) }) } })

export async function raceJson(): Promise<void> {
  for (const [url, pattern] of [
    ['meta.color=color 77', '{"color":"color 77"}'],
    ['meta.labels[has]=label 77', '{"labels":["label 77"]}'],
  ] as const) {
    const { sql, parameters } = kysely
      .applyFilters(db.selectFrom('items').select('id'), items.parse(url))
      .compile()
    const ours = () => pool.query(sql, [...parameters])
    const byHand = () => pool.query('select id from items where meta @> $1', [pattern])
    const { rows } = await ours()
    deepStrictEqual(rows, (await byHand()).rows)
    const [own = 0, best = 0] = await time([ours, byHand])
    const indexes = await indexesOf({ text: sql, values: [...parameters] })
    console.log(
      `\n${url} (${rows.length} rows; by hand ${best.toFixed(2)} ms)\n  ${(own / best).toFixed(2)}×  ${indexes}`,
    )
  }
}

const shop = defineFilter({
  fields: {
    id: f.int(),
    status: f.enum(['archived', 'draft', 'published']),
    inStock: f.boolean().column('in_stock'),
    price: f.decimal().nullable(),
    title: f.string(),
    author: f.one({ name: f.string() }, { table: 'authors', from: 'author_id', to: 'id' }).nullable(),
    reviews: f.many({ stars: f.int() }, { table: 'reviews', from: 'id', to: 'book_id' }),
  },
  facets: {
    status: 'values',
    inStock: 'values',
    'author.name': 'values',
    price: 'range',
    'reviews.stars': 'values',
    title: 'values',
  },
})

const top = (column: string, rest: string, count = 'count(*)') =>
  `select ${column} as value, ${count}::int as count from books ${rest} group by 1 order by 2 desc, 1 limit 101`

const BY_HAND: Record<string, string> = {
  status: top('status', 'where in_stock'),
  inStock: top('in_stock', ''),
  'author.name': top('name', 'left join authors on authors.id = author_id where in_stock'),
  price: 'select min(price), max(price) from books where in_stock',
  'reviews.stars': top(
    'stars',
    'join reviews on book_id = books.id where in_stock',
    'count(distinct books.id)',
  ),
  title: top('title', 'where in_stock'),
}

export async function raceFacets(): Promise<void> {
  for (const names of ['status,inStock,author.name,price', 'reviews.stars', 'title']) {
    const req = () => shop.parse(`inStock=true&facets=${names}`)
    async function byHand() {
      const results = []
      for (const name of names.split(',')) results.push((await pool.query(BY_HAND[name] ?? '')).rows)
      return results
    }
    const ours = [
      () => kysely.countFacets(db.selectFrom('books').selectAll(), req()),
      () => drizzle.countFacets(orm.select().from(booksTable), req()),
    ]
    const expected = await byHand()
    for (const count of ours) {
      for (const [at, facet] of Object.values(await count()).entries())
        if ('values' in facet) deepStrictEqual(facet.values, expected[at]?.slice(0, 100))
    }
    const [best = 0, ...times] = await time([byHand, ...ours])
    const ratios = times.map((own, at) => `${['Kysely', 'Drizzle'][at]} ${(own / best).toFixed(2)}×`)
    console.log(`\nfacets=${names} (by hand ${best.toFixed(0)} ms)\n  ${ratios.join('   ')}`)
  }
}
