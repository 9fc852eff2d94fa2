import { listNames, quoteExcerpt } from '../../ast/filter-error.js'
import { stringType } from '../../scalars/string.js'
import { splitItems } from '../input/comma-list.js'
import type { ParseContext } from '../input/parse-context.js'
import { readValue } from '../input/read-value.js'

/**
 * Reads a list of names, such as `facets=status,price`, and reports any that is not declared.
 *
 * @param noun What a name stands for in an error, such as `a facet`.
 */
export function readChoices<Choice extends { readonly name: string }>(
  declared: readonly Choice[],
  noun: string,
  raw: unknown,
  param: string,
  context: ParseContext,
): Choice[] {
  return splitItems(raw, param, context).flatMap((item) => {
    const text = readValue(stringType, item, param, context)?.trim()
    if (text === undefined) return []
    const choice = declared.find(({ name }) => name.toLowerCase() === text.toLowerCase())
    if (choice) return [choice]
    const names = declared.map(({ name }) => name)
    const message = `Expected ${noun} (${listNames(names)}), but got ${quoteExcerpt(text)}.${context.suggestName(text, () => names)}`
    context.report('unknown_field', param, message)
    return []
  })
}
