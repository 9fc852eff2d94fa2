// Describes the rows that `list` returns.

import {
  type ColumnFieldNode,
  type FieldNode,
  isJson,
  type JsonFieldNode,
  type ScalarType,
} from '../ast/field-node.js'
import { getPropertyName, lowerSelection, type SelectedRelation, type Selection } from '../lower/selection.js'
import type { FilterPlan } from '../model/filter-plan.js'
import type { FieldTable, ModelField } from '../model/model-field.js'
import type { JsonSchema } from '../scalars/value-type.js'
import { orNull } from './page.js'
import { toDescription } from './parameter.js'

/** These differ from the schemas of parameters, whose bounds and patterns do not apply to stored values. */
const VALUE_SCHEMAS: Record<Exclude<ScalarType, 'enum'>, JsonSchema> = {
  string: { type: 'string' },
  boolean: { type: 'boolean' },
  int: { type: 'integer' },
  bigint: { type: 'string', pattern: '^-?[0-9]+$' },
  float: { type: 'number' },
  decimal: { type: 'string', format: 'decimal' },
  uuid: { type: 'string', format: 'uuid' },
  date: { type: 'string', format: 'date' },
  time: { type: 'string' },
  datetime: { type: 'string', format: 'date-time' },
}

export function describeRow({ model, select, fieldTable }: FilterPlan): JsonSchema {
  if (!select)
    throw new TypeError('Pass the schema of a row to toPageSchema, or give the model the option "select".')
  return describeSelection(lowerSelection({ model, scopes: undefined, select: select.all }), fieldTable)
}

/** No property is required, because the client chooses the fields. */
function describeSelection({ columns, relations }: Selection, fieldTable: FieldTable): JsonSchema {
  const getModelField = (key: string) => fieldTable.byKey.get(key) as ModelField
  const properties = Object.fromEntries([
    ...columns.map(({ name, field }) => [name, describeColumn(field, getModelField(field.key), false)]),
    ...relations.map((related) => [
      related.name,
      describeRelation(related, getModelField(related.relation.key)),
    ]),
  ])
  return { type: 'object', properties, additionalProperties: false }
}

function describeRelation(
  { selection, list }: SelectedRelation,
  { children, description }: ModelField,
): JsonSchema {
  const row = describeSelection(selection, children as FieldTable)
  const schema: JsonSchema = list ? { type: 'array', items: row, maxItems: list.limit } : orNull(row)
  return { ...schema, ...toDescription(description) }
}

function describeColumn(
  node: FieldNode,
  { children, description }: ModelField,
  isInJson: boolean,
): JsonSchema {
  let schema: JsonSchema
  if (node.kind === 'json') {
    schema = orNull(describeJsonObject(node, children as FieldTable))
  } else {
    const field = node as ColumnFieldNode
    // JSON has no schema of its own, so any value in it can be missing or of another type.
    const mayBeMistyped = isInJson || isJson(field)
    const value = describeValue(field)
    if (node.kind === 'array') schema = { type: 'array', items: mayBeMistyped ? orNull(value) : value }
    else schema = mayBeMistyped || field.nullable ? orNull(value) : value
  }
  return { ...schema, ...toDescription(description) }
}

function describeJsonObject(object: JsonFieldNode, members: FieldTable): JsonSchema {
  if (object.item)
    return {
      type: 'object',
      additionalProperties: describeColumn(object.item, members.item as ModelField, true),
    }
  const properties = Object.fromEntries(
    Object.entries(object.fields).map(([key, member]) => [
      getPropertyName(member, object),
      describeColumn(member, members.byKey.get(key) as ModelField, true),
    ]),
  )
  return { type: 'object', properties, additionalProperties: false }
}

export function describeValue({ type, members = [] }: ColumnFieldNode): JsonSchema {
  if (type !== 'enum') return { ...VALUE_SCHEMAS[type] }
  const [memberType, ...otherTypes] = new Set(members.map((member) => typeof member as 'string' | 'number'))
  return { ...(memberType && otherTypes.length === 0 && { type: memberType }), enum: [...members] }
}
