// The JSON that `summarize` returns, for the naive evaluator. It imports nothing from the library.
//
// A key is a leaf of naive-facets.js. A date also has a `unit`, and may have the request's bounds `from` and `to`,
// which are inclusive. A measure is `{ name, kind, leaf, where }`, and a sort term is `{ name, descending }`.
import { listBuckets, toBucket, UNITS } from './naive-calendar.js'
import { compare, inMillionths, objectAt, valuesAt } from './naive-evaluator.js'
import { compareWithNullLast, hasJsonForm, toJson } from './naive-facets.js'

export const isFloat = ({ type }) => /float|single|json number/.test(type)
export const isExactText = ({ type }) => /decimal|bigint/.test(type)

/** A result whose last digits depend on the order of the rows. Tests compare it as they would a number. */
function approximately(value, size, type = 'number') {
  return {
    $$typeof: Symbol.for('jest.asymmetricMatcher'),
    asymmetricMatch: (found) => typeof found === type && Math.abs(found - value) <= size * 1e-14,
    toAsymmetricMatcher: () => `about ${value}`,
  }
}

const add = (values, zero) => values.reduce((total, value) => total + value, zero)

function formatMillionths(units) {
  const digits = String(units < 0 ? -units : units).padStart(7, '0')
  return `${units < 0 ? '-' : ''}${digits.slice(0, -6)}.${digits.slice(-6)}`.replace(/\.?0+$/, '')
}

function computeSum(kind, leaf, values, { sumsInDoubles }) {
  const divisor = kind === 'avg' ? values.length : 1
  if (divisor === 0) return null
  const size = add(values.map(Math.abs), 0)
  if (isExactText(leaf)) {
    const text = formatMillionths(add(values.map(inMillionths), 0n))
    if (kind === 'avg') return approximately(text / divisor, size)
    const isRounded = sumsInDoubles && size >= (leaf.type === 'bigint' ? 2 ** 62 : 1e13)
    return isRounded ? approximately(text, size, 'string') : text
  }
  const result = add(values, 0) / divisor
  if (!Number.isFinite(result)) return String(result)
  // A four-byte float is added either as it is stored or as it is shown.
  return isFloat(leaf) ? approximately(result, leaf.type === 'single' ? size * 1e7 : size) : result
}

/** Returns the measure's `json`, and the `value` and the `type` that it is sorted by. */
function measure({ kind, leaf, where }, allRows, world) {
  const rows = where ? allRows.filter((row) => world.passes(where, row)) : allRows
  const asNumber = (json) => ({ json, value: json })
  if (kind === 'count') return asNumber(rows.length)
  const { type, keys } = leaf
  const values = rows
    .flatMap((row) => valuesAt(row, keys, leaf))
    .filter((value) => value !== null && hasJsonForm(type, value))
  if (kind === 'countDistinct') return asNumber(new Set(values.map((value) => toKey(type, value))).size)
  if (kind === 'sum' || kind === 'avg') return { ...asNumber(computeSum(kind, leaf, values, world)), type }
  const value = values.sort((a, b) => compareWithNullLast(type, a, b)).at(kind === 'min' ? 0 : -1) ?? null
  return { json: toKey(type, value), value, type: type === 'datetime' ? 'millisecond' : type }
}

const toKey = (type, value) => (value === 0 ? 0 : toJson(type, value))

/** Each combination of values that a row has, by the keys' names. Keys through one relation share its row. */
function listCombinations(row, keys, depth = 0) {
  const own = keys.filter((key) => key.keys.length === depth + 1)
  const relations = new Set(keys.filter((key) => !own.includes(key)).map((key) => key.keys[depth]))
  const choices = [
    ...own.map((key) => valuesAt(row, key.keys.slice(depth), key).map((value) => ({ [key.name]: value }))),
    ...Array.from(relations, (relation) => {
      const inner = keys.filter((key) => key.keys[depth] === relation)
      const related = inner[0].manys.includes(relation) ? (row?.[relation] ?? []) : [objectAt(row, relation)]
      return related.flatMap((child) => listCombinations(child, inner, depth + 1))
    }),
  ]
  return choices.reduce((all, next) => all.flatMap((a) => next.map((b) => ({ ...a, ...b }))), [{}])
}

