// Validates the dotted keys in a model's options, such as `sortable` and `searchable`.

import { isAggregate, isFormula } from '../ast/field-node.js'
import { type FieldPath, type FieldTable, type ModelField, toRecordMember } from './model-field.js'

/** A dotted key with its URL name. The name is empty for a hidden field. */
interface NamedKey {
  readonly key: string
  readonly name: string
}

/**
 * Returns the field for each segment of a dotted key, or an empty list if the key does not exist. With
 * `entersRecords`, a segment can also be any key of a record.
 */
export function resolveFieldPath(fieldTable: FieldTable, key: string, entersRecords = false): ModelField[] {
  const fields: ModelField[] = []
  for (const segment of key.split('.')) {
    const table = fields.length > 0 ? fields.at(-1)?.children : fieldTable
    const field =
      entersRecords && table?.item && segment
        ? toRecordMember(table.item, segment)
        : table?.byKey.get(segment)
    if (!field) return []
    fields.push(field)
  }
  return fields
}

function resolveScalarPath(fieldTable: FieldTable, option: string, key: string): ModelField[] {
  const fields = resolveFieldPath(fieldTable, key)
  if (fields.at(-1)?.node.kind === 'scalar') return fields
  throw new TypeError(`"${key}" in "${option}" is not the key of a scalar field.`)
}

function assertNoToMany(fields: readonly ModelField[], option: string, key: string): void {
  if (fields.slice(0, -1).some(({ node }) => node.kind === 'many'))
    throw new TypeError(`"${key}" in "${option}" goes through a to-many relation, which has no order.`)
}

/** Returns a key unchanged, or throws unless it leads to a scalar field with one value per row. */
export function validateModelKey(fieldTable: FieldTable, key: string): string {
  const fields = resolveScalarPath(fieldTable, 'key', key)
  assertNoToMany(fields, 'key', key)
  if (isAggregate(fields.at(-1)?.node)) throw new TypeError(`"${key}" in "key" cannot be an aggregate.`)
  if (isFormula(fields.at(-1)?.node)) throw new TypeError(`"${key}" in "key" cannot be a formula.`)
  return key
}

/** Resolves a sort key, which must name a scalar field or the count of a to-many relation. */
export function resolveSortKey(fieldTable: FieldTable, option: string, key: string): NamedKey {
  const counted = key.endsWith('.count') ? resolveFieldPath(fieldTable, key.slice(0, -'.count'.length)) : []
  const isCount = counted.at(-1)?.node.kind === 'many'
  const fields = isCount ? counted : resolveScalarPath(fieldTable, option, key)
  assertNoToMany(fields, option, key)
  const name = fields.at(-1)?.node.param ?? ''
  return { key, name: name && isCount ? `${name}.count` : name }
}

export function assertVisible<T extends NamedKey>(option: string, named: T): T {
  if (named.name !== '') return named
  throw new TypeError(
    `"${named.key}" in "${option}" is hidden. To disable only its filters, use .ops() instead.`,
  )
}

/** Resolves a key in `searchable` or `groupBy`, which must name a visible scalar or array field. */
export function resolveLeafKey(
  fieldTable: FieldTable,
  paths: readonly FieldPath[],
  option: string,
  key: string,
): FieldPath {
  const found = resolveFieldPath(fieldTable, key).at(-1)
  if (!found || found.children)
    throw new TypeError(`"${key}" in "${option}" is not the key of a scalar field or of an array.`)
  assertVisible(option, { key, name: found.node.param })
  return paths.find((path) => path.key === key) as FieldPath
}
