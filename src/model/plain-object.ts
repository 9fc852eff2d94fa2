/**
 * Whether a value is a plain object rather than a class instance. Accepts objects from other realms, and the
 * prototype-less objects that query parsers create.
 */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false
  const prototype = Object.getPrototypeOf(value)
  return prototype === null || Object.getPrototypeOf(prototype) === null
}

/** Copies dates, arrays and plain objects recursively. Other class instances are not copied. */
export function deepCopy(value: unknown): unknown {
  if (value instanceof Date) return new Date(value)
  if (Array.isArray(value)) return value.map(deepCopy)
  return isPlainObject(value)
    ? Object.fromEntries(Object.entries(value).map(([key, member]) => [key, deepCopy(member)]))
    : value
}
