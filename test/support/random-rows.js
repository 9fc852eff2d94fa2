import fc from 'fast-check'
import { RATINGS } from './depot-schema.js'

// Few values, so that rows tie and filters hit.
const pick = (...values) => fc.constantFrom(...values)

const maybe = (value) => fc.option(value, { freq: 4 })
const LETTERS = [
  'a',
  'A',
  'b',
  'B',
  '%',
  '_',
  '\\',
  '!',
  '*',
  '?',
  '[',
  ' ',
  ',',
  '"',
  "'",
  '+',
  '&',
  '日',
  '～',
  '😀',
]
const text = fc.oneof(
  fc.string({ unit: pick(...LETTERS), maxLength: 3 }),
  fc.string({ unit: pick('a', 'A', 'b'), maxLength: 3 }),
)

// London's clocks change on the first two days, and São Paulo's at midnight on the next two.
export const DAYS = ['2024-03-31', '2024-10-27', '2018-11-04', '2018-02-18', '2024-02-29', '1969-12-31']
const NEIGHBOURS = [
  '2024-03-30',
  '2024-04-01',
  '2024-10-26',
  '2018-11-03',
  '2018-02-17',
  '2018-11-05',
  '1970-01-01',
]
const day = pick(...DAYS, ...NEIGHBOURS)
const clock = pick(
  '00:00:00',
  '00:59:59',
  '01:00:00',
  '01:59:59',
  '02:00:00',
  '02:59:59',
  '03:00:00',
  '22:59:59',
  '23:00:00',
  '23:59:59',
)
const instant = (fractions) => fc.tuple(day, clock, fractions).map(([d, c, f]) => `${d}T${c}.${f}Z`)

export const VALUES = {
  string: text,
  boolean: fc.boolean(),
  int: fc.integer({ min: 0, max: 8 }),
  bigint: pick(
    '0',
    '-5',
    '7',
    '9007199254740992',
    '9007199254740993',
    '9223372036854775807',
    '-9223372036854775808',
  ),
  float: pick(0, -1.5, 0.1, 0.30000000000000004, 4.5, 1e21, 1e-7),
  decimal: pick('0.00', '-0.01', '9.50', '9.99', '10.00', '100.10', '1234567890123.45'),
  uuid: pick('550e8400-e29b-41d4-a716-446655440000', '6ba7b810-9dad-11d1-80b4-00c04fd430c8'),
  status: pick('draft', 'published', 'archived'),
  format: pick('paperback', 'hardcover', 'ebook'),
  date: day,
  time: pick('00:00:00', '09:30:00', '09:30:15', '23:59:59'),
  datetime: instant(pick('000000', '000001', '100000', '123000', '123456', '124000', '999999')),
  tag: pick('a', 'A', 'b,c', '', '"', 'NULL', '\\', '{}'),
  padded: fc.string({ unit: pick('a', 'A', 'b', ' ', '%'), maxLength: 3 }),
  single: pick(0, -1.5, 0.1, 4.1, 9.8, 1e18, 1e-7),
  rating: pick(...RATINGS),
  level: pick(0, 1, 2),
  'json string': fc.oneof(
    fc.string({ unit: pick('a', 'A', ' ', '%', '"', '\\', '日', '😀'), maxLength: 2 }),
    pick('7', 'true', 'null', 'a'),
  ),
  'json enum': pick('new', 'used'),
  'json number': pick(0, 1, 7, -1.5, 0.1, 0.1 + 0.2, 0.3, 1e21, 1e300, 2 ** 53, 2 ** 60),
  'json boolean': fc.boolean(),
}

/** What a client may name in a record, and a careless back end would read otherwise. */
export const RECORD_KEYS = [
  'a',
  'A',
  ' a',
  'a.b',
  '$',
  '*',
  '0',
  '-1',
  '__proto__',
  'length',
  'or',
  'a"b',
  "'",
  '\\',
  'é',
]

const asJson = (value) => value.map((item) => JSON.stringify(item))
const listOf = (item) => fc.array(item, { maxLength: 3 }).map((items) => `[${items}]`)
const scalar = fc.oneof(
  ...['string', 'enum', 'number', 'boolean'].map((type) => asJson(VALUES[`json ${type}`])),
)
const junk = fc.oneof(scalar, pick('null', '{}', '{"a":1}', '[7]', '[["a"]]', '7.0', '1e400'), listOf(scalar))
const mostly = (json) => fc.oneof({ weight: 3, arbitrary: json }, junk)
const objectOf = (members) =>
  fc
    .tuple(...members.map(([key, json]) => maybe(json.map((text) => `${JSON.stringify(key)}:${text}`))))
    .map((pairs) => `{${pairs.filter(Boolean)}}`)
