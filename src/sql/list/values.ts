// Selects each column of `list` as text, so that no driver setting or time zone can change its value.

import { type ColumnFieldNode, isAggregate, isJson } from '../../ast/field-node.js'
import { throwFilterError } from '../../execute/errors.js'
import type { AggregateField } from '../../lower/core-node.js'
import type { SelectedColumn } from '../../lower/selection.js'
import { selectAggregate } from '../aggregate.js'
import type { CompileContext } from '../context.js'
import { createValueReader } from '../value-reader.js'
import { compileCondition } from '../where.js'

/** An expression that can be an item of a JSON array, and the function that reads that item back. */
export interface Cell<Sql, Value = unknown> {
  readonly sql: Sql
  parse(item: unknown): Value
}

/** The column that has a whole row, as JSON. */
export const LIST_ROW = 'listrow'

export function compileColumnCell<Sql>(
  { value: field }: SelectedColumn,
  context: CompileContext<Sql>,
): Cell<Sql> {
  const { sql, dialect, table } = context
  if (isAggregate(field)) return compileAggregateCell(field as AggregateField, context)
  if (field.kind === 'json' || isJson(field)) {
    const column = table.field(field as ColumnFieldNode)
    return { sql: dialect.list.selectDocument(column), parse: parseDocument }
  }

  const { select, parse } = createScalarReader(field, context)
  if (field.kind === 'scalar') return { sql: select(table.field(field)), parse }

  const items = dialect.expandArray?.(table.field(field), 'listitems')
  const { toMany } = dialect.list
  if (!items || !('collect' in toMany)) {
    const message = `This field cannot be selected, because ${dialect.engineName} has no array columns.`
    return throwFilterError('unknown_field', field, message)
  }
  return {
    sql: sql.raw`(select ${toMany.collect(select(items.value))} from ${items.from})`,
    parse: (array) => parseArray(array).map(parse),
  }
}

/** Reads a nested JSON array. MySQL and SQLite may embed one that comes from a subquery as a string. */
export function parseArray(item: unknown): unknown[] {
  return typeof item === 'string' ? JSON.parse(item) : ((item ?? []) as unknown[])
}

function compileAggregateCell<Sql>(field: AggregateField, parent: CompileContext<Sql>): Cell<Sql> {
  let reader!: ReturnType<typeof createScalarReader<Sql>>
  const sql = selectAggregate(field, parent, compileCondition, (context) => {
    reader = createScalarReader(field, context)
    return reader.select(context.table.field(field))
  })
  return { sql, parse: reader.parse }
}

function createScalarReader<Sql>(field: ColumnFieldNode, context: CompileContext<Sql>) {
  const { dialect } = context
  const { isDecoded, read, toMillisecond, parseValue } = createValueReader(field, context)
  if (field.storage === 'int' && !isDecoded && dialect.list.embedsIntegers)
    return { select: (column: Sql) => column, parse: (item: unknown) => item }
  return {
    select(column: Sql): Sql {
      const value = toMillisecond(column)
      const selected = read(value)
      const exact = value === column ? dialect.list.selectExactly?.(column, selected) : undefined
      return (
        exact ?? (isDecoded ? undefined : dialect.list.selectCheaply?.(value, field, selected)) ?? selected
      )
    },
    parse: (item: unknown) => parseValue(parseDouble(item) ?? item),
  }
}

/** Reads a double from `ListDialect.selectExactly`. Returns `undefined` for any other item. */
function parseDouble(item: unknown): number | undefined {
  if (typeof item !== 'string' || item[0] !== 'd') return undefined
  return Number(item.slice(1).replace(/Inf$/, 'Infinity'))
}

/** Returns the text or the bytes of a JSON column. */
function parseDocument(item: unknown): string | Uint8Array | null {
  if (typeof item !== 'string') return null
  const text = item.slice(1)
  return item[0] === 'b' ? Uint8Array.from(text.match(/../g) ?? [], (hex) => Number.parseInt(hex, 16)) : text
}
