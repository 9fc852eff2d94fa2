import fc from 'fast-check'
import { instant, pick, toText, VALUES } from './random-values.js'

const maybe = (value) => fc.option(value, { freq: 4 })
const text = VALUES.string
/** A boolean in a column of numbers. */
const numericBoolean = fc.oneof(VALUES.boolean, pick(false, 2, -1))

/** What a client may name in a record, and a careless adapter would read otherwise. */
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
  '😀',
  '{a,b}',
]

const asJson = (value) =>
  value.map((item) => (typeof item === 'number' ? toText(item) : JSON.stringify(item)))
const listOf = (item) => fc.array(item, { maxLength: 3 }).map((items) => `[${items}]`)
const scalar = fc.oneof(
  ...['string', 'enum', 'number', 'boolean'].map((type) => asJson(VALUES[`json ${type}`])),
)
// Memory parses text, so it would read a root string that holds an array as that array.
const junk = fc.oneof(
  scalar.filter((json) => !json.startsWith('"[')),
  pick('null', '{}', '{"a":1}', '[7]', '[["a"]]', '7.0', '1e400'),
  listOf(scalar),
)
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

export function randomTables(seed, { decimal = 'decimal', engine = 'postgres' } = {}) {
  const rows = sampler(seed)
  const authors = rows(8, { name: text, country: maybe(text), mentor_id: maybe(id(8)) })
  const books = rows(48, {
    isbn: maybe(VALUES.uuid),
    title: text,
    subtitle: maybe(text),
    status: VALUES.status,
    format: maybe(VALUES.format),
    price: maybe(VALUES[decimal]),
    rating: maybe(VALUES.float),
    sales: maybe(VALUES.bigint),
    in_stock: maybe(engine === 'postgres' ? VALUES.boolean : numericBoolean),
    release_date: maybe(VALUES.date),
    release_time: maybe(fc.oneof(VALUES.time, pick('09:30:15.5', '24:00:00'))),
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

const STRING_OR_NUMBER = /"(?:[^"\\]|\\.)*"|\d[\d.eE+-]*/g

/** MySQL rejects a number that overflows a double, and may store a long or extreme one with another last digit. */
function toMysqlToken(token) {
  if (token.startsWith('"') || ['0.30000000000000004', '7.0'].includes(token)) return token
  const number = Number(token)
  if (number === 0 || (/^\d+$/.test(token) && number < 2 ** 63)) return token
  return String(Number(Math.min(Math.max(number, 1e-9), 1e21).toPrecision(12)))
}

function storableOn(engine, json) {
  if (engine === 'mysql') return json.map((text) => text.replace(STRING_OR_NUMBER, toMysqlToken))
  return engine === 'sqlite' ? fc.oneof({ weight: 9, arbitrary: json }, pick('', '{"color":', 'red')) : json
}

/** Rows of the untidy schema. Only Postgres can hold NaN, and only SQLite text that is no JSON. */
export function randomDepot(seed, engine) {
  const withNaN = engine === 'postgres'
  const json = (text) => fc.option(storableOn(engine, text), { freq: 9 })
  const rows = sampler(seed)
  const padded = VALUES.padded.map((value) => value.replace(/ +$/, ''))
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
    paid: maybe(numericBoolean),
    // `checkModel` tells seconds from milliseconds by their size, which it cannot do for the far future.
    placed: maybe(instant(pick('000')).filter((text) => text < '5000')),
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
    // Models read it either as a record or as an array.
    attrs: json(mostly(fc.oneof(recordOf('string'), listOf(leaf('string'))))),
  })
  const lines = rows(90, { org: id(3), order_no: id(13), quantity: maybe(id(2)) })
  const links = rows(60, { org: id(3), order_no: id(13), label_org: id(3), label_no: id(2) })
  return {
    clients: keyed(12, {
      name: maybe(padded),
      rating: maybe(VALUES.rating),
      vip: maybe(numericBoolean),
      meta: json(META),
    }),
    orders: orders.map((order, index) => ({ id: index + 1, ...order })),
    order_lines: lines.map((line) => ({ ...line, product: (line.id * 37) % 91 })),
    labels: keyed(6, { name: text }),
    order_labels: links.map(({ id: _, ...link }) => link),
  }
}
