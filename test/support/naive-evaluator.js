// What a filter means, straight from the description of the language, and slowly. It imports
// nothing from the library. `world` has the `timeZone`, and may say for which operators case is `folded`.
// Its `absent` has, for each to-one, the aggregates of a row that is absent.
import { toPeriod, toPeriodOfToday } from './naive-calendar.js'

export function holds(filter, row, world) {
  return filter.every((term) => {
    if (term.and) return term.and.every((inner) => holds(inner, row, world))
    if (term.or) return term.or.some((inner) => holds(inner, row, world))
    if (term.not) return !holds(term.not, row, world)
    if (term.field) return meets(term, typedAt(row, term.field, term), world) !== term.negated
    if (term.how === 'one')
      return holds(term.filter, row?.[term.relation] ?? world.absent?.[term.relation] ?? null, world)
    if (term.how === 'json') return holds(term.filter, objectAt(row, term.relation), world)
    const results = (row?.[term.relation] ?? []).map((child) => holds(term.filter, child, world))
    return { some: results.includes(true), every: !results.includes(false), none: !results.includes(true) }[
      term.how
    ]
  })
}

const JSON_TYPES = {
  'json string': 'string',
  'json enum': 'string',
  'json number': 'number',
  'json boolean': 'boolean',
}

const ownAt = (object, key) => (object && Object.hasOwn(object, key) ? (object[key] ?? null) : null)

export function objectAt(row, key) {
  const value = ownAt(row, key)
  return typeof value === 'object' && !Array.isArray(value) ? value : null
}

/** In JSON, what is of another type is null, and no item. */
export function typedAt(row, key, { type, isArray }) {
  const value = ownAt(row, key)
  const fits = (item) => typeof item === JSON_TYPES[type]
  if (type === 'boolean' && typeof value === 'number') return value !== 0
  if (!(type in JSON_TYPES)) return value
  if (isArray) return Array.isArray(value) ? value.map((item) => (fits(item) ? item : null)) : null
  return fits(value) ? value : null
}

function meets({ type, op, value }, stored, world) {
  if (op === 'null') return (stored === null) === value
  if (op === 'isEmpty') return ((stored ?? []).length === 0) === value
  const has = (wanted) => (stored ?? []).some((item) => item !== null && compare(type, item, wanted) === 0)
  if (op === 'has') return has(value)
  if (op === 'hasAny') return value.some(has)
  if (op === 'hasAll') return value.every(has)
  if (op === 'ne') return !meets({ type, op: 'eq', value }, stored, world)
  if (op === 'nin') return !meets({ type, op: 'in', value }, stored, world)
  if (stored === null) return false

  const against = (sent) =>
    type === 'datetime'
      ? againstSpan(stored, toPeriodOfToday(sent, world.timeZone) ?? sent, world.timeZone)
      : type === 'date'
        ? againstDays(stored, toPeriodOfToday(sent, world.timeZone) ?? sent)
        : compare(type, stored, sent)
  if (op === 'eq') return against(value) === 0
  if (op === 'in') return value.some((item) => against(item) === 0)
  if (op === 'gt') return against(value) > 0
  if (op === 'gte') return against(value) >= 0
  if (op === 'lt') return against(value) < 0
  if (op === 'lte') return against(value) <= 0
  if (op === 'between') return against(value[0]) >= 0 && against(value[1]) <= 0

  const folds = world.folded ? world.folded.includes(op) : op.startsWith('i')
  // No padded text ends in a space, so spaces count only where they could stand within it.
  const sought =
    type === 'padded' && /ieq|endsWith/.test(op) && (op === 'ieq' || unpadded(value))
      ? unpadded(value)
      : value
  const [text, part] = folds ? [stored.toLowerCase(), sought.toLowerCase()] : [stored, sought]
  if (op === 'ieq') return text === part
  return text[op.replace(/^i/, '').replace('contains', 'includes')](part)
}

export const withoutAccents = (text) =>
  [...text.normalize('NFD')].filter((letter) => letter < '\u0300' || letter > '\u036f').join('')

/** Whether a search with `accents: 'ignore'` finds a word in a text. */
export function containsIgnoringAccents(text, word, { foldsOnlyAscii }) {
  const fold = (value) =>
    withoutAccents(value).replace(foldsOnlyAscii ? /[A-Z]/g : /./gu, (letter) =>
      letter.toLowerCase().replace('ς', 'σ'),
    )
  return fold(text).includes(fold(word))
}

const RANKS = {
  format: ['paperback', 'hardcover', 'ebook'],
  rating: ['R', 'PG_13', 'G'],
  status: ['draft', 'published', 'archived'],
}

const unpadded = (text) => text.replace(/ +$/, '')

const sign = (a, b) => (a < b ? -1 : a > b ? 1 : 0)

export function compare(type, a, b) {
  if (type === 'boolean') return sign(Boolean(a), Boolean(b))
  if (type === 'stored number') return sign(Number(a), Number(b))
  if (type === 'padded') return compare('string', unpadded(a), unpadded(b))
  if (type === 'single')
    return sign(...[a, b].map((n) => (Number.isFinite(Math.fround(n)) && Math.fround(n)) || n))
  if (type === 'float' && [a, b].some(Number.isNaN)) return Number.isNaN(a) - Number.isNaN(b)
  if (type in RANKS) return RANKS[type].indexOf(a) - RANKS[type].indexOf(b)
  if (['string', 'json string', 'tag'].includes(type)) return Buffer.compare(Buffer.from(a), Buffer.from(b))
  if (type === 'millisecond') return sign(a.slice(0, 23), b.slice(0, 23))
  if (type === 'label') return sign(...[a, b].map((member) => member.replace(/^G$/, 'general')))
  if (type === 'bigint') return sign(BigInt(a), BigInt(b))
  return type?.endsWith('decimal') ? sign(inMillionths(a), inMillionths(b)) : sign(a, b)
}

