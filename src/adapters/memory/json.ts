import type { ArrayFieldNode, ScalarFieldNode } from '../../ast/field-node.js'
import { getJsonType } from '../../lower/json-members.js'
import type { Row } from './row.js'
import { parseJsonb } from './sqlite-jsonb.js'

/** Reads a field from its row. A leaf of JSON is `undefined` unless it is of its type, and so is an item of one. */
export function valueReader(field: ScalarFieldNode | ArrayFieldNode): (row: Row) => unknown {
  const { key, path } = field
  if (!path) return (row) => row[key]
  const type = getJsonType(field)
  const typed = (value: unknown) => (typeof value === type ? asMember(field, value) : undefined)
  return (row) => {
    const value = path.reduce(propertyOf, parsed(row[key]))
    if (field.kind === 'scalar') return typed(value)
    return Array.isArray(value) ? value.map(typed) : undefined
  }
}

/** No back end maps what JSON holds, so there a member's name is not its label. */
function asMember({ members, labels }: ScalarFieldNode | ArrayFieldNode, value: unknown): unknown {
  return labels ? (members?.[labels.indexOf(value as string)] ?? `\0${value}`) : value
}

/** The drivers of SQLite and MariaDB return JSON as text. A SQLite blob holds either text or JSONB. */
function parsed(stored: unknown): unknown {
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

function propertyOf(object: unknown, name: string): unknown {
  const has =
    typeof object === 'object' && object !== null && !Array.isArray(object) && Object.hasOwn(object, name)
  return has ? (object as Row)[name] : undefined
}
