import qs from 'qs'
import { getMaxEntries, getMaxNesting, type Limits } from '../../model/limits.js'
import { MALFORMED_KEY, splitKey, toChildKey } from '../../model/url-key.js'
import type { ParseContext } from '../input/parse-context.js'
import type { ParamEntry } from '../input/source.js'
import type { Branch } from './branch.js'

/** The tree that a list of keys forms. It is a `Branch` whose values are positions in that list. */
interface Shape extends Branch {
  readonly values: readonly number[]
  readonly members: readonly (readonly [name: string, shape: Shape])[]
}

/** The keys that end at one branch: the first as the client wrote it, and the position of each. */
interface Leaf {
  readonly param: string
  readonly values: number[]
}

/** What qs returns. Each name has `NAME_PREFIX`, and `LEAF_MARKER` holds an index into a list of leaves. */
interface NestedKeys {
  readonly [name: string]: NestedKeys | number
}

const NUL = '\0'

/** The last segment of every key that qs gets, so that it does not merge the values of `a=1&a[b]=2`. */
const LEAF_MARKER = NUL

/** Starts every name that qs gets, so that indexes keep the client's order and `__proto__` is not dropped. */
const NAME_PREFIX = '.'

// Shapes are cached, because clients repeat the same keys and nesting them is the slowest part of
// binding. A shape holds no values, and depends only on the keys and the model's limits.
const shapesByLimits = new WeakMap<Limits, Map<string, Shape>>()
const MAX_CACHED_SHAPES = 32
const MAX_CACHE_ID_LENGTH = 32_768

/**
 * Builds a tree from flat entries. For example, `a[b]=1&a[c]=2` gives a branch `a` with members `b` and
 * `c`.
 */
export function buildParamTree(entries: readonly ParamEntry[], context: ParseContext): Branch {
  const keys = entries.map(([key]) => key)
  const shapes = shapesByLimits.get(context.limits) ?? new Map<string, Shape>()
  // Keys in a cached shape never contain NUL. With the count, the id therefore identifies one list of
  // keys.
  const id = `${keys.length}${NUL}${keys.join(NUL)}`
  let shape = shapes.get(id)
  if (!shape) {
    const issuesBefore = context.issueCount
    // The keys are copied, since slices of a query string would keep all of it in memory.
    shape = toShape(structuredClone(keys), context)
    if (shapes.size >= MAX_CACHED_SHAPES) shapes.clear()
    if (context.issueCount === issuesBefore && id.length <= MAX_CACHE_ID_LENGTH)
      shapesByLimits.set(context.limits, shapes.set(id, shape))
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

/** Nests the keys with qs. All are checked against the limits first, so qs never truncates one. */
function toShape(keys: readonly string[], context: ParseContext): Shape {
  const accepted: { key: string; position: number; segments: string[] }[] = []
  const { limits } = context
  const depth = getMaxNesting(limits)
  let previous: readonly string[] = []
  let branches = 0

  for (const [position, key] of keys.entries()) {
    if (key.length > limits.valueLength) context.throwLimitExceeded('valueLength', key)
    const { segments, wellFormed } = splitKey(key)
    if (segments.length > depth) context.throwLimitExceeded('depth', key)
    if (!wellFormed || key.includes(NUL)) {
      context.report('malformed', key, MALFORMED_KEY)
      continue
    }
    // Count the branches that this key adds: the segments after those that it shares with the previous
    // key.
    const firstNewLevel = segments.findIndex((name, level) => name !== previous[level])
    branches += firstNewLevel < 0 ? 0 : segments.length - firstNewLevel
    if (branches > 2 * getMaxEntries(limits)) context.throwLimitExceeded('values', key)
    previous = segments
    accepted.push({ key, position, segments })
  }

  const leaves: Leaf[] = []
  const leafIndexes: Record<string, number> = {}
  for (const { key, position, segments } of accepted) {
    const qsKey = toQsKey(segments)
    leafIndexes[qsKey] ??= leaves.push({ param: key, values: [] }) - 1
    leaves[leafIndexes[qsKey]]?.values.push(position)
  }
  // qs nests the keys of an object and keeps its values, although its types allow only strings as values.
  const options = { depth: depth + 1, parseArrays: false, plainObjects: true, allowSparse: true }
  return fromNestedKeys(qs.parse(leafIndexes as never, options) as NestedKeys, leaves, '')
}

/** `['a', '']` gives `[.a][.0][\0]`, since `a[]` is read as `a[0]`. A name ends at a stray `]`. */
function toQsKey(segments: readonly string[]): string {
  const names = segments.map((segment) => NAME_PREFIX + (segment || '0').split(']', 1)[0])
  return `[${[...names, LEAF_MARKER].join('][')}]`
}

function fromNestedKeys(nested: NestedKeys, leaves: readonly Leaf[], param: string): Shape {
  let leaf: Leaf | undefined
  const members: [string, Shape][] = []
  for (const [prefixedName, child] of Object.entries(nested)) {
    const name = prefixedName.slice(NAME_PREFIX.length)
    if (typeof child === 'number') leaf = leaves[child]
    else members.push([name, fromNestedKeys(child, leaves, toChildKey(param, name))])
  }
  return { param: leaf?.param ?? param, values: leaf?.values ?? [], members }
}
