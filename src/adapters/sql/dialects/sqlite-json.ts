import type { ColumnFieldNode } from '../../../ast/field-node.js'
import { getJsonType } from '../../../lower/json-members.js'
import type { JsonDialect } from '../dialect.js'
import type { SqlBuilder } from '../primitives.js'

const TYPES = { string: "'text'", number: "'integer', 'real'", boolean: "'true', 'false'" }

const JSONB_TYPES = { array: 'B', object: 'C' }

/** True from SQLite 3.45, which reads these bytes as JSONB. Older versions read them as the JSON text 3456. */
const READS_JSONB = "not json_valid(x'33343536')"

export function sqliteJson<S>({ anyOf, bind, raw }: SqlBuilder<S>): JsonDialect<S> {
  // Before 3.45, a path cannot spell every key.
  const member = (object: S, key: string, types: string) =>
    raw(['(select value from json_each(', ') where key = ', ` and type in (${types}))`], object, bind(key))

  /**
   * Whether a value is a JSONB blob of one type, whose header gives its true length: https://sqlite.org/jsonb.html
   * `json_valid(value, 4)` tests the same, but before SQLite 3.45 a statement that contains it cannot be prepared.
   */
  function isJsonb(value: S, type: keyof typeof JSONB_TYPES): S {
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

  function at(column: S, { path = [] }: ColumnFieldNode, types: string): S {
    // Text comes first, since SQLite 3.45 takes some short text in a blob for JSONB.
    const text = raw`cast(${column} as text)`
    if (path.length === 0)
      return raw`case when json_valid(${text}) then case json_type(${text}) when 'array' then ${text} end when ${isJsonb(column, 'array')} then ${column} end`
    return path.reduce(
      (object, key, depth) => member(object, key, depth === path.length - 1 ? types : "'object'"),
      raw`case when json_valid(${text}) then ${text} when ${isJsonb(column, 'object')} then ${column} end`,
    )
  }

  // Past 2^53, SQLite would hold a whole number's digits against the double that a client's became.
  const asLeaf = (value: S, leaf: ColumnFieldNode) =>
    getJsonType(leaf) === 'number' ? raw`cast(${value} as real)` : value

  return {
    value: (column, leaf) => asLeaf(at(column, leaf, TYPES[getJsonType(leaf)]), leaf),
    length: (column, leaf) => raw`json_array_length(${at(column, leaf, "'array'")})`,
    items: (column, leaf, alias) => ({
      from: raw(['json_each(', `) as ${alias}`], at(column, leaf, "'array'")),
      value: asLeaf(
        raw([`case when ${alias}.type in (${TYPES[getJsonType(leaf)]}) then ${alias}.value end`]),
        leaf,
      ),
    }),
    bind: (value) => bind(typeof value === 'boolean' ? Number(value) : value),
  }
}
