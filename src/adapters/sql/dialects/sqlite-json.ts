import type { ColumnFieldNode } from '../../../ast/field-node.js'
import { jsonTypeOf } from '../../../lower/json-members.js'
import type { JsonDialect } from '../dialect.js'
import type { Sql } from '../primitives.js'

const TYPES = { string: "'text'", number: "'integer', 'real'", boolean: "'true', 'false'" }

export function sqliteJson<S>({ bind, raw }: Sql<S>): JsonDialect<S> {
  // Before 3.45, a path cannot spell every key.
  const member = (object: S, key: string, types: string) =>
    raw(['(select value from json_each(', ') where key = ', ` and type in (${types}))`], object, bind(key))

  const at = (column: S, { path = [] }: ColumnFieldNode, types: string) =>
    path.reduce(
      (object, key, depth) => member(object, key, depth === path.length - 1 ? types : "'object'"),
      raw`case when json_valid(${column}) then ${column} end`,
    )

  // Past 2^53, SQLite would hold a whole number's digits against the double that a client's became.
  const asLeaf = (value: S, leaf: ColumnFieldNode) =>
    jsonTypeOf(leaf) === 'number' ? raw`cast(${value} as real)` : value

  return {
    value: (column, leaf) => asLeaf(at(column, leaf, TYPES[jsonTypeOf(leaf)]), leaf),
    length: (column, leaf) => raw`json_array_length(${at(column, leaf, "'array'")})`,
    items: (column, leaf, alias) => ({
      from: raw(['json_each(', `) as ${alias}`], at(column, leaf, "'array'")),
      value: asLeaf(
        raw([`case when ${alias}.type in (${TYPES[jsonTypeOf(leaf)]}) then ${alias}.value end`]),
        leaf,
      ),
    }),
    bind: (value) => bind(typeof value === 'boolean' ? Number(value) : value),
  }
}
