import type { ColumnFieldNode, ScalarFieldNode } from '../ast/field-node.js'
import { toJsonTypedField } from '../lower/json-members.js'
import { parseCursorValue } from './cursor-value.js'
import type { Dialect } from './dialect.js'

/**
 * How a field's values are selected without loss, and converted back once the driver returns them. `decode` is
 * the decoder of a column with a custom type.
 */
export function createValueReader<Sql>(
  dialect: Dialect<Sql>,
  field: ColumnFieldNode,
  decode: ((stored: unknown) => unknown) | undefined,
) {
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
  return { scalarField, isDecoded: !!decode, read, toMillisecond, parseValue }
}
