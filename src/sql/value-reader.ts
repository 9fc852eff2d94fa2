import type { ColumnFieldNode, ScalarFieldNode } from '../ast/field-node.js'
import { toJsonTypedField } from '../lower/json-members.js'
import type { CompileContext } from './context.js'
import { parseCursorValue } from './cursor-value.js'

/** How a field of `context.table` is selected without loss, and converted back once the driver returns it. */
export function createValueReader<Sql>(field: ColumnFieldNode, { dialect, table }: CompileContext<Sql>) {
  const decode = table.getDecoder?.(field)
  const isTimestamp = field.storage === 'datetime' && !decode
  const scalarField = toJsonTypedField({ ...field, kind: 'scalar' })
  // Enums and timestamps are read as plain text. A timestamp has been through `toMillisecond` by then.
  const readAs: ScalarFieldNode =
    scalarField.members || isTimestamp ? { ...scalarField, type: 'string', storage: 'string' } : scalarField
  const read = (column: Sql) => dialect.cursor.selectValue(column, readAs)
  const toMillisecond = (column: Sql) => (isTimestamp ? dialect.truncateToMillisecond(column) : column)
  function parseValue(selected: unknown): unknown {
    const text = parseCursorValue(selected)
    if (text === null) return text
    if (decode) return decode(text)
    if (scalarField.type === 'boolean' && typeof text === 'string')
      return Number(text) || Number(text === 'true')
    return isTimestamp && /^-?[\d.]+$/.test(String(text)) ? Number(text) : text
  }
  return { isDecoded: !!decode, read, toMillisecond, parseValue }
}
