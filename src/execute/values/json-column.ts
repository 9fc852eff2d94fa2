import { parseJsonb } from './sqlite-jsonb.js'

/**
 * Parses a JSON column. SQLite and MariaDB drivers return JSON as text, and a SQLite blob holds text or
 * JSONB.
 */
export function parseJsonColumn(stored: unknown): unknown {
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

export function isJsonObject(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function getOwnProperty(object: unknown, name: string): unknown {
  return isJsonObject(object) && Object.hasOwn(object, name) ? object[name] : undefined
}
