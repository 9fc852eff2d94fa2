import type { FieldNode } from '../../ast/field-node.js'

/** A Prisma `where` object, or a filter inside one. */
export type Where = Record<string, unknown>

/** Returns `{ [key]: value }`. V8 is several times slower at building a literal with a computed key. */
export function createEntry(key: string, value: unknown): Where {
  const where: Where = {}
  where[key] = value
  return where
}

/** Applies a filter to a field: `{ price: { lt: 10 } }`. */
export function onField({ key }: FieldNode, filter: Where): Where {
  return createEntry(key, filter)
}
