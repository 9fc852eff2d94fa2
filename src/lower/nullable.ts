import { type FieldNodes, isRelation } from '../ast/field-node.js'

const made = new WeakMap<FieldNodes, FieldNodes>()

/** The same fields, for a back end that can ask any of them for null, and so need not trust the model. */
export function makeAllNullable(fields: FieldNodes): FieldNodes {
  const known = made.get(fields)
  if (known) return known
  const nullable = Object.fromEntries(
    Object.entries(fields).map(([key, field]) => [
      key,
      isRelation(field)
        ? { ...field, nullable: true, fields: makeAllNullable(field.fields) }
        : { ...field, nullable: true },
    ]),
  )
  made.set(fields, nullable)
  return nullable
}
