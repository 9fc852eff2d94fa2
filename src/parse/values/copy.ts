import { isPlain } from '../input/source.js'

/** Copies plain data, and shares a class's instance. */
export function copy(value: unknown): unknown {
  if (value instanceof Date) return new Date(value)
  if (Array.isArray(value)) return value.map(copy)
  return isPlain(value) ? Object.fromEntries(Object.entries(value).map(([k, v]) => [k, copy(v)])) : value
}
