import { isScalar } from './to-query-string.js'
import type { WithoutEmpty } from './types.js'

/**
 * Returns a copy of an input without `''`, `[]` and the objects that they leave empty. Use it for a form, where
 * a blank input or a list with nothing ticked means "no filter".
 *
 * @example
 * toQueryString<typeof books>(omitEmpty({ title: '', status: { in: [] }, price: { gte: '', lt: '10' } }))
 * // price[lt]=10
 */
export function omitEmpty<const Input extends object>(input: Input): WithoutEmpty<Input> {
  return (prune(input, '') ?? {}) as WithoutEmpty<Input>
}

/** Returns a value without its empty parts, or `undefined` if nothing is left. */
function prune(value: unknown, name: string): unknown {
  if (value === '') return undefined
  if (value === null || isScalar(value)) return value
  if (Array.isArray(value)) {
    const items = value.map((item) => prune(item, ''))
    if (items.every((item) => item === undefined)) return undefined
    // An open end of a range keeps its place, so that the other end does not move.
    return items.filter(
      (item, index) => item !== undefined || name === 'between' || value[index] === undefined,
    )
  }
  const entries = Object.entries(value as object)
  const kept = entries
    .map(([key, member]) => [key, prune(member, key)])
    .filter(([, member]) => member !== undefined)
  // An object that was empty to begin with has a meaning, as in `reviews: { none: {} }`.
  return kept.length > 0 || entries.length === 0 ? Object.fromEntries(kept) : undefined
}
