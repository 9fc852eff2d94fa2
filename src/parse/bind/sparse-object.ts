import { isIndex } from '../../model/url-key.js'

const FAR_INDEX = 2 ** 31

/**
 * `Object.fromEntries`, for names that a client chose. V8 gives an object with the key 999 room for
 * 1,500 items, unless the object has held an index so large that it keeps its indexes in a table.
 */
export function toSparseObject(entries: readonly (readonly [string, unknown])[]): Record<string, unknown> {
  if (!entries.some(([name]) => isIndex(name))) return Object.fromEntries(entries)
  const object = Object.fromEntries([[FAR_INDEX, 0], ...entries])
  if (!entries.some(([name]) => name === String(FAR_INDEX))) delete object[FAR_INDEX]
  return object
}
