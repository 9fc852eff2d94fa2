import { type ColumnFieldNode, getJsonPath } from '../../ast/field-node.js'
import { getJsonType } from '../../lower/json-members.js'
import type { JsonDialect } from '../dialect.js'
import type { SqlBuilder } from '../primitives.js'

/** The names that `json_each` gives each JSON type, as SQL lists. */
const JSON_TYPE_NAMES = { string: "'text'", number: "'integer', 'real'", boolean: "'true', 'false'" }

/** The type codes in a JSONB header, as hexadecimal digits. */
const JSONB_TYPES = { array: 'B', object: 'C' }

/**
 * A condition that is true from SQLite 3.45, which reads these bytes as JSONB. Older versions read the text
 * 3456.
 */
const READS_JSONB = "not json_valid(x'33343536')"

export function createSqliteJsonDialect<Sql>({ anyOf, bind, raw }: SqlBuilder<Sql>): JsonDialect<Sql> {
  // Uses `json_each`, because before SQLite 3.45 a JSON path cannot express every key.
  const selectMember = (object: Sql, key: string, types: string) =>
    raw(['(select value from json_each(', ') where key = ', ` and type in (${types}))`], object, bind(key))

  /**
   * Tests that a value is a JSONB blob of the given type, with a header that matches its length:
   * https://sqlite.org/jsonb.html
   *
   * `json_valid(value, 4)` does the same, but before SQLite 3.45 a statement that contains it cannot be
   * prepared.
   */
  function isJsonb(value: Sql, type: keyof typeof JSONB_TYPES): Sql {
    const code = JSONB_TYPES[type]
    const hasHeader = (bytes: number, format: string) =>
      raw(['hex(substr(', `, 1, ${bytes})) = printf('${format}', length(`, `) - ${bytes})`], value, value)
    const headers = [
      raw`length(${value}) < 13 and ${hasHeader(1, `%X${code}`)}`,
      hasHeader(2, `C${code}%02X`),
      hasHeader(3, `D${code}%04X`),
      hasHeader(5, `E${code}%08X`),
    ]
    return raw`typeof(${value}) = 'blob' and ${raw([READS_JSONB])} and ${anyOf(headers)}`
  }

  /** Extracts the value at a field's path, or null if it is missing or its type is not one of `types`. */
  function extract(column: Sql, field: ColumnFieldNode, types: string): Sql {
    const path = getJsonPath(field)
    // Try text before JSONB, because SQLite 3.45 mistakes some short text in a blob for JSONB.
    const text = raw`cast(${column} as text)`
    if (path.length === 0)
      return raw`case when json_valid(${text}) then case json_type(${text}) when 'array' then ${text} end when ${isJsonb(column, 'array')} then ${column} end`
    return path.reduce(
      (object, key, depth) => selectMember(object, key, depth === path.length - 1 ? types : "'object'"),
      raw`case when json_valid(${text}) then ${text} when ${isJsonb(column, 'object')} then ${column} end`,
    )
  }

  // The client's number is a double. Without the cast, SQLite would compare an integer above 2^53 with it
  // exactly.
  const castNumber = (value: Sql, field: ColumnFieldNode) =>
    getJsonType(field) === 'number' ? raw`cast(${value} as real)` : value

  return {
    extractValue: (column, field) =>
      castNumber(extract(column, field, JSON_TYPE_NAMES[getJsonType(field)]), field),
    getArrayLength: (column, field) => raw`json_array_length(${extract(column, field, "'array'")})`,
    expandArray: (column, field, alias) => ({
      from: raw(['json_each(', `) as ${alias}`], extract(column, field, "'array'")),
      value: castNumber(
        raw([`case when ${alias}.type in (${JSON_TYPE_NAMES[getJsonType(field)]}) then ${alias}.value end`]),
        field,
      ),
    }),
    bind: (value) => bind(typeof value === 'boolean' ? Number(value) : value),
  }
}
