// Selects each column of `list` as text, so that no driver setting or time zone can change its value.

import type { ColumnFieldNode } from '../../ast/field-node.js'
import { throwFilterError } from '../../execute/errors.js'
import type { LoweredAggregate } from '../../lower/core-node.js'
import type { SelectedColumn } from '../../lower/selection.js'
import { selectAggregate } from '../aggregate.js'
import { type CompileContext, getLink } from '../context.js'
import { createValueReader } from '../value-reader.js'
import { compileCondition } from '../where.js'

/** An expression that can be an item of a JSON array, and the function that reads that item back. */
export interface Cell<Sql, Value = unknown> {
  readonly sql: Sql
  parse(item: unknown): Value
}

export function compileColumnCell<Sql>(
  { field, aggregate }: SelectedColumn,
  context: CompileContext<Sql>,
): Cell<Sql> {
  const { sql, dialect, table } = context
  if (aggregate) return compileAggregateCell(aggregate, context)
  if (field.kind === 'json' || field.path) {
    const column = table.field({ ...field, path: [] } as ColumnFieldNode)
    return { sql: dialect.list.selectDocument(column), parse: parseDocument }
  }

  const { select, parse } = createScalarReader(field, table.getDecoder?.(field), context)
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

function compileAggregateCell<Sql>(aggregate: LoweredAggregate, context: CompileContext<Sql>): Cell<Sql> {
  const { relation, source, ranked, result } = aggregate
  const related = context.table.related(getLink(relation), `${relation.key}_${context.depth + 1}`)
  const decode = source && !ranked ? related.getDecoder?.(source) : undefined
  const { select, parse } = createScalarReader(result, decode, context)
  const selectResult = ({ table }: CompileContext<Sql>) => select(table.field(result))
  return { sql: selectAggregate(aggregate, context, compileCondition, selectResult), parse }
}

function createScalarReader<Sql>(
  field: ColumnFieldNode,
  decode: ((stored: unknown) => unknown) | undefined,
  { dialect }: CompileContext<Sql>,
) {
  if (field.storage === 'int' && !decode && dialect.list.embedsIntegers)
    return { select: (column: Sql) => column, parse: (item: unknown) => item }
  const { read, toMillisecond, parseValue } = createValueReader(dialect, field, decode)
  return {
    select(column: Sql): Sql {
      const value = toMillisecond(column)
      return (value === column && dialect.list.selectExactly?.(column, read(column))) || read(value)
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
