import { type ArrayFieldNode, getJsonPath, isJson, type ScalarFieldNode } from '../../ast/field-node.js'
import { getOwnProperty, parseJsonColumn } from '../../execute/values/json-column.js'
import { getJsonType } from '../../lower/json-members.js'
import type { MemoryRow } from './row.js'

/**
 * Returns a function that reads a field from a row. Inside JSON, a value or array item that does not have the
 * declared type is read as `undefined`.
 */
export function createColumnReader(field: ScalarFieldNode | ArrayFieldNode): (row: MemoryRow) => unknown {
  const { key } = field
  if (!isJson(field)) return (row) => row[key]
  const path = getJsonPath(field)
  const type = getJsonType(field)
  const toDeclaredType = (value: unknown) => (typeof value === type ? toEnumMember(field, value) : undefined)
  return (row) => {
    const value = path.reduce(getOwnProperty, parseJsonColumn(row[key]))
    if (field.kind === 'scalar') return toDeclaredType(value)
    return Array.isArray(value) ? value.map(toDeclaredType) : undefined
  }
}

/**
 * Converts an enum label in JSON to its member. ORMs do not map enums inside JSON, so the stored value is
 * always the label. Any other value gets a NUL prefix, so that it cannot equal a member.
 */
function toEnumMember({ members, labels }: ScalarFieldNode | ArrayFieldNode, value: unknown): unknown {
  return labels ? (members?.[labels.indexOf(value as string)] ?? `\0${value}`) : value
}
