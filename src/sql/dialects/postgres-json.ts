import { type ColumnFieldNode, getJsonPath } from '../../ast/field-node.js'
import { getJsonType } from '../../lower/json-members.js'
import type { JsonDialect } from '../dialect.js'
import type { SqlBuilder } from '../primitives.js'

export function createPostgresJsonDialect<Sql>({ binary, bind, raw }: SqlBuilder<Sql>): JsonDialect<Sql> {
  // A `json` column has no `@>` and no equality. Postgres drops the cast of a `jsonb` column, so its index is still used.
  const toJsonb = (column: Sql) => raw`cast(${column} as jsonb)`

  // Follows the path with `->`, because `#>` would read the key "0" as an array index.
  const extract = (column: Sql, field: ColumnFieldNode) =>
    raw`(${getJsonPath(field).reduce((object, key) => raw`${object} -> cast(${bind(key)} as text)`, toJsonb(column))})`

  const ifOfType = (json: Sql, type: string, value: Sql) =>
    raw(['case when jsonb_typeof(', `) = '${type}' then `, ' end'], json, value)

  /** Converts a JSON value to SQL, or to null if it does not have the field's type. */
  function toSqlValue(json: Sql, field: ColumnFieldNode): Sql {
    const type = getJsonType(field)
    if (type === 'string') return ifOfType(json, type, raw`${json} #>> '{}'`)
    return ifOfType(
      json,
      type,
      type === 'number' ? raw`cast(${json} as numeric)` : raw`cast(${json} as boolean)`,
    )
  }

  return {
    extractValue: (column, field) => toSqlValue(extract(column, field), field),
    getArrayLength: (column, field) =>
      ifOfType(extract(column, field), 'array', raw`jsonb_array_length(${extract(column, field)})`),
    expandArray: (column, field, alias) => ({
      from: raw(
        ['jsonb_array_elements(', `) as ${alias} (item)`],
        ifOfType(extract(column, field), 'array', extract(column, field)),
      ),
      value: toSqlValue(raw([`${alias}.item`]), field),
    }),
    bind,
    toGroupable: toJsonb,
    contains(column, field: ColumnFieldNode & { kind?: string }, value) {
      const leafJson = JSON.stringify(field.kind === 'array' ? [value] : value)
      const pattern = getJsonPath(field).reduceRight(
        (inner, key) => `{${JSON.stringify(key)}:${inner}}`,
        leafJson,
      )
      // Cast through text, because postgres.js would serialize a `jsonb` parameter a second time.
      // https://github.com/porsager/postgres/issues/1139
      return binary(toJsonb(column), '@>', raw`cast(cast(${bind(pattern)} as text) as jsonb)`)
    },
  }
}