export const toInstant = (text) => Date.parse(text.length > 10 ? `${text.slice(0, 23)}Z` : text)

/** Adds the `timeZone`, the actual `unit` and a function that lists the series to the key of a date. */
function withBuckets(key, rows, world) {
  const timeZone = key.type === 'date' ? 'UTC' : world.timeZone
  const stored = rows.flatMap((row) => valuesAt(row, key.keys, key)).filter(Boolean)
  const first = key.from ? toInstant(key.from) : Math.min(...stored.map(toInstant))
  const last = key.to ? toInstant(key.to) : Math.max(...stored.map(toInstant))
  const list = (unit, max) => (first <= last ? listBuckets(first, last, unit, timeZone, max) : [])
  const units = Object.keys(UNITS).slice(key.type === 'date' ? 1 : 0)
  const unit = key.unit === 'auto' ? (units.find((unit) => list(unit, 100)) ?? 'year') : key.unit
  return { ...key, timeZone, unit, listSeries: (max) => list(unit, max) }
}

function toGroups(rows, keys) {
  const groups = new Map()
  for (const row of rows)
    for (const values of listCombinations(row, keys)) {
      if (!keys.every(({ name, type }) => hasJsonForm(type, values[name]))) continue
      const cells = keys.map(({ name, type, unit, timeZone }) => {
        const value = values[name]
        if (!unit || value === null) return { json: toKey(type, value), value, type }
        return { json: toBucket(toInstant(value), unit, timeZone), value: toInstant(value) }
      })
      const id = JSON.stringify(cells.map(({ json }) => json))
      if (!groups.has(id)) groups.set(id, { cells, rows: new Set() })
      groups.get(id).rows.add(row)
    }
  return [...groups.values()]
}

/**
 * Summarizes the matching rows, or returns 'limit_exceeded'. `world` has the `timeZone`, the model's `nulls` and
 * `maxGroups`, a function that says whether a row `passes` a rule, and `sumsInDoubles` for SQLite.
 */
export function expectedSummary(rows, { keys: requested, measures, sort, limit }, world) {
  const keys = requested.map((key) => (key.unit ? withBuckets(key, rows, world) : key))
  const all = [{ name: 'count', kind: 'count' }, ...measures]
  const measureAll = (rows) => all.map((each) => measure(each, [...rows], world))
  const toObject = (named, cells) => Object.fromEntries(named.map(({ name }, at) => [name, cells[at].json]))

  const names = [...keys, ...all].map(({ name }) => name)
  function compareBy({ name, descending }, nulls, ...pair) {
    const [a, b] = pair.map((cells) => cells[names.indexOf(name)])
    const direction = descending ? -1 : 1
    if (a.json === b.json) return 0
    const order = a.type === 'json enum' || a.json === null || b.json === null ? compareWithNullLast : compare
    const nullsSide = { last: 1, first: -1, least: -direction }[nulls] ?? direction
    return order(a.type, a.value, b.value) * (a.json === null || b.json === null ? nullsSide : direction)
  }
  let groups = (keys.length > 0 ? toGroups(rows, keys) : [])
    .map(({ cells, rows }) => [...cells, ...measureAll(rows)])
    .sort(
      (a, b) =>
        [
          ...sort.map((term) => compareBy(term, world.nulls, a, b)),
          ...keys.map((key) => compareBy(key, 'last', a, b)),
        ].find(Boolean) ?? 0,
    )

  if (keys.length === 1 && keys[0].unit && sort.length === 0) {
    const series = keys[0].listSeries(world.maxGroups)
    if (!series) return 'limit_exceeded'
    const find = (key) => groups.find(([{ json }]) => json === key)
    groups = [...series.map((json) => find(json) ?? [{ json }, ...measureAll([])]), find(null)].filter(
      Boolean,
    )
  }
  return {
    groups: groups
      .slice(0, limit ?? world.maxGroups)
      .map((cells) => ({ key: toObject(keys, cells), ...toObject(all, cells.slice(keys.length)) })),
    total: toObject(all, measureAll(rows)),
    buckets: Object.fromEntries(keys.filter(({ unit }) => unit).map(({ name, unit }) => [name, unit])),
    truncated: groups.length > (limit ?? world.maxGroups),
  }
}
