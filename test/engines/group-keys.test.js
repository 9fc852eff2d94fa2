import { defineFilter, f } from 'lhs-brackets'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'

const TIMES = ['09:30:00', '09:30:00.25', '09:30:00.251', '09:30:01.123456', '23:59:59.999']
const books = TIMES.map((time, index) => ({
  id: index + 1,
  title: 'Emma',
  status: 'draft',
  release_time: time,
  created_at: '2024-01-01T00:00:00.000000Z',
}))
const model = defineFilter({
  fields: { id: f.int({ max: 2 }), releaseTime: f.time().nullable().column('release_time') },
}).summary({ groupBy: ['id', 'releaseTime'] })

describe.each(useAdapters({ books }))('$name', (adapter) => {
  test.each(['releaseTime', 'id'])('each key of %s selects its row', async (groupBy) => {
    const { groups } = await adapter.summarize(model.parse({ groupBy }))
    const selected = []
    for (const { key } of groups) selected.push(await adapter.select(model.parseInput({ inGroup: key })))
    expect(selected).toEqual([[1], [2], [3], [4], [5]])
  })
})

test.each([
  [{ min: 0, max: 2 }, 2 ** 15 - 1],
  [{}, 2 ** 31 - 1],
  [{ max: 2 ** 32 }, Number.MAX_SAFE_INTEGER],
])('no key of f.int(%j) is too large for its column', (bounds, largest) => {
  const counts = defineFilter({ fields: { id: f.int(bounds) } }).summary({ groupBy: ['id'] })
  expect([largest, largest + 1].map((id) => counts.safeParse({ inGroup: { id } }).success)).toEqual([
    true,
    false,
  ])
})
