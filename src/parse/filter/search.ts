import { removeAccents } from '../../ast/accents.js'
import { type ConditionNode, type FilterNode, group } from '../../ast/filter-node.js'
import { createCondition, type FieldPath, type ModelField, wrapInRelations } from '../../model/model-field.js'
import type { SearchPlan } from '../../model/search-options.js'
import { isEnum } from '../../scalars/enum.js'
import { isRelative } from '../../scalars/relative-time.js'
import type { ParseContext } from '../input/parse-context.js'

/** Matches a phrase in straight, curly or angle quotes, or else one word. `\p{Cf}` skips invisible marks. */
const WORD =
  /\p{Cf}*(?:"([^"]*)"|[“„”]([^“”"]*)[“”"]|[«「]\s?([^«»「」]*?)\s?[»」])|(?:\p{Cf}*["“„«「])?(\S+)/gu

/**
 * Splits a search into words and quoted phrases. An unclosed quote is dropped. In phrase mode, the whole text
 * is one word.
 */
export function splitWords(text: string, { mode }: SearchPlan): string[] {
  if (mode === 'phrase') return text.trim() === '' ? [] : [text.trim()]
  const words: string[] = []
  // `matchAll` would copy the regular expression on every call.
  WORD.lastIndex = 0
  for (let match = WORD.exec(text); match; match = WORD.exec(text)) {
    const [, straight, curled, angled, unquoted] = match
    const word = straight ?? curled ?? angled ?? unquoted ?? ''
    if (!/^["“„«「]?$/.test(word)) words.push(word)
  }
  return words
}

export const NOT_SEARCHABLE = 'Expected no search, since no field is searchable.'

/** Builds a filter that matches if any spelling of a word occurs in any of the fields. */
export function buildWordSearch(
  spellings: readonly string[],
  paths: readonly FieldPath[],
  { ignoresAccents }: SearchPlan,
  param: string,
  context: ParseContext,
): FilterNode {
  context.countWord(param)
  // Spellings that differ only in how their accents are encoded would give the same condition.
  const words = ignoresAccents
    ? [...new Map(spellings.map((word) => [removeAccents(word), word])).values()]
    : spellings
  const alternatives: FilterNode[] = []
  for (const path of paths) {
    const nodes = words
      .map((word) => buildWordCondition(path.field, 'icontains', word, context, ignoresAccents))
      .filter((node) => node !== undefined)
    const [first] = nodes
    if (!first) continue
    context.countValue(param, Array.isArray(first.value) ? first.value.length : 1)
    alternatives.push(wrapInRelations(path, group('or', nodes)))
  }
  return group('or', alternatives)
}

/** Lower-cases text. `İ` is replaced first, because `toLowerCase` turns it into two characters. */
const foldCase = (text: string) => text.replaceAll('İ', 'i').toLowerCase()

/** The text operators, implemented for matching the names of enum members. */
const NAME_TESTS = {
  ieq: (name, word) => foldCase(name) === foldCase(word),
  icontains: (name, word) => foldCase(name).includes(foldCase(word)),
  istartsWith: (name, word) => foldCase(name).startsWith(foldCase(word)),
  iendsWith: (name, word) => foldCase(name).endsWith(foldCase(word)),
  contains: (name, word) => name.includes(word),
  startsWith: (name, word) => name.startsWith(word),
} satisfies Record<string, (name: string, word: string) => boolean>

export type TextOperator = keyof typeof NAME_TESTS

/**
 * Builds the condition that matches a word in one field, or returns `undefined` if it cannot match. A
 * string field uses `op`, an enum applies `op` to its members' names, and any other type must equal the
 * word.
 */
export function buildWordCondition(
  field: ModelField,
  op: TextOperator,
  word: string,
  context: ParseContext,
  ignoreAccents: boolean,
): ConditionNode | undefined {
  const { type } = field
  const isArray = field.node.kind === 'array'
  if (type.name === 'string' && ignoreAccents)
    return { ...createCondition(field, isArray ? 'has' : op, [isArray ? word.trim() : word]), ignoreAccents }
  if (type.name === 'string' && !isArray) return createCondition(field, op, [word])
  if (isEnum(type)) {
    const toCompared = (text: string) => (ignoreAccents ? removeAccents(text) : text)
    const found = type.searchNames.filter(([name]) => NAME_TESTS[op](toCompared(name), toCompared(word)))
    const members = [...new Set(found.map(([, member]) => member))]
    return members.length > 0 ? createCondition(field, isArray ? 'hasAny' : 'in', members) : undefined
  }
  // In a search, "now" and "today" are ordinary words and not dates.
  const value = type.name !== 'string' && isRelative(word) ? undefined : type.read(word.trim(), context)
  return value === undefined ? undefined : createCondition(field, isArray ? 'has' : 'eq', [value])
}
