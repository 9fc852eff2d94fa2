import { type ColumnFieldNode, getJsonPath } from '../../ast/field-node.js'
import { throwFilterError } from '../../execute/errors.js'
import { getJsonType } from '../../lower/json-members.js'
import type { JsonDialect } from '../dialect.js'
import type { SqlBuilder } from '../primitives.js'

/** Inside JSON, MySQL keeps the SQL type of a date, a time or bytes, but returns each of them as a string. */
const STRING_TYPES = "'STRING', 'DATE', 'TIME', 'DATETIME', 'TIMESTAMP', 'BLOB', 'BIT', 'OPAQUE'"

export function createMysqlJsonDialect<Sql>({ bind, raw }: SqlBuilder<Sql>): JsonDialect<Sql> {
  /** Extracts the JSON value at a field's path. */
  function extract(column: Sql, field: ColumnFieldNode): Sql {
    const keys = getJsonPath(field)
    if (keys.some((key) => key[0] === '-'))
      throwFilterError(
        'invalid_value',
        field,
        'Expected a key that does not start with a minus, which MariaDB cannot find.',
      )
    const path = `$${keys.map((key) => `.${JSON.stringify(key)}`).join('')}`
    // MariaDB matches a key's stored text, and many JSON encoders escape non-ASCII characters. So try both
    // forms.
    const escaped = path.replace(
      /[^ -\x7f]/g,
      (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
    )
    // MySQL raises an error for text that is not JSON, and for any binary string.
    const document = raw`case when json_valid(${column}) then ${column} end`
    if (keys.length === 0) return raw`json_extract(${document}, '$')`
    const extractPath = (jsonPath: string) => raw`json_extract(${document}, ${bind(jsonPath)})`
    return escaped === path ? extractPath(path) : raw`coalesce(${extractPath(path)}, ${extractPath(escaped)})`
  }

  /** Converts a JSON value to SQL, or to null if it does not have the field's type. */
  function toSqlValue(json: Sql, field: ColumnFieldNode): Sql {
    switch (getJsonType(field)) {
      case 'string':
        // Compare as binary, because the collation of JSON text ignores trailing spaces.
        return raw`case when json_type(${json}) in (${raw([STRING_TYPES])}) then cast(json_unquote(${json}) as binary) end`
      case 'number':
        return raw`case when json_type(${json}) in ('INTEGER', 'UNSIGNED INTEGER', 'DOUBLE', 'DECIMAL') then json_unquote(${json}) + 0e0 end`
      case 'boolean':
        return raw`case when json_type(${json}) = 'BOOLEAN' then json_unquote(${json}) = 'true' end`
    }
  }

  const ifArray = (json: Sql, value: Sql) => raw`case when json_type(${json}) = 'ARRAY' then ${value} end`

  return {
    extractValue: (column, field) => toSqlValue(extract(column, field), field),
    getArrayLength: (column, field) =>
      ifArray(extract(column, field), raw`json_length(${extract(column, field)})`),
    expandArray: (column, field, alias) => ({
      from: raw(
        ['json_table(', `, '$[*]' columns (item json path '$')) as ${alias}`],
        ifArray(extract(column, field), extract(column, field)),
      ),
      value: toSqlValue(raw([`${alias}.item`]), field),
    }),
    bind: (value) => bind(typeof value === 'boolean' ? Number(value) : value),
  }
}
