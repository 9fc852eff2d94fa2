import type { TextMatch } from '../../lower/core-node.js'
import type { SqlBuilder } from '../primitives.js'
import { findCharacterForms } from './character-forms.js'

/**
 * Turns a match that ignores accents into an ordinary match on a rewritten column.
 *
 * Nested calls of `replace` would exceed SQLite's limit on depth. So a recursive query takes one distinct
 * character of the value at a time, and replaces it throughout. `rest` holds the characters that are still to do.
 */
export function toUnaccentedMatch<Sql>(
  { bind, raw }: SqlBuilder<Sql>,
  column: Sql,
  match: TextMatch,
): [Sql, TextMatch] {
  const { letters, forms } = findCharacterForms(match)
  const replacements = Object.fromEntries(
    forms.map(({ character, plain }) => [character.codePointAt(0), plain]),
  )
  const first = raw`substr(rest, 1, 1)`
  const lookup = raw`json_extract(${bind(JSON.stringify(replacements))}, '$.' || unicode(rest))`
  // 768 to 879 are U+0300 to U+036F.
  const replacement = raw`case when unicode(rest) between 768 and 879 then '' else coalesce(${lookup}, ${first}) end`
  // The commonest characters never need replacing, and skipping them saves most of the steps.
  const skipPlain = (text: Sql) => raw`ltrim(${text}, ' etaoinsrhldcumfpgwybvkxjqz')`
  const step = raw`select replace(plain, ${first}, ${replacement}), ${skipPlain(raw`replace(rest, ${first}, '')`)} from without_accents where length(rest) > 0`
  const rewritten = raw`(with recursive without_accents (plain, rest) as (select ${column}, ${skipPlain(column)} union all ${step}) select plain from without_accents where length(rest) = 0)`
  return [
    raw`case when ${column} glob '*[^ -~]*' then ${rewritten} else ${column} end`,
    { ...match, text: letters.join('') },
  ]
}
