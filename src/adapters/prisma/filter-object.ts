import type { FieldNode } from '../../ast/field-node.js'
import type { RelationStep } from '../../lower/core-node.js'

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

/** Applies a `where` to the row at the end of a path of to-one relations: `{ author: { is: where } }`. */
export function throughRelations(path: readonly RelationStep[], where: Where): Where {
  return path.reduceRight((inner, { relation }) => onField(relation, { is: inner }), where)
}
