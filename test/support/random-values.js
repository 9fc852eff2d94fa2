import fc from 'fast-check'
import { RATINGS } from './depot-schema.js'
import { SEED } from './seeded.js'

// Each type has a pool of hand-picked edge cases and of values generated from `SEED`. Rows and filters draw from
// the same small pools, so that rows tie and filters hit. Filters also get neighbours of those values, and new ones.

export const pick = (...values) => fc.constantFrom(...values)

const weighted = (...pairs) => fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })))
const evenly = (min, max) => fc.noBias(fc.integer({ min, max }))
const digits = (length) => fc.string({ unit: evenly(0, 9).map(String), minLength: length, maxLength: length })
const sign = pick('', '', '-')
const pad = (number) => String(number).padStart(2, '0')

const generate = (arbitrary, count) => fc.sample(fc.noBias(arbitrary), { seed: SEED, numRuns: count })
const pool = (edges, arbitrary, count = 6) => fc.oneof(edges, pick(...generate(arbitrary, count)))

/** Mostly stored values, often their neighbours, and sometimes others. */
const around = (stored, neighboursOf, ...others) =>
  weighted([6, stored], [2, stored.chain((value) => pick(...neighboursOf(value)))], [2, fc.oneof(...others)])

// Text. No letter outside ASCII has a case, because the engines differ on folding those.

const SYMBOLS = [...'%_\\!*?[ ,"\'+&']
const RARE_SYMBOLS = [...']^$.|(){}-#=;:/`<~@01\t\n']
// A combining accent, a joiner, a no-break space, both sides of the surrogates, and the last code point.
const UNICODE = [...'日～😀😁𠮷\u0301\u200d\u00a0\ud7ff\ue000\ufffd\u{10ffff}']
const letter = pick('a', 'A', 'b', 'B')
const character = weighted(
  [3, letter],
  [3, pick(...SYMBOLS)],
  [2, pick(...RARE_SYMBOLS)],
  [3, pick(...UNICODE)],
)
const textOf = (unit, maxLength, minLength = 0) => fc.string({ unit, minLength, maxLength })
const longText = textOf(character, 10, 3)

const string = weighted(
  [2, textOf(pick('a', 'A', 'b'), 3)],
  [1, textOf(character, 3)],
  [
    2,
    pool(pick('a\u0301', 'a\\', '\\%', '%_', '[a]', "''", '""', 'a ', 'null', '%41', '$1', '😀a'), longText),
  ],
)

function nearText(text) {
  const characters = [...text]
  const parts = [characters.slice(1), characters.slice(0, -1), characters.slice(1, -1)]
  return [...parts.map((part) => part.join('')), text.toUpperCase(), `${text} `, text.replace(/[%_*?]/g, 'a')]
}

// Numbers

const scientific = (length, minExponent, maxExponent) =>
  fc
    .tuple(sign, evenly(1, 9), digits(length - 1), evenly(minExponent, maxExponent))
    .map(([sign, first, rest, exponent]) => Number(`${sign}${first}.${rest}e${exponent}`))

// Past 2^63 Prisma may round a float to 16 digits, so those have 15.
const anyFloat = fc.oneof(scientific(17, -3, 3), scientific(17, -30, 17), scientific(15, -300, 300))

function nearFloat(number) {
  if (number === 0) return [0, -0, Number.MIN_VALUE]
  const rounded = [14, 15, 16].map((length) => Number(number.toPrecision(length)))
  if (Math.abs(number) >= 2 ** 63) return [rounded[0], -number]
  const [bits] = new BigInt64Array(Float64Array.of(number).buffer)
  return [...rounded, ...new Float64Array(BigInt64Array.of(bits - 1n, bits + 1n).buffer)]
}

// MariaDB shows six digits of a four-byte float.
const anySingle = fc.oneof(scientific(6, -2, 5), scientific(6, -30, 17))

const [MIN_INT, MAX_INT] = [-(2 ** 31), 2 ** 31 - 1]
const anyInt = evenly(MIN_INT, MAX_INT)
const nearInt = (number) => [Math.max(number - 1, MIN_INT), Math.min(number + 1, MAX_INT)]

