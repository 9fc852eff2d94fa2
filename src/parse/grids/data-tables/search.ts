import { type FilterNode, group, not } from '../../../ast/filter-node.js'
import type { Sent } from '../../bind/sent.js'
import { along, type FieldPath, toCondition } from '../../filter/exposed-field.js'
import { NOT_SEARCHABLE, searchFor } from '../../filter/search.js'
import { type GridField, NOTHING, readRegex } from '../grid-field.js'
import { type GridReader, textOf } from '../grid-reader.js'
import type { Columns } from './columns.js'

/** Where a term is looked for. */
export interface Target {
  word(word: string): FilterNode
  regex(source: string): FilterNode
}

const TOKEN = /!?["“][^"“”]+["”]|[^ ]+/g

// A RegExp object arrives as its text, with no flag to say so.
const REGEXP_OBJECT = /^\/(.+)\/[dgimsuvy]{0,8}$/s
const SURELY_A_PATTERN = /^\^|\$$|\.\*|\|/

/** Adds one search. `toTarget` runs only when there is something to search for. */
export function addSearch(
  grid: GridReader,
  term: Sent,
  isRegex: boolean,
  toTarget: () => Target | undefined,
): void {
  const text = textOf(term)
  const target = text?.trim() ? toTarget() : undefined
  if (!text || !target) return
  const source = REGEXP_OBJECT.exec(text)?.[1]
  if (isRegex) grid.nodes.push(target.regex(text))
  else if (source && SURELY_A_PATTERN.test(source)) grid.nodes.push(target.regex(source))
  else grid.nodes.push(smartSearch(text, (word) => target.word(word)))
}

/** Every word or quoted phrase must occur, and none that has a `!` before it. */
export function smartSearch(text: string, find: (word: string) => FilterNode): FilterNode {
  const nodes = (text.match(TOKEN) ?? []).flatMap((token) => {
    const negated = token[0] === '!'
    const bare = negated ? token.slice(1) : token
    const word = (bare[0] === '“' && bare.at(-1) === '”' ? bare.slice(1, -1) : bare).replaceAll('"', '')
    if (word.length < (negated ? 2 : 1)) return []
    return negated ? not(find(word)) : find(word)
  })
  return group('and', nodes)
}

/** Any of the fields may match. */
export function inFields(fields: readonly (GridField | undefined)[]): Target | undefined {
  if (!fields.every((field) => field !== undefined)) return undefined
  return {
    word: (word) =>
      group(
        'or',
        fields.map((field) => field.matches('icontains', word)),
      ),
    regex: (source) =>
      group(
        'or',
        fields.map((field) => field.matchesRegex(source)),
      ),
  }
}

/** The model's searchable fields that the client marks searchable too. */
export function inTable(grid: GridReader, columns: Columns, param: string): Target | undefined {
  const { plan, reading } = grid
  if (plan.searchable.length === 0) return reading.report('unknown_field', param, NOT_SEARCHABLE)
  const marked = columns.searchable()?.map((name) => grid.find(name))
  if (marked?.length && !marked.some(Boolean)) {
    return reading.report(
      'unknown_field',
      param,
      'Expected a searchable column that is a known field, but got none.',
    )
  }
  const paths = plan.searchable.filter((path) => marked?.includes(path) ?? true)

  function equalsAny(path: FieldPath, literals: readonly string[]): FilterNode {
    const values = literals.flatMap((text) => path.field.type.read(text, reading) ?? [])
    reading.countValue(param, values.length)
    return along(path, toCondition(path.field, 'in', values))
  }

  return {
    word: (word) => searchFor(word, paths, param, reading),
    regex(source) {
      reading.countWord(param)
      const literals = readRegex(source, param, reading)
      return literals
        ? group(
            'or',
            paths.map((path) => equalsAny(path, literals)),
          )
        : NOTHING
    },
  }
}
