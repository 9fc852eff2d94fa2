import qs from 'qs'
import { getMaxNesting, getMaxParts } from '../../model/limits.js'
import { MALFORMED_KEY, splitKey, toChildKey } from '../../model/url-key.js'
import type { ParseContext } from '../input/parse-context.js'
import type { ParamEntry } from '../input/source.js'
import type { Branch } from './branch.js'

/** How a list of keys nests: a branch whose values are positions in that list. */
interface Shape extends Branch {
  readonly values: readonly number[]
  readonly members: readonly (readonly [name: string, shape: Shape])[]
}

// A client sends the same keys time after time, and nesting them takes most of the time of binding.
const shapesByModel = new WeakMap<object, Map<string, Shape>>()
const MOST_SHAPES = 32
const LONGEST_KEPT = 32_768

export function nest(entries: readonly ParamEntry[], context: ParseContext): Branch {
  const keys = entries.map(([key]) => key)
  const shapes = shapesByModel.get(context.settings) ?? new Map<string, Shape>()
  // No key of a kept shape holds a NUL, so the count rules out any other list that joins alike.
  const id = `${keys.length}${LEAF}${keys.join(LEAF)}`
  let shape = shapes.get(id)
  if (!shape) {
    const issues = context.issueCount
    // The keys are copied, since slices of a query string would keep all of it in memory.
    shape = toShape(structuredClone(keys), context)
    if (shapes.size >= MOST_SHAPES) shapes.clear()
    if (context.issueCount === issues && id.length <= LONGEST_KEPT)
      shapesByModel.set(context.settings, shapes.set(id, shape))
  }
  return fill(shape, entries)
}

function fill({ param, values, members }: Shape, entries: readonly ParamEntry[]): Branch {
  return {
    param,
    values: values.map((position) => entries[position]?.[1]),
    members: members.map(([name, shape]) => [name, fill(shape, entries)]),
  }
}

/** Ends every key, so that `a=1&a[b]=2` gives qs two slots and nothing to merge. */
const LEAF = '\0'

/** Starts every name, so that none is an index or means anything to qs or to a prototype. */
const MARK = '.'

type Nested = { [name: string]: Nested | number }

/** qs gets each key once, marked and already within the limits, so none of its own cut-offs applies. */
function toShape(keys: readonly string[], context: ParseContext): Shape {
  const leaves: { param: string; values: number[] }[] = []
  const slots: Record<string, number> = Object.create(null)
  const { limits } = context
  const depth = getMaxNesting(limits)
  let previous: readonly string[] = []
  let branches = 0

  for (const [position, key] of keys.entries()) {
    if (key.length > limits.valueLength) context.throwLimitExceeded('valueLength', key)
    const { segments, wellFormed } = splitKey(key)
    if (segments.length > depth) context.throwLimitExceeded('depth', key)
    if (!wellFormed || key.includes(LEAF)) {
      context.report('malformed', key, MALFORMED_KEY)
      continue
    }
    const fork = segments.findIndex((name, level) => name !== previous[level])
    branches += fork < 0 ? 0 : segments.length - fork
    if (branches > 2 * getMaxParts(limits)) context.throwLimitExceeded('values', key)
    previous = segments

    const slot = `${segments.map((name) => `[${MARK}${name || '0'}]`).join('')}[${LEAF}]`
    slots[slot] ??= leaves.push({ param: key, values: [] }) - 1
    leaves[slots[slot]]?.values.push(position)
  }

  function fromNested(nested: Nested, param: string): Shape {
    const index = nested[LEAF]
    const leaf = typeof index === 'number' ? leaves[index] : undefined
    const members: [string, Shape][] = []
    for (const marked in nested) {
      const [name, child] = [marked.slice(MARK.length), nested[marked]]
      if (typeof child === 'object') members.push([name, fromNested(child, toChildKey(param, name))])
    }
    return { param: leaf?.param ?? param, values: leaf?.values ?? [], members }
  }

  const options = { depth: depth + 1, parseArrays: false, plainObjects: true, allowSparse: true }
  return fromNested(qs.parse(slots as never, options) as Nested, '')
}