const anyBigint = pick(33, 54, 58, 64).chain((bits) =>
  fc.noBias(fc.bigInt(-(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n)).map(String),
)
const nearBigint = (text) =>
  [BigInt(text) - 1n, BigInt(text) + 1n, BigInt(Number(text))]
    .filter((number) => number === BigInt.asIntN(64, number))
    .map(String)

const decimalOf = (minDigits, maxDigits) =>
  fc
    .tuple(sign, evenly(1, 9), evenly(minDigits - 3, maxDigits - 3).chain(digits), digits(2))
    .map(([sign, first, rest, cents]) => `${sign}${first}${rest}.${cents}`)
const nearDecimal = (text) => [
  text.replace(/\.?0+$/, ''),
  `${text}00`,
  text.replace(/\d$/, (last) => last ^ 1),
]

// Dates and times

// London's clocks change on the first two days, and São Paulo's at midnight on the next two.
const CLOCK_CHANGES = ['2024-03-31', '2024-10-27', '2018-11-04', '2018-02-18']
// Leap days, days in a week of another year, the epoch, the end of 32-bit time, and the ends of the range.
const CALENDAR_EDGES = [
  '2024-02-29',
  '1900-02-28',
  '2024-12-30',
  '2021-01-03',
  '1969-12-31',
  '1970-01-01',
  '2038-01-19',
  '1000-01-01',
  '1582-10-10',
  '9999-12-31',
]

const addDays = (day, count) => new Date(Date.parse(day) + count * 86_400_000).toISOString().slice(0, 10)
const adjacentDays = (day) => [addDays(day, -1), addDays(day, 1)].filter((other) => /^\d/.test(other))
const anyDay = fc
  .oneof(evenly(-40_000, 40_000), evenly(-350_000, 2_900_000))
  .map((n) => addDays('1970-01-01', n))
const day = weighted(
  [2, pick(...CLOCK_CHANGES)],
  [1, pick(...CLOCK_CHANGES.flatMap(adjacentDays))],
  [2, pool(pick(...CALENDAR_EDGES), anyDay, 4)],
)
const nearDay = (day) => [...adjacentDays(day), day.slice(0, 7), day.slice(0, 4)]
const period = pick(
  '2024',
  '2018',
  '1969',
  '9999',
  '2024-03',
  '2024-10',
  '2018-02',
  '2024-Q1',
  '2018-Q4',
  '2024-W13',
  '2018-W44',
  '1970-W01',
  '2020-W53',
  '2025-W01',
)

const anyTime = fc.tuple(evenly(0, 23), evenly(0, 59), evenly(0, 59)).map((parts) => parts.map(pad).join(':'))
const nearTime = (time) =>
  [-1000, 1000].map((ms) => new Date(Date.parse(`2000-01-01T${time}Z`) + ms).toISOString().slice(11, 19))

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
  ...generate(anyTime, 3),
)
const second = fc.tuple(day, clock).map((parts) => parts.join('T'))
const sharedSecond = weighted([2, pick(...generate(second, 10))], [1, second])

/** Instants in UTC, whose fractions of a second come from `fractions`. */
export const instant = (fractions) => fc.tuple(sharedSecond, fractions).map((parts) => `${parts.join('.')}Z`)

const nearInstant = (text) =>
  [-1, 0, 1]
    .map((ms) => new Date(Date.parse(text) + ms).toISOString())
    .concat(`${text.slice(0, 19)}.000Z`)
    .filter((other) => /^\d/.test(other))

const anyUuid = fc.uuid()
const nearUuid = (uuid) => [uuid.replace(/.$/, (last) => (last === '0' ? '1' : '0'))]

const decimal = pool(
  pick('0.00', '-0.01', '9.50', '9.99', '10.00', '100.10', '1234567890123.45'),
  decimalOf(3, 15),
)

