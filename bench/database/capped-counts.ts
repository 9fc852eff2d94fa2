// A page with a capped count, beside the same page with no count. It should take at most three times as long.
import { deepStrictEqual } from 'node:assert/strict'
import { defineFilter, type FilterRequest, f } from 'lhs-brackets'
import { time } from './million.js'
import { ADAPTERS } from './pages.js'

const options = {
  fields: { id: f.int(), status: f.string(), price: f.decimal().nullable() },
  sortable: ['price'],
} as const
const uncounted = defineFilter({ ...options, paging: 'uncounted' })
const capped = defineFilter({ ...options, count: { upTo: 1000 } })

const URLS = ['page=1', 'status=published', 'price[gte]=500&sort=price']

export async function raceCappedCounts(): Promise<void> {
  for (const url of URLS) {
    console.log(`\na count up to 1000, against no count: ${url}`)
    for (const [adapter, load] of Object.entries(ADAPTERS)) {
      const loadUncounted = () => load(uncounted.parse(url) as FilterRequest)
      const loadCapped = () => load(capped.parse(url) as FilterRequest)
      const expected = { ...(await loadUncounted()), total: 1000, totalIsExact: false, pageCount: 50 }
      deepStrictEqual(await loadCapped(), expected)
      const [without = 0, withCount = 0] = await time([loadUncounted, loadCapped])
      console.log(`  ${adapter} ${(withCount / without).toFixed(2)}× (uncounted ${without.toFixed(2)} ms)`)
    }
  }
}
