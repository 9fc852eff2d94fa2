import { type FilterNode, group } from '../../ast/filter-node.js'
import type { Reading } from '../reading.js'
import { isEnum } from '../values/choices.js'
import { isRelative } from '../values/relative-time.js'
import { along, type FieldPath, toCondition } from './exposed-field.js'

const WORD = /"([^"]*)"|"?(\S+)/g

/** The words and quoted phrases of a search. A quote that opens and never closes is dropped. */
export function splitWords(text: string): string[] {
  return Array.from(text.matchAll(WORD), ([, phrase, word]) => phrase ?? word ?? '').filter(
    (word) => word !== '' && word !== '"',
  )
}

/** Holds where the word occurs in any of the fields. */
export function searchFor(
  word: string,
  paths: readonly FieldPath[],
  param: string,
  reading: Reading,
): FilterNode {
  return group(
    'or',
    paths.flatMap((path) => {
      const node = occursIn(path, word, reading)
      if (!node) return []
      reading.countValue(param)
      return along(path, node)
    }),
  )
}

/** Text holds a word as a substring, an enum within a member's name, and anything else by being equal to it. */
function occursIn({ field }: FieldPath, word: string, reading: Reading): FilterNode | undefined {
  const { type } = field
  if (type.name === 'string') return toCondition(field, 'icontains', [word])
  if (isEnum(type)) {
    const lower = word.toLowerCase()
    const members = type.named
      .filter(([name]) => name.toLowerCase().includes(lower))
      .map(([, member]) => member)
    return members.length > 0 ? toCondition(field, 'in', members) : undefined
  }
  const value = isRelative(word) ? undefined : type.read(word.trim(), reading)
  return value === undefined ? undefined : toCondition(field, 'eq', [value])
}
