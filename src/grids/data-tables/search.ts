import { type FilterNode, group, not } from '../../ast/filter-node.js'
import type { FieldPath } from '../../model/model-field.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import { buildWordSearch, NOT_SEARCHABLE } from '../../parse/filter/search.js'
import { checkWords, type GridField } from '../grid-field.js'
import { type GridReader, textOf } from '../grid-reader.js'
import type { Columns } from './columns.js'

/** Where a term is looked for. */
export interface Target {
  word(word: string): FilterNode
  regex(source: string): FilterNode
  readonly isWholeTable?: true
}

const TOKEN = /!?["“][^"“”]+["”]|[^ ]+/g

// A RegExp object arrives as its text, with no flag to say so.
const REGEXP_OBJECT = /^\/(.+)\/[dgimsuvy]{0,8}$/s
const SURELY_A_PATTERN = /^\/\^|\$\/|\.\*|\||\/g?i[msuy]*$/

/** Adds one search. `toTarget` runs only when there is something to search for. */
export function addSearch(
  grid: GridReader,
  term: ParamNode,
  isRegex: boolean,
  toTarget: () => Target | undefined,
): void {
  const text = textOf(term)
  const target = text?.trim() ? toTarget() : undefined
  if (!text || !target) return
  const source = REGEXP_OBJECT.exec(text)?.[1]
  const pattern = isRegex ? text : SURELY_A_PATTERN.test(text) ? source : undefined
  const node =
    pattern === undefined
      ? smartSearch(checkWords(tokensOf(text), term.param, grid.context), (word) => target.word(word))
      : target.regex(pattern)
  grid.nodes.push(node)
  if (target.isWholeTable) grid.words.push(node)
}

export function tokensOf(text: string): string[] {
  return text.match(TOKEN) ?? []
}

/** Every word or quoted phrase must occur, and none that has a `!` before it. */
export function smartSearch(tokens: readonly string[], find: (word: string) => FilterNode): FilterNode {
  const nodes = tokens.flatMap((token) => {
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
  const { plan, context } = grid
  if (plan.searchable.length === 0) return context.report('unknown_field', param, NOT_SEARCHABLE)
  const marked = columns.searchable
  if (marked?.size === 1 && marked.has(undefined)) {
    return context.report(
      'unknown_field',
      param,
      'Expected a searchable column that is a known field, but got none.',
    )
  }
  const paths = plan.searchable.filter((path) => marked?.has(path) ?? true)
  return {
    isWholeTable: true,
    word: (word) => buildWordSearch([word], paths, param, context),
    regex(source) {
      const issues = context.issueCount
      const test = ({ name }: FieldPath) =>
        context.issueCount > issues ? [] : (grid.field(name, param, param)?.matchesRegex(source) ?? [])
      return group('or', paths.flatMap(test))
    },
  }
}
