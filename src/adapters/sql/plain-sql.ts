// What an adapter for a bare driver needs, since it has no query builder to quote names and number parameters.

import { type CompileContext, createCompileContext } from './context.js'
import type { Dialect } from './dialect.js'
import { createDialectLookup, type DialectName } from './dialects/index.js'
import type { TableRef } from './primitives.js'
import { createTextBuilder, type TextPiece } from './text-primitives.js'

export type PlainSql = TextPiece<{ readonly value: unknown }>

const PLAIN_SQL = createTextBuilder((value) => ({ value }))
const getDialect = createDialectLookup<PlainSql>(PLAIN_SQL)

/** `tableName` is the name or the alias of the query's first table. */
export function createPlainContext(dialectName: DialectName, tableName: string): CompileContext<PlainSql> {
  const dialect = getDialect(dialectName)
  return createCompileContext(PLAIN_SQL, dialect, createPlainTable(tableName, dialect))
}

/** Returns the text and the values to pass to the driver, such as `"books"."id" = $1` and `[7]`. */
export function renderPlainSql(
  sql: PlainSql,
  dialect: Dialect<PlainSql>,
): { text: string; values: unknown[] } {
  const values: unknown[] = []
  function render(piece: PlainSql): string {
    if (typeof piece === 'string') return piece
    if (!('value' in piece)) return piece.map(render).join('')
    values.push(piece.value)
    return dialect.placeholder(values.length)
  }
  return { text: render(sql), values }
}

function createPlainTable(name: string, dialect: Dialect<PlainSql>): TableRef<PlainSql> {
  const { quoteIdentifier } = dialect
  const column = (columnName: string) => `${quoteIdentifier(name)}.${quoteIdentifier(columnName)}`
  return {
    name,
    column,
    field: (field) => column(field.column),
    related(joinSpec, alias) {
      if (joinSpec.name === undefined) throw new TypeError("Plain SQL needs a link's table to be a name.")
      const path = joinSpec.name.split('.').map(quoteIdentifier).join('.')
      return { ...createPlainTable(alias, dialect), from: `${path} as ${quoteIdentifier(alias)}` }
    },
  }
}
