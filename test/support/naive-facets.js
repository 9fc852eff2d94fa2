// What a facet counts, for the naive evaluator.
import { compare, valuesAt } from './naive-evaluator.js'

/** The models' `limits.facetValues`. */
export const LIMIT = 4
const MEMBERS = { 'json enum': ['used', 'new'] }

/** Every field of a shape, at any depth, but for the members of records. */
export function leavesOf({ fields, relations, isRecord }, keys = [], manys = []) {
  const own = Object.entries(isRecord ? {} : fields).map(([key, type]) => ({
    keys: [...keys, key],
    name: [...keys, key].join('.'),
    type: [type].flat()[0],
    isArray: Array.isArray(type),
    manys,
  }))
  const below = Object.entries(relations).flatMap(([key, [kind, shape]]) =>
    leavesOf(shape, [...keys, key], kind === 'many' ? [...manys, key] : manys),
  )
  return [...own, ...below]
}

export function toJson(type, value) {
  if (value === null) return null
  if (type === 'decimal') return String(Number(value))
  if (type === 'datetime') return `${value.slice(0, 23)}Z`
  if (type === 'json number') return Math.min(value, Number.MAX_VALUE)
  return typeof value === 'number' && !Number.isFinite(value) ? String(value) : value
}

/** False for a value that is not in its enum. */
export const hasJsonForm = (type, value) => value === null || (MEMBERS[type]?.includes(value) ?? true)

export function compareWithNullLast(type, a, b) {
  if (a === null || b === null) return Number(a === null) - Number(b === null)
  return MEMBERS[type] ? MEMBERS[type].indexOf(a) - MEMBERS[type].indexOf(b) : compare(type, a, b)
}

export function expectedFacet(rows, leaf, kind) {
  const { type, keys } = leaf
  const order = (a, b) => compareWithNullLast(type, a, b)
  const byRow = rows.map((row) => valuesAt(row, keys, leaf).filter((value) => hasJsonForm(type, value)))
  const all = [
    ...new Set(
      byRow
        .flat()
        .sort(order)
        .map((value) => toJson(type, value)),
    ),
  ]
  if (kind === 'range') return { min: all[0] ?? null, max: all.findLast((value) => value !== null) ?? null }
  const counts = all.map((value) => ({
    value,
    count: byRow.filter((own) => own.some((item) => toJson(type, item) === value)).length,
  }))
  return { values: counts.sort((a, b) => b.count - a.count).slice(0, LIMIT), truncated: all.length > LIMIT }
}
