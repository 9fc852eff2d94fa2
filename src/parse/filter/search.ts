import { type ConditionNode, type FilterNode, group } from '../../ast/filter-node.js'
import { createCondition, type FieldPath, type ModelField, wrapInRelations } from '../../model/model-field.js'
import { isEnum } from '../../scalars/enum.js'
import { isRelative } from '../../scalars/relative-time.js'
import type { ParseContext } from '../input/parse-context.js'

const WORD =
  /\p{Cf}*(?:"([^"]*)"|[“„”]([^“”"]*)[“”"]|[«「]\s?([^«»「」]*?)\s?[»」])|(?:\p{Cf}*["“„«「])?(\S+)/gu

/** The words and quoted phrases of a search. A quote that opens and never closes is dropped. */
export function splitWords(text: string): string[] {
  return Array.from(
    text.matchAll(WORD),
    ([, straight, curled, angled, word]) => straight ?? curled ?? angled ?? word ?? '',
  ).filter((word) => !/^["“„«「]?$/.test(word))
}

export const NOT_SEARCHABLE = 'Expected no search, since no field is searchable.'

/** Holds where a word, in any of its spellings, occurs in any of the fields. */
export function buildWordSearch(
  spellings: readonly string[],
  paths: readonly FieldPath[],
  param: string,
  context: ParseContext,
): FilterNode {
  context.countWord(param)
  return group(
    'or',
    paths.flatMap((path) => {
      const nodes = spellings.flatMap(
        (word) => buildWordCondition(path.field, 'icontains', word, context) ?? [],
      )
      const [first] = nodes
      if (!first) return []
      context.countValue(param, Array.isArray(first.value) ? first.value.length : 1)
      return wrapInRelations(path, group('or', nodes))
    }),
  )
}

/** `toLowerCase` alone makes two characters of an İ. */
const fold = (text: string) => text.replaceAll('İ', 'i').toLowerCase()

const NAME_TESTS = {
  ieq: (name, word) => fold(name) === fold(word),
  icontains: (name, word) => fold(name).includes(fold(word)),
  istartsWith: (name, word) => fold(name).startsWith(fold(word)),
  iendsWith: (name, word) => fold(name).endsWith(fold(word)),
  contains: (name, word) => name.includes(word),
  startsWith: (name, word) => name.startsWith(word),
} satisfies Record<string, (name: string, word: string) => boolean>

export type TextOperator = keyof typeof NAME_TESTS

/** Text matches a word by its letters, an enum by its members' names, and anything else by being equal to it. */
export function buildWordCondition(
  field: ModelField,
  op: TextOperator,
  word: string,
  context: ParseContext,
): ConditionNode | undefined {
  const { type } = field
  const isArray = field.node.kind === 'array'
  if (type.name === 'string' && !isArray) return createCondition(field, op, [word])
  if (isEnum(type)) {
    const found = type.searched.filter(([name]) => NAME_TESTS[op](name, word))
    const members = [...new Set(found.map(([, member]) => member))]
    return members.length > 0 ? createCondition(field, isArray ? 'hasAny' : 'in', members) : undefined
  }
  const value = type.name !== 'string' && isRelative(word) ? undefined : type.read(word.trim(), context)
  return value === undefined ? undefined : createCondition(field, isArray ? 'has' : 'eq', [value])
}
