import { isJson } from '../ast/field-node.js'
import { throwArraysUnsupported } from '../execute/errors.js'
import { type ArrayTest, toItemMatch } from '../lower/core-node.js'
import { type CompileContext, toAlias } from './context.js'

/** Tests that an array column or a JSON array has an item that equals the value, ignoring accents. */
export function compileArraySearch<Sql>(test: ArrayTest, context: CompileContext<Sql>): Sql {
  const { sql, dialect, table } = context
  const { field, negated } = test
  const column = table.field(field)
  const { from, value } = isJson(field)
    ? dialect.json.expandArray(column, field, toAlias('json_item', context))
    : (dialect.expandArray?.(column, toAlias('array_item', context)) ??
      throwArraysUnsupported(field, dialect.engineName))
  const itemMatches = dialect.compileMatch(value, toItemMatch(test))
  // The count and the null test work around a MySQL 8.4 bug, which `compileJsonTest` describes.
  const count = sql.raw`(select count(*) from ${from} where ${column} is not null and ${itemMatches})`
  return sql.binary(count, negated ? '=' : '>', sql.raw`0`)
}
