import { type FieldNodes, isRelation } from '../ast/field-node.js'

const cache = new WeakMap<FieldNodes, FieldNodes>()

/** Marks every field as nullable, at any depth, for adapters that can test any column for null. */
export function makeAllNullable(fields: FieldNodes): FieldNodes {
  const cached = cache.get(fields)
  if (cached) return cached
  const nullable = Object.fromEntries(
    Object.entries(fields).map(([key, field]) => [
      key,
      isRelation(field)
        ? { ...field, nullable: true, fields: makeAllNullable(field.fields) }
        : { ...field, nullable: true },
    ]),
  )
  cache.set(fields, nullable)
  return nullable
}
