// Random keys, measures and orders, in the form that naive-summary.js describes.
import fc from 'fast-check'
import { UNITS } from './naive-calendar.js'
import { valuesAt } from './naive-evaluator.js'
import { leavesOf } from './naive-facets.js'
import { isExactText, isFloat, toInstant } from './naive-summary.js'
import { toRule } from './random-filters.js'
import { pick } from './random-values.js'

export const TIME_ZONES = [
  'UTC',
  'Europe/London',
  'America/Sao_Paulo',
  'Asia/Kathmandu',
  'Australia/Lord_Howe',
]

/** The models' `limits.summaryGroups`. */
export const MAX_GROUPS = 60

const isDate = ({ type }) => type === 'date' || type === 'datetime'
const maybe = (arbitrary) => fc.option(arbitrary, { freq: 2, nil: undefined })

/** A date gets a unit, and often bounds that are some of those units away from a stored value. */
function toKey(leaf, rows) {
  if (!isDate(leaf)) return fc.constant(leaf)
  const stored = rows.flatMap((row) => valuesAt(row, leaf.keys, leaf)).filter((text) => text < '9000' && text)
  const unit = pick(...Object.keys(UNITS).slice(leaf.type === 'date' ? 1 : 0))
  const distance = fc.option(fc.integer({ min: 0, max: 160 }), { freq: 4 })
  return fc
    .tuple(unit, pick(false, false, true), pick(...stored), distance, distance)
    .map(([unit, isAuto, middle, before, after]) => {
      const move = (quarters) =>
        new Date(toInstant(middle) + (quarters * UNITS[unit]) / 4)
          .toISOString()
          .slice(0, leaf.type === 'date' ? 10 : undefined)
      const [from, to] = [before !== null && move(-before), after !== null && move(after)]
      return { ...leaf, unit: isAuto ? 'auto' : unit, from, to }
    })
}

const isNumber = (leaf) => leaf.type === 'int' || isFloat(leaf) || isExactText(leaf)

/** Whether every engine computes the same digits, so that groups have one order by this measure. */
const isSortable = ({ kind, leaf }) => !['sum', 'avg'].includes(kind) || leaf.type === 'int'

/** `rules` is the arbitrary for a measure's `where`. */
export function randomSummary(shape, rows, rules) {
  const leaves = leavesOf(shape)
  const single = leaves.filter(({ manys, isArray }) => manys.length === 0 && !isArray)
  const keysOf = (choices, minLength, maxLength) =>
    fc.uniqueArray(fc.oneof(...choices.map((leaf) => toKey(leaf, rows))), {
      minLength,
      maxLength,
      selector: ({ name }) => name,
    })
  const throughOneRelation = Object.keys(shape.relations).map((relation) =>
    leaves.filter(({ keys }) => keys[0] === relation),
  )
  const keys = fc.oneof(
    keysOf(leaves, 0, 3),
    keysOf(
      single.filter(({ keys }) => keys.length === 1),
      1,
      2,
    ),
    keysOf(leaves.filter(isDate), 1, 1),
    fc.oneof(...throughOneRelation.map((choices) => keysOf(choices, 1, 3))),
  )
  const measureOf = (kinds, choices) =>
    fc.record({ kind: pick(...kinds), leaf: pick(...choices), where: maybe(rules) })
  const measures = fc
    .array(
      fc.oneof(
        measureOf(['count', 'countDistinct', 'countDistinct'], single),
        measureOf(['sum', 'avg'], single.filter(isNumber)),
        measureOf(
          ['min', 'max'],
          single.filter(({ type }) => type !== 'uuid'),
        ),
      ),
      { maxLength: 3 },
    )
    .map((list) => list.map((measure, at) => ({ ...measure, name: `measure${at}` })))
  const terms = fc.array(fc.tuple(fc.nat(99), fc.boolean()), { maxLength: 2 })
  const limit = maybe(fc.integer({ min: 1, max: 6 }))
  return fc.tuple(keys, measures, maybe(terms), limit).map(([keys, measures, terms = [], limit]) => {
    const names = [...keys, { name: 'count' }, ...measures.filter(isSortable)].map(({ name }) => name)
    const sort = terms.map(([at, descending]) => ({ name: names[at % names.length], descending }))
    return { keys, measures, sort, limit }
  })
}

/** The argument of `.summary()`. */
export function toSummaryOptions({ keys, measures }) {
  const declare = ({ name, kind, leaf, where }) => [
    name,
    { [kind]: kind === 'count' || leaf.name, ...(where && { where: toRule(where) }) },
  ]
  return { groupBy: keys.map(({ name }) => name), measures: Object.fromEntries(measures.map(declare)) }
}

export function toSummaryUrl({ keys, sort, limit }) {
  return new URLSearchParams({
    groupBy: keys.map(({ name, unit }) => (unit ? `${name}:${unit}` : name)),
    groupSort: sort.map(({ name, descending }) => (descending ? `-${name}` : name)),
    groupLimit: limit ?? '',
  }).toString()
}

/** The conditions that give the keys their bounds. Each key is a field of the model's own table. */
export function toBounds({ keys }) {
  return keys.flatMap(({ name, type, from, to }) =>
    Object.entries({ gte: from, lte: to })
      .filter(([, value]) => value)
      .map(([op, value]) => ({ field: name, type, op, value, negated: false })),
  )
}
