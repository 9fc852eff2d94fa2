// Flattens the rows of `list` to the columns of a table.

import { type FieldNode, type FieldNodes, getField, type ScalarType } from '../ast/field-node.js'
import type { ResolvedRequest } from '../ast/resolved-request.js'
import { getPropertyName } from '../lower/selection.js'

export interface Column {
  /** The dotted URL name. */
  readonly name: string
  /** Undefined for a JSON object. */
  readonly type: ScalarType | undefined
  /** Returns one value, or a flat array for an array or a to-many relation. */
  read(row: object): unknown
}

/** One column for each entry that the request selects, in the order that the client listed them. */
export function listColumns({ model, select }: ResolvedRequest): Column[] {
  if (!select) throw new TypeError('toCsv needs a model with the option "select".')
  return select.listedKeys.map((key) => toColumn(model.fields, key.split('.')))
}

function toColumn(fields: FieldNodes, [key, ...rest]: readonly string[], parent?: FieldNode): Column {
  const field = getField(fields, key as string)
  const property = getPropertyName(field, parent)
  function readProperty(row: object): unknown {
    // An empty column would hide the mistake.
    if (!Object.hasOwn(row, property))
      throw new TypeError(`A row has no "${field.param}". Pass toCsv the filter that selected the rows.`)
    return (row as Record<string, unknown>)[property]
  }
  if (!('fields' in field) || rest.length === 0)
    return { name: field.param, type: 'type' in field ? field.type : undefined, read: readProperty }

  const inner = toColumn(field.fields, rest, field)
  return {
    ...inner,
    read(row) {
      const related = readProperty(row) as object | object[] | null
      return Array.isArray(related) ? related.flatMap(inner.read) : related && inner.read(related)
    },
  }
}