export function valueAt(row, path, type) {
  const keys = path.split('.')
  if (type in JSON_TYPES) return typedAt(keys.slice(0, -1).reduce(objectAt, row), keys.at(-1), { type })
  const found = keys.reduce((at, key) => (Array.isArray(at) ? at.length : (at?.[key] ?? null)), row)
  return keys.at(-1) === 'count' ? (found ?? 0) : found
}

/** Compares rows by `{ field, type, descending }` terms. Null is the greatest value, unless `nulls` places it. */
export function inOrder(terms, nulls) {
  function byTerm({ field, type, descending, nullIsLeast }, ...pair) {
    const [a, b] = pair.map((row) => valueAt(row, field, type))
    const direction = descending ? -1 : 1
    if (a !== null && b !== null) return direction * compare(type, a, b)
    return (
      ({ last: 1, first: -1 }[nulls] ?? (nullIsLeast || nulls === 'least' ? -direction : direction)) *
      (Number(a === null) - Number(b === null))
    )
  }
  return (a, b) => terms.map((term) => byTerm(term, a, b)).find(Boolean) ?? 0
}

export function inMillionths(decimal) {
  const [whole, fraction = ''] = decimal.split('.')
  return BigInt(whole + fraction.padEnd(6, '0'))
}

const calendars = {}

/** A bare day is compared with the day on which the instant falls, and an instant by its millisecond. */
function againstSpan(stored, sent, timeZone) {
  if (sent.length > 10) return sign(stored.slice(0, 23), sent.slice(0, 23))
  calendars[timeZone] ??= new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short' })
  const day = calendars[timeZone].format(new Date(`${stored.slice(0, 23)}Z`))
  return againstDays(day.padStart(10, '0'), sent)
}

/** `sent` is a day, a week, a month, a quarter or a year. */
function againstDays(day, sent) {
  const unit = { W: 'week', Q: 'quarter' }[sent[5]]
  return sign(unit ? toPeriod(day, unit) : day.slice(0, sent.length), sent)
}

/** The scopes of the relations under `key`, by their paths from there. */
function scopesBelow(scopes, key) {
  const below = Object.entries(scopes).filter(([path]) => path.startsWith(`${key}.`))
  return Object.fromEntries(below.map(([path, filter]) => [path.slice(key.length + 1), filter]))
}

/** The related rows at `key` that are inside their scope. Their own relations are left whole. */
function relatedInScope(row, key, scopes, world) {
  const below = scopesBelow(scopes, key)
  return [row?.[key] ?? []].flat().filter((related) => passesRule(scopes[key] ?? [], related, below, world))
}

/** A copy of a row, from which every related row outside its scope has been deleted. */
export function withinScopes(row, scopes, world) {
  const copy = { ...row }
  for (const key of new Set(Object.keys(scopes).map((path) => path.split('.')[0]))) {
    const left = relatedInScope(row, key, scopes, world).map((related) =>
      withinScopes(related, scopesBelow(scopes, key), world),
    )
    copy[key] = Array.isArray(row[key]) ? left : (left[0] ?? null)
  }
  return copy
}

/**
 * Whether a row, with all its real relations, passes a `.where` rule or the rule of a scope. A condition on a
 * to-one's fields is evaluated twice: on what the scope leaves, and on the real related row. The answer that is
 * less favourable to the row counts, which is `true` under an odd number of negations.
 */
export function passesRule(filter, row, scopes, world, isNegated = false) {
  const passes = (inner) => passesRule(inner, row, scopes, world, isNegated)
  return filter.every((term) => {
    if (term.and) return term.and.every(passes)
    if (term.or) return term.or.some(passes)
    if (term.not) return !passesRule(term.not, row, scopes, world, !isNegated)
    if (term.type === 'one' || term.type === 'many') {
      const left = relatedInScope(row, term.field, scopes, world)
      return holds([term], { [term.field]: term.type === 'many' ? left : left[0] }, world)
    }
    if (term.field || term.how === 'json') return holds([term], row, world)

    const { relation, how } = term
    const left = relatedInScope(row, relation, scopes, world)
    const answerFor = (related) =>
      passesRule(term.filter, related, scopesBelow(scopes, relation), world, isNegated !== (how === 'none'))
    if (how === 'some') return left.some(answerFor)
    if (how === 'every') return left.every(answerFor)
    if (how === 'none') return !left.some(answerFor)
    const answers = [left[0] ?? null, row?.[relation] ?? null].map(answerFor)
    return isNegated ? answers.includes(true) : !answers.includes(false)
  })
}

/** The rows that a model's `.where` rule admits, as its scopes show them to a client. */
export function visibleRows(rows, where, scopes, world) {
  return rows
    .filter((row) => passesRule(where, row, scopes, world))
    .map((row) => withinScopes(row, scopes, world))
}

/** The values that a row has at a path: null behind an absent to-one, and none for an empty list. */
export function valuesAt(row, [key, ...rest], leaf) {
  if (rest.length === 0) {
    const value = typedAt(row, key, leaf)
    return leaf.isArray ? (value ?? []).filter((item) => item !== null) : [value]
  }
  const related = leaf.manys.includes(key) ? (row?.[key] ?? []) : [objectAt(row, key)]
  return related.flatMap((inner) => valuesAt(inner, rest, leaf))
}
