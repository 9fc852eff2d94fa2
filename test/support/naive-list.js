// The JSON that `list` returns, for the naive evaluator. It imports nothing from the library.
//
// A shape is as in random-filters.js, and may also have `aggregates`. `select` is the model's option, with
// each list's sort as terms.
import { toResultTypes, withAggregates } from './naive-aggregates.js'
import { inOrder, typedAt } from './naive-evaluator.js'

const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value)

/** The paths that start with a key, without that key. */
const pathsBelow = (paths, key) =>
  paths.filter((path) => path.startsWith(`${key}.`)).map((path) => path.slice(key.length + 1))

/** The fields of a row itself, as opposed to those of its relations. A JSON column is one of them. */
const ownPaths = (paths) => paths.filter((path) => !path.includes('.'))

/** The paths that a client gets for its `fields` and `include`. */
export function getRequestedPaths(select, { fields, include = [] }) {
  const included = include.flatMap((relation) =>
    ownPaths(pathsBelow(select.fields, relation)).map((key) => `${relation}.${key}`),
  )
  return [...new Set([...(fields ?? select.default ?? ownPaths(select.fields)), ...included])]
}

function encodeScalar(type, value) {
  if (value === null) return null
  if (type === 'boolean') return Boolean(value)
  if (type === 'decimal') return value.replace(/\.?0+$/, '') || '0'
  if (type === 'datetime') return `${value.slice(0, 23)}Z`
  if (type === 'json enum') return ['new', 'used'].includes(value) ? value : null
  if (typeof value !== 'number') return value
  if (type === 'json number') return Math.max(-Number.MAX_VALUE, Math.min(value, Number.MAX_VALUE)) + 0
  return Number.isFinite(value) ? value + 0 : String(value)
}

function encodeField(row, key, declared) {
  const isArray = Array.isArray(declared)
  const type = isArray ? declared[0] : declared
  const value = typedAt(row, key, { type, isArray })
  return isArray ? (value ?? []).map((item) => encodeScalar(type, item)) : encodeScalar(type, value)
}

/** An object has all its declared members and no others. A record has the members that are stored. */
function encodeJson(value, { fields, relations, isRecord }) {
  if (!isObject(value)) return null
  const [itemType] = Object.values(fields)
  const members = isRecord ? Object.keys(value).map((key) => [key, itemType]) : Object.entries(fields)
  return Object.fromEntries([
    ...members.map(([key, type]) => [key, encodeField(value, key, type)]),
    ...Object.entries(relations).map(([key, [, shape]]) => [key, encodeJson(value[key], shape)]),
  ])
}

/** A list's declared sort, followed by its other selectable fields that have an order. */
function getListOrder(select, path, { fields }) {
  const { sort } = select.lists[path]
  const ties = ownPaths(pathsBelow(select.fields, path))
    .filter((key) => typeof fields[key] === 'string' && !sort.some(({ field }) => field === key))
    .map((key) => ({ field: key, type: fields[key], descending: false }))
  return [...sort, ...ties]
}

/**
 * Converts a row, from which the related rows outside their scopes are already deleted. `world` has the
 * `select` and `nulls` options, and `asSorted`, which gives sort terms as the database sorts by them.
 */
export function toListedRow(source, paths, shape, world, prefix = '') {
  const { aggregates = {}, relations } = shape
  const row = withAggregates(source, aggregates)
  const types = { ...shape.fields, ...toResultTypes(aggregates) }

  function encode(key) {
    if (key in types) return encodeField(row, key, types[key])
    const [kind, inner] = relations[key]
    if (kind === 'json') return encodeJson(row[key], inner)
    const path = prefix + key
    const convert = (related) => toListedRow(related, pathsBelow(paths, key), inner, world, `${path}.`)
    if (kind === 'one') return row[key] ? convert(row[key]) : null
    return row[key]
      .toSorted(inOrder(world.asSorted(getListOrder(world.select, path, inner)), world.nulls))
      .slice(0, world.select.lists[path].limit)
      .map(convert)
  }
  return Object.fromEntries(paths.map((path) => path.split('.')[0]).map((key) => [key, encode(key)]))
}
