import {
  type ColumnFieldNode,
  type FieldNode,
  getField,
  isJson,
  type JsonFieldNode,
  type ScalarFieldNode,
} from '../ast/field-node.js'

/** Returns a member of a JSON object as a field of the JSON column, with the path that leads to it. */
export function getJsonMember({ key, column, source, fields, item }: JsonFieldNode, name: string): FieldNode {
  const member = (item ?? getField(fields, name)) as ScalarFieldNode
  const path = [...source.path, item ? name : member.column]
  return { ...member, key, column, nullable: true, source: { kind: 'json', path } }
}

export type JsonType = 'string' | 'number' | 'boolean'

/**
 * The JSON type that a value, or each item of an array, must have. A value of another type counts as null.
 */
export function getJsonType({ type, members, labels = members }: ColumnFieldNode): JsonType {
  if (labels) return typeof labels[0] as JsonType
  return type === 'string' || type === 'boolean' ? type : 'number'
}

/** Gives a field inside JSON the type that it is sorted as, since JSON has no enums and no integers. */
export function toJsonTypedField<Field extends ScalarFieldNode>(field: Field): Field {
  if (!isJson(field)) return field
  const jsonType = getJsonType(field)
  const type = jsonType === 'number' ? 'float' : jsonType
  return { ...field, type, storage: type, members: undefined, labels: undefined }
}
