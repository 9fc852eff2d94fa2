// Turns the rows that an adapter fetched for `list` into the JSON of the response.

import {
  type ArrayFieldNode,
  type FieldNode,
  isZeroWhenEmpty,
  type JsonFieldNode,
  type ScalarFieldNode,
} from '../ast/field-node.js'
import type { AnyPage } from '../ast/page.js'
import type { LoweredAggregate } from '../lower/core-node.js'
import { getJsonType } from '../lower/json-members.js'
import {
  getPropertyName,
  type SelectedColumn,
  type SelectedRelation,
  type Selection,
} from '../lower/selection.js'
import { createFacetEncoder } from './facet-results.js'
import { parseArrayItems } from './values/compare.js'
import { getOwnProperty, isJsonObject, parseJsonColumn } from './values/json-column.js'

/**
 * A row as an adapter fetched it. Each value is under its field's key, in any form that a driver or ORM
 * returns. A to-one relation is a row or null, and a to-many relation is an array. The adapter has already
 * applied each relation's scope, order and limit. Other properties are ignored.
 */
export type FetchedRow = Readonly<Record<string, unknown>>

type Encoder = (stored: unknown) => unknown

/** Returns the page with each fetched row replaced by its response row. */
export function toListPage(selection: Selection, page: AnyPage<FetchedRow>): AnyPage<object> {
  return { ...page, data: page.data.map(createRowEncoder(selection)) }
}

function createRowEncoder({ columns, relations }: Selection): (row: FetchedRow) => object {
  const properties = [
    ...columns.map((column) => [column.name, column.field.key, createColumnEncoder(column)] as const),
    ...relations.map(
      (related) => [related.name, related.relation.key, createRelationEncoder(related)] as const,
    ),
  ]
  // Filling in a copy is faster than `Object.fromEntries` for each row, and still allows the name `__proto__`.
  const blank = Object.fromEntries(properties.map(([name]) => [name, null]))
  return (row) => {
    const encoded: Record<string, unknown> = { ...blank }
    for (const [name, key, encode] of properties) encoded[name] = encode(row[key])
    return encoded
  }
}

function createRelationEncoder({ selection, list }: SelectedRelation): Encoder {
  const encodeRow = createRowEncoder(selection)
  if (list) return (rows) => ((rows ?? []) as FetchedRow[]).map(encodeRow)
  return (row) => (row ? encodeRow(row as FetchedRow) : null)
}

/** Returns a function that converts a column's fetched value to its JSON form. */
export function createColumnEncoder({ field, aggregate }: SelectedColumn): Encoder {
  if (field.kind === 'json' || field.path) {
    const encode = createJsonEncoder(field)
    return (stored) => encode(parseJsonColumn(stored))
  }
  if (field.kind === 'scalar')
    return aggregate ? createAggregateEncoder(field, aggregate) : createScalarEncoder(field)
  const encodeItem = createScalarEncoder(field)
  return (stored) => parseArrayItems(stored ?? []).map(encodeItem)
}

/** A value that the field's type cannot represent, such as one that is not in its enum, becomes null. */
function createScalarEncoder(field: ScalarFieldNode | ArrayFieldNode): Encoder {
  const encode = createFacetEncoder(field)
  // Integers and text are the most common values, and usually arrive in their JSON form. Adding 0 turns -0 into 0.
  const plainType = field.storage === field.type && !field.members ? field.type : undefined
  if (plainType === 'int')
    return (stored) => (Number.isInteger(stored) ? (stored as number) + 0 : (encode(stored) ?? null))
  if (plainType === 'string')
    return (stored) => (typeof stored === 'string' ? stored : (encode(stored) ?? null))
  return (stored) => encode(stored) ?? null
}

/** Converts an aggregate's `result` back to the type of its field. */
function createAggregateEncoder(field: ScalarFieldNode, { kind, ranked, result }: LoweredAggregate): Encoder {
  const encodeResult = createScalarEncoder(result)
  if (ranked) return (stored) => ranked[(encodeResult(stored) ?? -1) as number] ?? null
  if (isZeroWhenEmpty(kind)) return (stored) => encodeResult(stored ?? 0)
  if (kind !== 'avg') return encodeResult
  const encodeField = createScalarEncoder({ ...field, storage: field.type })
  return (stored) => encodeField(encodeResult(stored))
}

/** Encodes a parsed JSON value. As in a filter, a value that does not have its declared type is null. */
function createJsonEncoder(node: FieldNode): Encoder {
  if (node.kind === 'json') return createJsonObjectEncoder(node)
  const field = node as ScalarFieldNode | ArrayFieldNode
  const { members, labels = members } = field
  const type = getJsonType(field)
  function encodeItem(value: unknown): unknown {
    if (typeof value !== type) return null
    if (members) return members[labels?.indexOf(value as string) ?? -1] ?? null
    // Engines disagree about a number that overflows a double, so clamp it. Adding 0 turns -0 into 0.
    return typeof value === 'number'
      ? Math.max(-Number.MAX_VALUE, Math.min(value, Number.MAX_VALUE)) + 0
      : value
  }
  return field.kind === 'array' ? (value) => (Array.isArray(value) ? value.map(encodeItem) : []) : encodeItem
}

function createJsonObjectEncoder(object: JsonFieldNode): Encoder {
  if (object.item) {
    const encodeItem = createJsonEncoder(object.item)
    return (value) =>
      isJsonObject(value)
        ? Object.fromEntries(Object.entries(value).map(([name, item]) => [name, encodeItem(item)]))
        : null
  }
  const members = Object.values(object.fields).map(
    (member) =>
      [getPropertyName(member, object), (member as JsonFieldNode).column, createJsonEncoder(member)] as const,
  )
  return (value) =>
    isJsonObject(value)
      ? Object.fromEntries(
          members.map(([name, stored, encode]) => [name, encode(getOwnProperty(value, stored))]),
        )
      : null
}
