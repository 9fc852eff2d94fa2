import {
  type ColumnFieldNode,
  type FieldNode,
  getField,
  type JsonFieldNode,
  type ScalarFieldNode,
} from '../ast/field-node.js'

/** A member of a JSON object, as a field of the column that holds it. */
export function getJsonMember(
  { key, column, path = [], fields, item }: JsonFieldNode,
  name: string,
): FieldNode {
  const member = (item ?? getField(fields, name)) as ScalarFieldNode
  return { ...member, key, column, nullable: true, path: [...path, item ? name : member.column] }
}

export type JsonType = 'string' | 'number' | 'boolean'

/** What a leaf must hold, or each item of it. A value of any other type is null. */
export function getJsonType({ type, members, labels = members }: ColumnFieldNode): JsonType {
  if (labels) return typeof labels[0] as JsonType
  return type === 'string' || type === 'boolean' ? type : 'number'
}

/** JSON has no enums and no integers, so a leaf is in the order of the type that it is held as. */
export function toJsonTypedField(field: ScalarFieldNode): ScalarFieldNode {
  if (!field.path) return field
  const held = getJsonType(field)
  const type = held === 'number' ? 'float' : held
  return { ...field, type, storage: type, members: undefined, labels: undefined }
}
