import { excerpt, listNames } from '../../ast/filter-error.js'
import type { DeclaredFacet } from '../../ast/filter-request.js'
import { operatorsOf } from '../../ast/operators.js'
import type { Reading } from '../reading.js'
import { splitList } from '../values/comma-list.js'
import { readValue } from '../values/read-value.js'
import { stringType } from '../values/text.js'
import type { Scope } from './exposed-field.js'
import { checkShown, fieldsAlong } from './option-keys.js'

export function planFacets(
  scope: Scope,
  declared: Readonly<Record<string, string | undefined>>,
): DeclaredFacet[] {
  return Object.entries(declared).map(([key, kind]) => {
    const field = fieldsAlong(scope, key).at(-1)
    const refuse = (reason: string) => new TypeError(`"${key}" in "facets" ${reason}.`)
    if (!field || field.scope) throw refuse('is not the key of a scalar field or of an array')
    if (kind !== 'values' && kind !== 'range') throw refuse("must be 'values' or 'range'")
    if (kind === 'range' && (field.type.name === 'string' || !operatorsOf(field.node).includes('between')))
      throw refuse('must be a number, a date or a time to have a range')
    return checkShown('facets', { key, name: field.node.param, kind })
  })
}

export function readFacets(
  declared: readonly DeclaredFacet[],
  sent: unknown,
  param: string,
  reading: Reading,
): DeclaredFacet[] {
  return (typeof sent === 'string' ? splitList(sent, param, reading) : [sent]).flatMap((item) => {
    const text = readValue(stringType, item, param, reading)?.trim()
    const found = declared.find(({ name }) => name.toLowerCase() === text?.toLowerCase())
    if (found || text === undefined) return found ?? []
    const names = declared.map(({ name }) => name)
    const message = `Expected a facet (${listNames(names)}), but got ${excerpt(text)}.${reading.hint(text, () => names)}`
    return reading.report('unknown_field', param, message) ?? []
  })
}
