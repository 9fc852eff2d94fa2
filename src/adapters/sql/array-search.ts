import { type ArrayTest, toItemMatch } from '../../lower/core-node.js'
import { throwArraysUnsupported } from '../shared/errors.js'
import type { CompileContext } from './context.js'

/** Tests that an array column or a JSON array has an item that equals the value, apart from accents. */
export function compileArraySearch<Sql>(test: ArrayTest, { sql, dialect, table }: CompileContext<Sql>): Sql {
  const { field, negated } = test
  const column = table.field(field)
  const { from, value } = field.path
    ? dialect.json.expandArray(column, field, 'json_item')
    : (dialect.expandArray?.(column, 'array_item') ?? throwArraysUnsupported(field, dialect.engineName))
  const isWanted = dialect.compileMatch(value, toItemMatch(test))
  // As in `compileJsonTest`, MySQL 8.4 needs a count instead of `exists`, and the column named again.
  const count = sql.raw`(select count(*) from ${from} where ${column} is not null and ${isWanted})`
  return sql.binary(count, negated ? '=' : '>', sql.raw`0`)
}
