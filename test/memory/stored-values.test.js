import { Decimal } from '@prisma/client/runtime/client'
import { defineFilter, f } from 'lhs-brackets'
import { applySort, paginate, toPredicate } from 'lhs-brackets/memory'
import { expect, test } from 'vitest'

const define = (field, options) => defineFilter({ fields: { v: field.nullable() }, ...options })

test.each([
  [
    f.decimal(),
    'v=9.5',
    ['9.50', 9.5, new Decimal('9.5')],
    ['9.500000000000000001', new Decimal('9.500000000000000001')],
  ],
  [f.decimal(), 'v[lt]=1e21', ['999999999999999999999.9'], [new Decimal('1e21'), 1e21]],
  [
    f.bigint(),
    'v[in]=7,9007199254740993',
    [7, '7', 7n, 9007199254740993n],
    [9007199254740992n, '9007199254740992'],
  ],
  [f.int(), 'v[gte]=10', [10, '10', 10n], [9, '9']],
  [f.boolean(), 'v=true', [true, 1], [false, 0]],
  [f.enum({ 1: 'High', High: 1 }), 'v=high', [1, '1'], [0]],
  [f.uuid(), 'v=550e8400-e29b-41d4-a716-446655440000', ['550E8400-E29B-41D4-A716-446655440000'], ['']],
  [
    f.date(),
    'v=2024-01-31',
    [
      '2024-01-31',
      new Date(2024, 0, 31),
      new Date('2024-01-31'),
      '2024-01-31T00:00:00.000Z',
      new Date(2024, 0, 31).toJSON(),
    ],
    ['2024-02-01', new Date(2024, 0, 30), new Date('2024-02-01')],
  ],
  [f.time(), 'v=09:30', ['09:30:00', '09:30', new Date('1970-01-01T09:30Z')], ['09:30:00.5']],
  [
    f.datetime(),
    'v=2024-01-31T10:00:00.123Z',
    [new Date('2024-01-31T10:00:00.123Z'), '2024-01-31 10:00:00.123456', '2024-01-31 11:00:00.1239+01'],
    ['2024-01-31T10:00:00.124Z'],
  ],
  [f.string(), 'v[gt]=～', ['😀'], ['～', 'z']],
  [f.string(), 'v[icontains]=.É', ['a.é'], ['aé']],
  [f.array(f.decimal()), 'v[hasAll]=1,2', [['1.0', 2, null]], [[1], []]],
])('reads each form that a driver gives (%#)', (field, query, matching, others) => {
  const matches = toPredicate(define(field).parse(query))
  expect([...matching, ...others, null, undefined].filter((v) => matches({ v }))).toEqual(matching)
})

test('a missing property or relation is null', () => {
  const model = defineFilter({
    fields: { v: f.int().nullable(), one: f.one({ n: f.int() }).nullable(), many: f.many({ n: f.int() }) },
  })
  expect(toPredicate(model.parse('v[null]=true&one.n[ne]=1&many[isEmpty]=true'))({})).toBe(true)
  const strict = defineFilter({ fields: { v: f.int(), one: f.one({ n: f.int() }) } })
  expect(toPredicate(strict.parse('v[ne]=1&one[null]=true'))({})).toBe(true)
})

test('sorting leaves the array as it was, and keeps ties in their order', () => {
  const rows = Object.freeze([{ v: '10' }, {}, { v: 9, first: true }, { v: '9.0' }])
  const model = define(f.decimal(), { sortable: ['v'] })
  expect(applySort(rows, model.parse('sort=v'))).toEqual([rows[2], rows[3], rows[0], rows[1]])
  expect(paginate(rows, model.parse('sort=-v&limit=2'))).toEqual({
    data: [{}, rows[0]],
    total: 4,
    page: 1,
    pageSize: 2,
    pageCount: 2,
  })
})
