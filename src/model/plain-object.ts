/** Whether a value is an object of data, from whatever realm or query parser, rather than a class's instance. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false
  const prototype = Object.getPrototypeOf(value)
  return prototype === null || Object.getPrototypeOf(prototype) === null
}

/** Copies plain data, and shares a class's instance. */
export function deepCopy(value: unknown): unknown {
  if (value instanceof Date) return new Date(value)
  if (Array.isArray(value)) return value.map(deepCopy)
  return isPlainObject(value)
    ? Object.fromEntries(Object.entries(value).map(([k, v]) => [k, deepCopy(v)]))
    : value
}
