// The second page of a sort by aggregates, beside the first.
import { ok } from 'node:assert/strict'
import { defineFilter, f } from 'lhs-brackets'
import { paginate } from 'lhs-brackets/sql'
import { timeBriefly } from './million.js'
import { fillShop, openMysqlShop, openPostgresShop, openSqliteShop } from './small-shop.js'

const MAX_RATIO = 2
const TERMS = [1, 4, 7, 13]

/** No two are the same, because Postgres drops a repeated sort term. */
const aggregates = Object.fromEntries([
  ['reviewCount', f.int().aggregate('count', 'reviews')],
  ...['stars', 'id', 'book_id'].flatMap((column) =>
    (['max', 'sum', 'min', 'avg'] as const).map((func) => [
      `${func}_${column}`,
      func === 'avg'
        ? f.float().aggregate(func, `reviews.${column}`)
        : f.int().aggregate(func, `reviews.${column}`),
    ]),
  ),
])
const names = Object.keys(aggregates)

const reviews = f.many(
  { id: f.int(), stars: f.int(), book_id: f.int() },
  { table: 'reviews', from: 'id', to: 'book_id' },
)
const model = defineFilter({
  fields: { id: f.int(), reviews, ...aggregates },
  sortable: names,
  paging: 'cursor',
})

export async function measureAggregateCursors(serverUrl: string): Promise<void> {
  for (const open of [openPostgresShop, openMysqlShop, openSqliteShop]) {
    const shop = await open(serverUrl)
    const source = { dialect: shop.dialect, execute: shop.execute, table: 'books' }
    const readPage = (url: string) => paginate(source, model.parse(url))
    for (const books of [2000, 20_000]) {
      await fillShop(shop, books)
      console.log(`\nThe first and second page of ${books} books, ${shop.name}`)
      for (const terms of TERMS) {
        const url = `sort=${names.slice(0, terms)}`
        const { nextCursor } = await readPage(url)
        ok(nextCursor)
        const [first = 0, second = 0] = await timeBriefly([
          () => readPage(url),
          () => readPage(`${url}&cursor=${nextCursor}`),
        ])
        if (second / first > MAX_RATIO) process.exitCode = 1
        console.log(
          `  ${String(terms).padStart(2)} aggregates  ${first.toFixed(0)} and ${second.toFixed(0)} ms, ${(second / first).toFixed(2)}×`,
        )
      }
    }
    await shop.close()
  }
}
