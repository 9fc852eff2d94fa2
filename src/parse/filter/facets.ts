import { listNames, quoteExcerpt } from '../../ast/filter-error.js'
import type { DeclaredFacet } from '../../ast/filter-request.js'
import { stringType } from '../../scalars/string.js'
import { splitList } from '../input/comma-list.js'
import type { ParseContext } from '../input/parse-context.js'
import { readValue } from '../input/read-value.js'

export function readFacets(
  declared: readonly DeclaredFacet[],
  sent: unknown,
  param: string,
  context: ParseContext,
): DeclaredFacet[] {
  return (typeof sent === 'string' ? splitList(sent, param, context) : [sent]).flatMap((item) => {
    const text = readValue(stringType, item, param, context)?.trim()
    const found = declared.find(({ name }) => name.toLowerCase() === text?.toLowerCase())
    if (found || text === undefined) return found ?? []
    const names = declared.map(({ name }) => name)
    const message = `Expected a facet (${listNames(names)}), but got ${quoteExcerpt(text)}.${context.suggestName(text, () => names)}`
    return context.report('unknown_field', param, message) ?? []
  })
}
