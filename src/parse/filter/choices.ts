import { listNames, quoteExcerpt } from '../../ast/filter-error.js'
import { stringType } from '../../scalars/string.js'
import { splitItems } from '../input/comma-list.js'
import type { ParseContext } from '../input/parse-context.js'
import { readValue } from '../input/read-value.js'

/** Reads a comma-separated list, such as `facets=status,price`. */
export function readNames(raw: unknown, param: string, context: ParseContext): string[] {
  return splitItems(raw, param, context).flatMap(
    (item) => readValue(stringType, item, param, context)?.trim() ?? [],
  )
}

/**
 * Finds a choice by its name, ignoring case. If there is none, reports an issue that lists the choices.
 *
 * @param noun What a name stands for in an error, such as `a facet`.
 */
export function findChoice<Choice extends { readonly name: string }>(
  declared: readonly Choice[],
  noun: string,
  text: string,
  param: string,
  context: ParseContext,
): Choice | undefined {
  const choice = declared.find(({ name }) => name.toLowerCase() === text.toLowerCase())
  if (choice) return choice
  const names = declared.map(({ name }) => name)
  const message = `Expected ${noun} (${listNames(names)}), but got ${quoteExcerpt(text)}.${context.suggestName(text, () => names)}`
  return context.report('unknown_field', param, message)
}

export function readChoices<Choice extends { readonly name: string }>(
  declared: readonly Choice[],
  noun: string,
  raw: unknown,
  param: string,
  context: ParseContext,
): Choice[] {
  return readNames(raw, param, context).flatMap(
    (text) => findChoice(declared, noun, text, param, context) ?? [],
  )
}
