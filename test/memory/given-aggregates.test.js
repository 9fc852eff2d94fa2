import { defineFilter, f } from 'lhs-brackets'
import { list } from 'lhs-brackets/memory'
import { expect, test } from 'vitest'

const grade = () => f.enum(['low', 'high'])
const model = defineFilter({
  fields: {
    id: f.int(),
    reviews: f.many({ stars: f.int(), grade: grade(), at: f.datetime({ stored: 'seconds' }) }),
    reviewCount: f.int().aggregate('count', 'reviews'),
    average: f.decimal().aggregate('avg', 'reviews.stars'),
    best: grade().aggregate('max', 'reviews.grade'),
    latest: f.datetime({ stored: 'seconds' }).aggregate('max', 'reviews.at'),
  },
  sortable: ['reviewCount', 'best', 'reviews.count'],
  select: { fields: ['id', 'reviewCount', 'average', 'best', 'latest'] },
})

const review = (stars, grade, at) => ({ stars, grade, at })
const books = [
  { id: 1, reviews: [review(5, 'high', 1_700_000_000), review(2, 'low', 0)] },
  { id: 2, reviews: [] },
  { id: 3, reviews: [review(1, 'low', 86_400)] },
]
const listed = list(books, model.parse('')).data

test.each([
  ['reviewCount=0', [2]],
  ['average[gt]=3', [1]],
  ['best=low', [3]],
  ['best[null]=true', [2]],
  ['latest=1970', [3]],
  ['sort=reviewCount', [2, 3, 1]],
  ['sort=best', [3, 1, 2]],
])('rows that have an aggregate but not its relation answer %s', (query, ids) => {
  const { data } = list(listed, model.parse(query))
  expect(data.map(({ id }) => id)).toEqual(ids)
  expect(data).toEqual(list(books, model.parse(query)).data)
})

test('related rows that are loaded decide the value', () => {
  const stale = [{ id: 1, reviewCount: 9, reviews: [] }]
  expect(list(stale, model.parse('fields=reviewCount')).data).toEqual([{ reviewCount: 0 }])
})

test("a row's own `count` is not the count of a relation", () => {
  const counted = [1, 2].map((id) => ({ id, count: -id }))
  expect(list(counted, model.parse('sort=reviews.count&fields=id')).data).toEqual([{ id: 1 }, { id: 2 }])
})
