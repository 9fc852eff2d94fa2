import { defineFilter, f } from 'lhs-brackets'
import { paginate } from 'lhs-brackets/memory'
import { expect, test } from 'vitest'

const UID = '550e8400-e29b-41d4-a716-446655440000'
const BYTES = Buffer.from(UID.replaceAll('-', ''), 'hex')

/** The positions of the values that a query selects, in its order. */
function select(field, values, query) {
  const options = { sortable: ['v'], searchable: ['v'] }
  const model = defineFilter({ fields: { v: field }, ...(/sort|q=/.test(query) && options) })
  return paginate(
    values.map((v, at) => ({ v, at })),
    model.parse(query),
  ).data.map(({ at }) => at)
}

test.each([
  [
    'NaN is the greatest number',
    f.float(),
    [3, Number.NaN, 1, null, Infinity, 2, Number.NaN],
    'sort=v',
    [2, 5, 0, 4, 1, 6, 3],
  ],
  ['also downward', f.float(), [3, Number.NaN, 1, null], 'sort=-v', [3, 1, 0, 2]],
  ['and among decimals', f.decimal(), ['3', 'NaN', '1', '2'], 'v[gt]=1&sort=v', [3, 0, 1]],
  [
    'a timestamp may be infinite',
    f.datetime(),
    ['infinity', Infinity, '-infinity', '2020-01-01'],
    'v[gt]=2021-01-01',
    [0, 1],
  ],
  ['and so may a date', f.date(), ['infinity', -Infinity, '2020-01-01'], 'v[lt]=2021-01-01&sort=v', [1, 2]],
  [
    'an array of enums may be text',
    f.array(f.enum(['a', 'b "c"', 'NULL'])),
    ['{a,NULL}', '{"b \\"c\\""}', '{}', '{"NULL"}'],
    'v[hasAny]=b "c",NULL',
    [1, 3],
  ],
  ['which may be empty', f.array(f.enum(['a'])), ['{a}', '{}'], 'v[isEmpty]=true', [1]],
  ['İ is an i', f.string(), ['İzmir', 'Izmir', 'ızmir'], 'q=izmir', [0, 1]],
  ['in a search too', f.string(), ['izmir', 'x'], 'q=İZMİR', [0]],
  ['and in an enum', f.enum(['İzmir', 'Bursa']), ['İzmir', 'Bursa'], 'q=izmir', [0]],
  [
    'seconds come in any form',
    f.datetime({ stored: 'seconds' }),
    [60, '60', 60n, new Date(60_000), '1970-01-01T00:01Z', 60_000],
    'v=1970-01-01T00:01Z',
    [0, 1, 2, 3, 4],
  ],
  [
    'and so do bytes',
    f.uuid({ stored: 'binary' }),
    [BYTES, BYTES.toJSON(), [...BYTES], UID, Buffer.alloc(16)],
    `v=${UID}`,
    [0, 1, 2, 3],
  ],
  [
    'labels may be numbers',
    f.enum(['new', 'done'], { stored: { new: 1, done: 0 } }),
    [0, 1, 'done'],
    'sort=v',
    [1, 0, 2],
  ],
])('%s', (_, field, values, query, positions) => {
  expect(select(field, values, query)).toEqual(positions)
})

test.each([
  [() => f.float({ stored: 'half' }), "must be 'single'"],
  [() => f.enum(['a'], { stored: { b: 'B' } }), '"b" in "stored"'],
  [() => f.enum(['a', 'b'], { stored: { a: 'b' } }), 'the same label'],
  [() => f.one({}, { table: 't', from: ['a', 'b'], to: 'a' }), 'pair its columns'],
  [
    () => f.many({}, { table: 't', from: 'a', to: ['a', 'b'], through: { table: 'j', from: 'a', to: 'b' } }),
    'pair its columns',
  ],
  [() => defineFilter({ fields: { a: f.int() }, key: ['a', 'b'] }), '"b" in "key"'],
])('a model that cannot work throws: %#', (define, message) => {
  expect(define).toThrow(message)
})
