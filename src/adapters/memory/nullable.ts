import { type FieldNodes, isRelation } from '../../ast/field-node.js'

const made = new WeakMap<FieldNodes, FieldNodes>()

/** No constraint guards an array, so any property may be missing, whatever the model says. */
export function allNullable(fields: FieldNodes): FieldNodes {
  const nullable =
    made.get(fields) ??
    Object.fromEntries(
      Object.entries(fields).map(([key, field]) => [
        key,
        { ...field, nullable: true, ...(isRelation(field) && { fields: allNullable(field.fields) }) },
      ]),
    )
  made.set(fields, nullable)
  return nullable
}
