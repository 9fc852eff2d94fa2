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

/** A `Shape` that keys are still being added to. */
interface DraftShape {
  /** The first key that ends here, as the client wrote it. */
  key?: string
  readonly positions: number[]
  /** A map keeps the client's order, and gives no special meaning to an index or to `__proto__`. */
  members?: Map<string, DraftShape>
}

const NUL = '\0'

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
  const id = `${keys.length}${NUL}${keys.join(NUL)}`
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

/** Nests the keys, after checking all of them against the limits. */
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

  const root: DraftShape = { positions: [] }
  for (const { key, position, segments } of accepted) {
    const leaf = segments.reduce(getOrCreateMember, root)
    leaf.key ??= key
    leaf.positions.push(position)
  }
  return finishShape(root, '')
}

function getOrCreateMember(parent: DraftShape, segment: string): DraftShape {
  // `a[]` is read as `a[0]`. A name ends at a stray `]`.
  const close = segment.indexOf(']')
  const name = close < 0 ? segment || '0' : segment.slice(0, close)
  parent.members ??= new Map()
  const member = parent.members.get(name) ?? { positions: [] }
  parent.members.set(name, member)
  return member
}

function finishShape({ key, positions, members }: DraftShape, param: string): Shape {
  return {
    param: key ?? param,
    values: positions,
    members: [...(members ?? [])].map(([name, member]) => [
      name,
      finishShape(member, toChildKey(param, name)),
    ]),
  }
}
