import type { ColumnFieldNode } from '../../../ast/field-node.js'
import { getJsonType } from '../../../lower/json-members.js'
import type { JsonDialect } from '../dialect.js'
import type { SqlBuilder } from '../primitives.js'

export function postgresJson<S>({ binary, bind, raw }: SqlBuilder<S>): JsonDialect<S> {
  // A `json` column has no `@>` and no equality. Postgres drops the cast of a `jsonb` column, so its index is still used.
  const toJsonb = (column: S) => raw`cast(${column} as jsonb)`

  // `#>` would read the key "0" as an index.
  const at = (column: S, { path = [] }: ColumnFieldNode) =>
    raw`(${path.reduce((object, key) => raw`${object} -> cast(${bind(key)} as text)`, toJsonb(column))})`

  const ifOfType = (json: S, type: string, value: S) =>
    raw(['case when jsonb_typeof(', `) = '${type}' then `, ' end'], json, value)

  function typed(json: S, leaf: ColumnFieldNode): S {
    const type = getJsonType(leaf)
    if (type === 'string') return ifOfType(json, type, raw`${json} #>> '{}'`)
    return ifOfType(
      json,
      type,
      type === 'number' ? raw`cast(${json} as numeric)` : raw`cast(${json} as boolean)`,
    )
  }

  return {
    value: (column, leaf) => typed(at(column, leaf), leaf),
    length: (column, leaf) =>
      ifOfType(at(column, leaf), 'array', raw`jsonb_array_length(${at(column, leaf)})`),
    items: (column, leaf, alias) => ({
      from: raw(
        ['jsonb_array_elements(', `) as ${alias} (item)`],
        ifOfType(at(column, leaf), 'array', at(column, leaf)),
      ),
      value: typed(raw([`${alias}.item`]), leaf),
    }),
    bind,
    toGroupable: toJsonb,
    holds(column, { kind, path = [] }: ColumnFieldNode & { kind?: string }, value) {
      const leaf = JSON.stringify(kind === 'array' ? [value] : value)
      const pattern = path.reduceRight((inner, key) => `{${JSON.stringify(key)}:${inner}}`, leaf)
      // postgres.js would write a parameter of type jsonb as JSON once more.
      return binary(toJsonb(column), '@>', raw`cast(cast(${bind(pattern)} as text) as jsonb)`)
    },
  }
}
