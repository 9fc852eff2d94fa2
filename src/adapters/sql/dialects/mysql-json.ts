import type { ColumnFieldNode } from '../../../ast/field-node.js'
import { getJsonType } from '../../../lower/json-members.js'
import { throwFilterError } from '../../shared/errors.js'
import type { JsonDialect } from '../dialect.js'
import type { SqlBuilder } from '../primitives.js'

/** MySQL keeps the SQL type of a date, a time or bytes inside JSON, and shows each to clients as a string. */
const STRING_TYPES = "'STRING', 'DATE', 'TIME', 'DATETIME', 'TIMESTAMP', 'BLOB', 'BIT', 'OPAQUE'"

export function mysqlJson<S>({ bind, raw }: SqlBuilder<S>): JsonDialect<S> {
  function at(column: S, leaf: ColumnFieldNode): S {
    const { path: keys = [] } = leaf
    if (keys.some((key) => key[0] === '-'))
      throwFilterError(
        'invalid_value',
        leaf,
        'Expected a key that does not start with a minus, which MariaDB cannot find.',
      )
    const path = `$${keys.map((key) => `.${JSON.stringify(key)}`).join('')}`
    // MariaDB finds a key only as it is spelt, and many writers escape all that is not ASCII.
    const escaped = path.replace(
      /[^ -\x7f]/g,
      (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
    )
    // MySQL fails on text that is not JSON, and on any binary string.
    const document = raw`case when json_valid(${column}) then ${column} end`
    if (keys.length === 0) return raw`json_extract(${document}, '$')`
    const extract = (spelling: string) => raw`json_extract(${document}, ${bind(spelling)})`
    return escaped === path ? extract(path) : raw`coalesce(${extract(path)}, ${extract(escaped)})`
  }

  function typed(json: S, leaf: ColumnFieldNode): S {
    switch (getJsonType(leaf)) {
      case 'string':
        // The collation of JSON's text would ignore trailing spaces.
        return raw`case when json_type(${json}) in (${raw([STRING_TYPES])}) then cast(json_unquote(${json}) as binary) end`
      case 'number':
        return raw`case when json_type(${json}) in ('INTEGER', 'UNSIGNED INTEGER', 'DOUBLE', 'DECIMAL') then json_unquote(${json}) + 0e0 end`
      case 'boolean':
        return raw`case when json_type(${json}) = 'BOOLEAN' then json_unquote(${json}) = 'true' end`
    }
  }

  const ifArray = (json: S, value: S) => raw`case when json_type(${json}) = 'ARRAY' then ${value} end`

  return {
    value: (column, leaf) => typed(at(column, leaf), leaf),
    length: (column, leaf) => ifArray(at(column, leaf), raw`json_length(${at(column, leaf)})`),
    items: (column, leaf, alias) => ({
      from: raw(
        ['json_table(', `, '$[*]' columns (item json path '$')) as ${alias}`],
        ifArray(at(column, leaf), at(column, leaf)),
      ),
      value: typed(raw([`${alias}.item`]), leaf),
    }),
    bind: (value) => bind(typeof value === 'boolean' ? Number(value) : value),
  }
}
