// What each further word adds to a search of four fields, three of which are in relations.
import { strictEqual } from 'node:assert/strict'
import { defineFilter, f } from 'lhs-brackets'
import { paginate } from 'lhs-brackets/sql'
import { timeBriefly } from './million.js'
import { fillShop, openPostgresShop, WORDS } from './small-shop.js'

const MAX_RATIO = 2

const model = defineFilter({
  fields: {
    id: f.int(),
    title: f.string(),
    author: f.one({ name: f.string() }, { table: 'authors', from: 'author_id', to: 'id' }),
    reviews: f.many({ body: f.string() }, { table: 'reviews', from: 'id', to: 'book_id' }),
    genres: f.many({ name: f.string() }, { table: 'genres', from: 'id', to: 'book_id' }),
  },
  searchable: ['title', 'author.name', 'reviews.body', 'genres.name'],
})

export async function measureSearchWords(serverUrl: string): Promise<void> {
  const shop = await openPostgresShop(serverUrl)
  const source = { dialect: shop.dialect, execute: shop.execute, table: 'books' }
  for (const books of [2000, 20_000]) {
    for (const indexesLinks of [true, false]) {
      await fillShop(shop, books, indexesLinks)
      const times = await timeBriefly(
        WORDS.map((_, index) => async () => {
          const { total } = await paginate(source, model.parse({ q: WORDS.slice(0, index + 1).join(' ') }))
          strictEqual(total, books / 2)
        }),
      )
      const ratio = Math.max(...times.slice(1).map((time, index) => time / (times[index] ?? 0)))
      if (ratio > MAX_RATIO) process.exitCode = 1
      console.log(`\n1 to 10 words on ${books} books, links ${indexesLinks ? 'indexed' : 'not indexed'}`)
      console.log(
        `  ${times.map((time) => time.toFixed(0)).join(', ')} ms, at most ${ratio.toFixed(2)}× for a word`,
      )
    }
  }
  await shop.close()
}
