import { isPlainObject } from '../../model/plain-object.js'
import { toChildKey } from '../../model/url-key.js'
import type { ParamEntry } from '../input/source.js'
import type { ConditionKey, ResolvedKey } from './resolved-key.js'

/** Flattens one level of an object or an array: `price` and `{ lt: 5 }` give `[['price[lt]', 5]]`. */
export function flattenMembers(resolved: ResolvedKey, key: string, value: object): ParamEntry[] {
  const members = Object.entries(value)
  if (members.length === 0) return [[key, '']]
  // A query parser such as qs turns `id=1&id=&id[gt]=0` into one array. Its items are repeats of the key.
  const isRepeat =
    resolved.kind === 'condition' && resolved.operand === 'value' && Array.isArray(value) && value.length > 1
  // qs also compacts `price[between][1]=5` to `['5']`, so a single item could be either end and gets no
  // index.
  const isSingleEnd = isRangeKey(resolved) && Array.isArray(value) && value.length === 1
  for (const member of members) {
    const [name, inner] = member
    const repeatsKey = isRepeat && (inner === '' || isPlainObject(inner))
    member[0] = repeatsKey ? key : toChildKey(key, isSingleEnd ? '' : name)
  }
  return members
}

/** `undefined` is skipped, except as an end of a `between`, which it leaves open. */
export function isSkipped(resolved: ResolvedKey, value: unknown): boolean {
  return value === undefined && !(isRangeKey(resolved) && resolved.index)
}

function isRangeKey(resolved: ResolvedKey): resolved is ConditionKey & { readonly operand: 'pair' } {
  return resolved.kind === 'condition' && resolved.operand === 'pair'
}
