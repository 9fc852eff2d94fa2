import type { ArrayFieldNode, ScalarFieldNode } from '../../ast/field-node.js'
import { getJsonType } from '../../lower/json-members.js'
import type { MemoryRow } from './row.js'
import { parseJsonb } from './sqlite-jsonb.js'

/**
 * Returns a function that reads a field from a row. Inside JSON, a value or array item that does not have the
 * declared type is read as `undefined`.
 */
export function createValueReader(field: ScalarFieldNode | ArrayFieldNode): (row: MemoryRow) => unknown {
  const { key, path } = field
  if (!path) return (row) => row[key]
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

/**
 * Parses a JSON column. SQLite and MariaDB drivers return JSON as text, and a SQLite blob holds text or
 * JSONB.
 */
function parseJsonColumn(stored: unknown): unknown {
  if (typeof stored === 'string') return tryParse(JSON.parse, stored)
  const bytes = stored instanceof ArrayBuffer ? new Uint8Array(stored) : stored
  if (!(bytes instanceof Uint8Array)) return stored
  return tryParse(JSON.parse, new TextDecoder().decode(bytes)) ?? tryParse(parseJsonb, bytes)
}

function tryParse<Input>(parse: (input: Input) => unknown, input: Input): unknown {
  try {
    return parse(input)
  } catch {
    return undefined
  }
}

function getOwnProperty(object: unknown, name: string): unknown {
  const hasProperty =
    typeof object === 'object' && object !== null && !Array.isArray(object) && Object.hasOwn(object, name)
  return hasProperty ? (object as MemoryRow)[name] : undefined
}
