import qs from 'qs'
import { getMaxEntries, getMaxNesting } from '../../model/limits.js'
import { MALFORMED_KEY, splitKey, toChildKey } from '../../model/url-key.js'
import type { ParseContext } from '../input/parse-context.js'
import type { ParamEntry } from '../input/source.js'
import type { Branch } from './branch.js'

/** The tree that a list of keys forms. It is a `Branch` whose values are positions in that list. */
interface Shape extends Branch {
  readonly values: readonly number[]
  readonly members: readonly (readonly [name: string, shape: Shape])[]
}

// Shapes are cached, because clients repeat the same keys and nesting them is the slowest part of
// binding.
const shapesByModel = new WeakMap<object, Map<string, Shape>>()
const MAX_CACHED_SHAPES = 32
const MAX_CACHE_ID_LENGTH = 32_768

/**
 * Builds a tree from flat entries. For example, `a[b]=1&a[c]=2` gives a branch `a` with members `b` and
 * `c`.
 */
export function buildParamTree(entries: readonly ParamEntry[], context: ParseContext): Branch {
  const keys = entries.map(([key]) => key)
  const shapes = shapesByModel.get(context.settings) ?? new Map<string, Shape>()
  // Keys in a cached shape never contain NUL. With the count, the id therefore identifies one list of
  // keys.
  const id = `${keys.length}${LEAF_MARKER}${keys.join(LEAF_MARKER)}`
  let shape = shapes.get(id)
  if (!shape) {
    const issuesBefore = context.issueCount
    // The keys are copied, since slices of a query string would keep all of it in memory.
    shape = toShape(structuredClone(keys), context)
    if (shapes.size >= MAX_CACHED_SHAPES) shapes.clear()
    if (context.issueCount === issuesBefore && id.length <= MAX_CACHE_ID_LENGTH)
      shapesByModel.set(context.settings, shapes.set(id, shape))
  }
  return fillShape(shape, entries)
}

function fillShape({ param, values, members }: Shape, entries: readonly ParamEntry[]): Branch {
  return {
    param,
    values: values.map((position) => entries[position]?.[1]),
    members: members.map(([name, shape]) => [name, fillShape(shape, entries)]),
  }
}

/** Appended to every key as a last segment, so that qs does not have to merge the values of `a=1&a[b]=2`. */
const LEAF_MARKER = '\0'

/** Prefixed to every name, so that qs never sees an array index or a special name such as `__proto__`. */
const NAME_PREFIX = '.'

type QsTree = { [name: string]: QsTree | number }

/**
 * Nests the keys with qs. They are deduplicated and checked against our limits first, so qs never
 * truncates them.
 */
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
    if (!wellFormed || key.includes(LEAF_MARKER)) {
      context.report('malformed', key, MALFORMED_KEY)
      continue
    }
    // Count the branches that this key adds: the segments after those that it shares with the previous
    // key.
    const firstNewLevel = segments.findIndex((name, level) => name !== previous[level])
    branches += firstNewLevel < 0 ? 0 : segments.length - firstNewLevel
    if (branches > 2 * getMaxEntries(limits)) context.throwLimitExceeded('values', key)
    previous = segments

    const slot = `${segments.map((name) => `[${NAME_PREFIX}${name || '0'}]`).join('')}[${LEAF_MARKER}]`
    slots[slot] ??= leaves.push({ param: key, values: [] }) - 1
    leaves[slots[slot]]?.values.push(position)
  }

  function fromNested(nested: QsTree, param: string): Shape {
    const index = nested[LEAF_MARKER]
    const leaf = typeof index === 'number' ? leaves[index] : undefined
    const members: [string, Shape][] = []
    for (const prefixedName in nested) {
      const [name, child] = [prefixedName.slice(NAME_PREFIX.length), nested[prefixedName]]
      if (typeof child === 'object') members.push([name, fromNested(child, toChildKey(param, name))])
    }
    return { param: leaf?.param ?? param, values: leaf?.values ?? [], members }
  }

  const options = { depth: depth + 1, parseArrays: false, plainObjects: true, allowSparse: true }
  return fromNested(qs.parse(slots as never, options) as QsTree, '')
}
