import { isAggregate } from '../ast/field-node.js'
import { getOperators } from '../ast/operators.js'
import type { DeclaredFacet } from '../ast/resolved-request.js'
import type { FieldTable } from './model-field.js'
import { assertVisible, resolveFieldPath } from './option-keys.js'

/** Validates the `facets` option, and finds the URL name of each facet. */
export function compileFacets(
  fieldTable: FieldTable,
  declared: Readonly<Record<string, string | undefined>>,
): DeclaredFacet[] {
  return Object.entries(declared).map(([key, kind]) => {
    const field = resolveFieldPath(fieldTable, key).at(-1)
    const createError = (reason: string) => new TypeError(`"${key}" in "facets" ${reason}.`)
    if (!field || field.children) throw createError('is not the key of a scalar field or of an array')
    if (isAggregate(field.node)) throw createError('is an aggregate, which cannot have a facet')
    if (kind !== 'values' && kind !== 'range') throw createError("must be 'values' or 'range'")
    if (kind === 'range' && (field.type.name === 'string' || !getOperators(field.node).includes('between')))
      throw createError('must be a number, a date or a time to have a range')
    return assertVisible('facets', { key, name: field.node.param, kind })
  })
}