const leaf = (type) => mostly(asJson(VALUES[`json ${type}`]))
const recordOf = (type) => objectOf(RECORD_KEYS.map((key) => [key, leaf(type)]))

/** The text of untidy JSON. */
const META = mostly(
  objectOf([
    ['color', leaf('string')],
    ['state', leaf('enum')],
    ['gift', leaf('boolean')],
    ['size', mostly(objectOf([['width', leaf('number')]]))],
    ['labels', mostly(listOf(leaf('string')))],
    ['codes', mostly(listOf(leaf('number')))],
    ['counts', mostly(recordOf('number'))],
  ]),
)

const id = (max) => fc.integer({ min: 1, max })
const sampler = (seed) => (count, columns) =>
  fc.sample(fc.record(columns), { seed, numRuns: count }).map((row, index) => ({ id: index + 1, ...row }))

export function randomTables(seed) {
  const rows = sampler(seed)
  const authors = rows(8, { name: text, country: maybe(text), mentor_id: maybe(id(8)) })
  const books = rows(48, {
    isbn: maybe(VALUES.uuid),
    title: text,
    subtitle: maybe(text),
    status: VALUES.status,
    format: maybe(VALUES.format),
    price: maybe(VALUES.decimal),
    rating: maybe(VALUES.float),
    sales: maybe(VALUES.bigint),
    in_stock: maybe(VALUES.boolean),
    release_date: maybe(VALUES.date),
    release_time: maybe(fc.oneof(VALUES.time, pick('09:30:15.5'))),
    created_at: VALUES.datetime,
    updated_at: maybe(VALUES.datetime),
    tags: maybe(fc.array(VALUES.tag, { maxLength: 3 })),
    author_id: maybe(id(8)),
  })
  const reviews = rows(60, { book_id: id(40), stars: maybe(VALUES.int), verified: VALUES.boolean })
  const genres = rows(5, { name: text })
  const links = fc.uniqueArray(fc.record({ A: id(40), B: id(5) }), {
    minLength: 50,
    selector: ({ A, B }) => `${A} ${B}`,
  })
  return { authors, books, reviews, genres, _BookToGenre: fc.sample(links, { seed, numRuns: 1 })[0] }
}

/** Rows of the untidy schema. Only Postgres can hold NaN, and only SQLite text that is no JSON. */
export function randomDepot(seed, engine) {
  const withNaN = engine === 'postgres'
  const json = (text) =>
    fc.option(
      engine === 'sqlite' ? fc.oneof({ weight: 9, arbitrary: text }, pick('', '{"color":', 'red')) : text,
      { freq: 9 },
    )
  const rows = sampler(seed)
  const padded = VALUES.padded.map((value) => value.trimEnd())
  const list = (item) => maybe(fc.array(item, { maxLength: 2 }))
  // Three tenants use the same numbers.
  const keyed = (count, columns) =>
    rows(count, columns).map(({ id, ...row }) => ({ org: 1 + ((id - 1) % 3), no: Math.ceil(id / 3), ...row }))

  const orders = keyed(48, {
    // Client 5 does not exist.
    client_no: maybe(id(5)),
    region: maybe(text),
    rating: maybe(VALUES.rating),
    level: maybe(VALUES.level),
    paid: maybe(VALUES.boolean),
    placed: maybe(instant(pick('000'))),
    shipped: maybe(instant(pick('000', '123', '124', '999'))),
    weight: maybe(VALUES.single),
    score: maybe(withNaN ? fc.oneof(VALUES.float, pick(Number.NaN, Infinity, -Infinity)) : VALUES.float),
    code: maybe(padded),
    uid: maybe(VALUES.uuid),
    ratings: list(VALUES.rating),
    flags: list(VALUES.boolean),
    weights: list(VALUES.single),
    codes: list(padded),
    uids: list(VALUES.uuid),
    serials: list(VALUES.bigint),
    meta: json(META),
    attrs: json(mostly(recordOf('string'))),
  })
  const lines = rows(90, { org: id(3), order_no: id(13), quantity: maybe(id(2)) })
  const links = rows(60, { org: id(3), order_no: id(13), label_org: id(3), label_no: id(2) })
  return {
    clients: keyed(12, {
      name: maybe(padded),
      rating: maybe(VALUES.rating),
      vip: maybe(VALUES.boolean),
      meta: json(META),
    }),
    orders: orders.map((order, index) => ({ id: index + 1, ...order })),
    order_lines: lines.map((line) => ({ ...line, product: (line.id * 37) % 91 })),
    labels: keyed(6, { name: text }),
    order_labels: links.map(({ id: _, ...link }) => link),
  }
}
