import { listNames, quoteExcerpt } from '../../ast/filter-error.js'
import type { DeclaredFacet } from '../../ast/filter-request.js'
import { stringType } from '../../scalars/string.js'
import { splitList } from '../input/comma-list.js'
import type { ParseContext } from '../input/parse-context.js'
import { readValue } from '../input/read-value.js'

/** Reads `facets=status,price` into the model's facets of those names, and reports any unknown name. */
export function readFacets(
  declared: readonly DeclaredFacet[],
  raw: unknown,
  param: string,
  context: ParseContext,
): DeclaredFacet[] {
  const items = typeof raw === 'string' ? splitList(raw, param, context) : [raw]
  return items.flatMap((item) => {
    const text = readValue(stringType, item, param, context)?.trim()
    if (text === undefined) return []
    const facet = declared.find(({ name }) => name.toLowerCase() === text.toLowerCase())
    if (facet) return [facet]
    const names = declared.map(({ name }) => name)
    const message = `Expected a facet (${listNames(names)}), but got ${quoteExcerpt(text)}.${context.suggestName(text, () => names)}`
    context.report('unknown_field', param, message)
    return []
  })
}