/** What rows hold, by type. */
export const VALUES = {
  string,
  boolean: fc.boolean(),
  int: weighted([5, fc.integer({ min: 0, max: 8 })], [1, pool(pick(-1, MIN_INT, MAX_INT), anyInt, 2)]),
  bigint: pool(
    pick(
      '0',
      '-5',
      '7',
      '9007199254740992',
      '9007199254740993',
      '9223372036854775807',
      '-9223372036854775808',
    ),
    anyBigint,
  ),
  float: pool(pick(0, -0, -1.5, 0.1, 0.1 + 0.2, 1 / 3, 4.5, 3e9, 2 ** 53 + 2, 1e21, 1e-7), anyFloat),
  decimal,
  // SQLite holds a decimal as a double, so these are for the other engines.
  'long decimal': fc.oneof(
    decimal,
    pool(pick('9007199254740992.00', '9007199254740993.00', '99999999999999999999.99'), decimalOf(17, 22)),
  ),
  uuid: pool(
    pick(
      '550e8400-e29b-41d4-a716-446655440000',
      '00000000-0000-0000-0000-000000000000',
      'ffffffff-ffff-ffff-ffff-ffffffffffff',
    ),
    anyUuid,
    3,
  ),
  status: pick('draft', 'published', 'archived'),
  format: pick('paperback', 'hardcover', 'ebook'),
  date: day,
  time: pool(pick('00:00:00', '09:30:00', '09:30:15', '12:00:00', '23:59:59'), anyTime, 4),
  datetime: instant(
    pick(
      '000000',
      '000001',
      '100000',
      '123000',
      '123456',
      '124000',
      '999500',
      '999999',
      ...generate(digits(6), 2),
    ),
  ),
  tag: weighted(
    [3, pick('a', 'A', 'b,c', '', '"', 'NULL', '\\', '{}')],
    [1, pick(' a', ...generate(longText, 3))],
  ),
  padded: weighted(
    [3, textOf(pick('a', 'A', 'b', ' ', '%'), 3)],
    [1, pick(...generate(textOf(character, 6, 2), 4))],
  ),
  single: pool(pick(0, -0, -1.5, 0.1, 4.1, 9.8, 3e9, 1e18, 1e-7), anySingle, 4),
  rating: pick(...RATINGS),
  level: pick(0, 1, 2),
  'json string': weighted(
    [2, textOf(pick('a', 'A', ' ', '%', '"', '\\', '日', '😀'), 2)],
    [3, pool(pick('7', 'true', 'null', 'a', '\\u0061', '["a"]', '2024-01-01'), longText, 4)],
  ),
  'json enum': pick('new', 'used'),
  'json number': pool(pick(0, -0, 1, 7, -1.5, 0.1, 0.1 + 0.2, 0.3, 1e21, 1e300, 2 ** 53, 2 ** 60), anyFloat),
  'json boolean': fc.boolean(),
}

const otherDecimals = fc.oneof(pick('9.5', '10', '9.995', '-0', '0.001'), decimalOf(3, 15))

/** What filters ask for, by type. */
export const FILTER_VALUES = {
  ...VALUES,
  string: around(string, nearText, character),
  int: around(VALUES.int, nearInt, fc.nat(8), pick(MIN_INT, MAX_INT, 40000), anyInt),
  bigint: around(VALUES.bigint, nearBigint, anyBigint),
  float: around(VALUES.float, nearFloat, pick(1e300, -1e-300, 0.3, 2 ** 31), anyFloat),
  decimal: around(decimal, nearDecimal, otherDecimals),
  'long decimal': around(
    VALUES['long decimal'],
    (text) => [...nearDecimal(text), `${text}0001`],
    otherDecimals,
  ),
  uuid: around(VALUES.uuid, nearUuid, anyUuid),
  date: around(day, nearDay, period, pick('0001-01-01', '0099-06-01', '9999-12-31'), anyDay),
  time: around(VALUES.time, nearTime, anyTime, pick('24:00:00')),
  datetime: fc.oneof(
    around(day, nearDay, period, pick('0001-01-02', '9999-12-31'), anyDay),
    around(VALUES.datetime, nearInstant, period, pick('9999-12-31T23:59:59.999Z')),
  ),
  tag: around(VALUES.tag, nearText, VALUES.tag),
  padded: around(VALUES.padded, nearText, letter),
  single: around(
    VALUES.single,
    (number) => [Math.fround(number), ...nearFloat(number)],
    pick(1e40, -1e-50, 4.10000001, 4.2),
    anySingle,
  ),
  'json string': around(VALUES['json string'], nearText, character),
  'json number': around(VALUES['json number'], nearFloat, anyFloat),
}

/** Like `String`, but keeps the sign of negative zero. */
export const toText = (value) => (Object.is(value, -0) ? '-0' : String(value))
