import type { UrlInput } from '../dsl/url-input.js'
import { type DecodedPair, decodePairs, type Search } from './decode-pairs.js'
import { readOperand } from './read-operand.js'
import { RAW } from './to-query-string.js'
import type { AsText, TypedModel } from './types.js'

/** Deeper keys are not nested, so that no URL can overflow the stack. */
const MAX_DEPTH = 32

/**
 * Turns a query string back into an input for `toQueryString`, with values as text and lists as arrays. Writing
 * the result gives a URL that parses to the same request. Nothing is validated, and unknown parameters are kept.
 *
 * @param search A query string, with or without its `?`, or a `URLSearchParams`.
 *
 * @example
 * const input = fromQueryString<typeof books>('?price[lt]=10&id[in]=1,2')
 * // { price: { lt: '10' }, id: { in: ['1', '2'] } }
 * toQueryString<typeof books>({ ...input, page: 2 })
 */
export function fromQueryString<Model extends TypedModel>(search: Search): AsText<UrlInput<Model>> {
  return nestPairs(decodePairs(search)) as AsText<UrlInput<Model>>
}

/** Builds an input from pairs. Those whose first name cannot be a property are kept under `RAW`. */
export function nestPairs(pairs: readonly DecodedPair[]): Record<string, unknown> {
  const groups = groupPairs(pairs, (key) => /^[^[\]]+/.exec(key)?.[0])
  return Object.fromEntries(
    Array.from(groups, ([name, group]) => [name, name === RAW ? listRaw(group) : readKey(name, group, 1)]),
  )
}

/** Reads the pairs whose keys start with `key`. */
function readKey(key: string, pairs: readonly DecodedPair[], depth: number): unknown {
  const operands = pairs.filter((pair) => /^(\[\d*\])?$/.test(pair.key.slice(key.length)))
  let value: unknown
  if (operands.length === pairs.length) value = readOperand(key, pairs)
  else if (operands.length === 0 && depth < MAX_DEPTH) value = readMembers(key, pairs, depth)
  return value ?? { [RAW]: listRaw(pairs) }
}

/** Reads `price[gt]=1&price[lt]=5` as an object, and `or[0][id]=1&or[1][id]=2` as an array. */
function readMembers(key: string, pairs: readonly DecodedPair[], depth: number): object | undefined {
  const groups = groupPairs(pairs, (pairKey) => /^\[([^[\]]+)\]/.exec(pairKey.slice(key.length))?.[1])
  if (groups.has(RAW)) return undefined
  const entries = Array.from(
    groups,
    ([name, group]) => [name, readKey(`${key}[${name}]`, group, depth + 1)] as const,
  )
  // Indexes with gaps stay the keys of an object, so a huge index allocates nothing.
  const isArray = entries.every(([name], index) => name === String(index)) && !key.endsWith('[between]')
  if (isArray) return entries.map(([, member]) => member)
  // An object lists its integer keys first, which would change the order of `sort[1][a]=asc&sort[0][b]=asc`.
  const members = Object.fromEntries(entries)
  return Object.keys(members).every((name, index) => name === entries[index]?.[0]) ? members : undefined
}

/** Groups pairs by a name in their keys. A missing name, or an inherited one such as `__proto__`, gives `RAW`. */
function groupPairs(
  pairs: readonly DecodedPair[],
  getName: (key: string) => string | undefined,
): Map<string, DecodedPair[]> {
  const groups = new Map<string, DecodedPair[]>()
  for (const pair of pairs) {
    const found = getName(pair.key)
    const name = found === undefined || found in {} ? RAW : found
    const group = groups.get(name) ?? []
    group.push(pair)
    groups.set(name, group)
  }
  return groups
}

function listRaw(pairs: readonly DecodedPair[]): string[] {
  return pairs.map(({ raw }) => raw)
}
