import { isIndex } from '../../model/url-key.js'

const HUGE_INDEX = 2 ** 31

/**
 * `Object.fromEntries` for keys that a client chose. V8 allocates about 1,500 slots for an object with
 * the key 999. Adding a huge index first, and then deleting it, makes V8 use a hash table instead.
 */
export function toSparseObject(entries: readonly (readonly [string, unknown])[]): Record<string, unknown> {
  if (!entries.some(([name]) => isIndex(name))) return Object.fromEntries(entries)
  const object = Object.fromEntries([[HUGE_INDEX, 0], ...entries])
  if (!entries.some(([name]) => name === String(HUGE_INDEX))) delete object[HUGE_INDEX]
  return object
}
