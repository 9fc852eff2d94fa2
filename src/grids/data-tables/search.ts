// Reads the text of a DataTables search box, for one column or for the whole table.

import { type FilterNode, group, not } from '../../ast/filter-node.js'
import type { FieldPath } from '../../model/model-field.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import { buildWordSearch, NOT_SEARCHABLE } from '../../parse/filter/search.js'
import { type GridField, limitSearchWords } from '../shared/grid-field.js'
import type { GridReader } from '../shared/grid-reader.js'
import { readText } from '../shared/read-params.js'
import type { DataTablesColumns } from './columns.js'

/** The fields that a search looks in. */
export interface SearchTarget {
  matchWord(word: string): FilterNode
  matchRegex(source: string): FilterNode
  readonly isWholeTable?: true
}

/** A quoted phrase with an optional `!` before it, or a word. */
const TOKEN = /!?["“][^"“”]+["”]|[^ ]+/g

// A RegExp object arrives as text such as `/^a$/i`, without the `regex` flag. Text between slashes could
// also be a path, so it counts as a regex only if it has regex syntax too.
const REGEXP_OBJECT = /^\/(.+)\/[dgimsuvy]{0,8}$/s
const REGEXP_SYNTAX = /^\/\^|\$\/|\.\*|\||\/g?i[msuy]*$/

/** Adds one search. `createTarget` can report errors, so it is called only if there is text to search for. */
export function addSearch(
  reader: GridReader,
  term: ParamNode,
  isRegex: boolean,
  createTarget: () => SearchTarget | undefined,
): void {
  const text = readText(term)
  const target = text?.trim() ? createTarget() : undefined
  if (!text || !target) return
  const pattern = isRegex ? text : getRegExpSource(text)
  const { fullText } = reader.plan.model
  if (fullText && target.isWholeTable && pattern === undefined) {
    // DataTables excludes a word with `!`.
    const tokens = tokenize(text).map((token) => token.replace(/^!/, '-'))
    reader.addFullTextSearch(tokens.join(' '), fullText, term.param)
    return
  }
  const isPhrase = target.isWholeTable && reader.plan.search.mode === 'phrase'
  const matchText = () =>
    isPhrase
      ? target.matchWord(text.trim())
      : buildSmartSearch(limitSearchWords(tokenize(text), term.param, reader.context), (word) =>
          target.matchWord(word),
        )
  const node = pattern === undefined ? matchText() : target.matchRegex(pattern)
  if (target.isWholeTable) reader.addTableSearch(node)
  else reader.nodes.push(node)
}

function getRegExpSource(text: string): string | undefined {
  return REGEXP_SYNTAX.test(text) ? REGEXP_OBJECT.exec(text)?.[1] : undefined
}

export function tokenize(text: string): string[] {
  return text.match(TOKEN) ?? []
}

/** DataTables' smart search: every word or quoted phrase must occur, and those prefixed with `!` must not. */
export function buildSmartSearch(
  tokens: readonly string[],
  matchWord: (word: string) => FilterNode,
): FilterNode {
  const nodes = tokens.flatMap((token) => {
    const isNegated = token[0] === '!'
    const bare = isNegated ? token.slice(1) : token
    const word = (bare[0] === '“' && bare.at(-1) === '”' ? bare.slice(1, -1) : bare).replaceAll('"', '')
    // A negated word of one character is ignored.
    if (word.length < (isNegated ? 2 : 1)) return []
    return isNegated ? not(matchWord(word)) : matchWord(word)
  })
  return group('and', nodes)
}

/** Matches if any of the fields does. Returns `undefined` if one of them is unknown. */
export function createFieldsTarget(fields: readonly (GridField | undefined)[]): SearchTarget | undefined {
  if (!fields.every((field) => field !== undefined)) return undefined
  const inAnyField = (match: (field: GridField) => FilterNode) => group('or', fields.map(match))
  return {
    matchWord: (word) => inAnyField((field) => field.matches('icontains', word)),
    matchRegex: (source) => inAnyField((field) => field.matchesRegex(source)),
  }
}

/** Searches the fields that both the model and the client mark as searchable. */
export function createTableTarget(
  reader: GridReader,
  columns: DataTablesColumns,
  param: string,
): SearchTarget | undefined {
  const { plan, context } = reader
  if (plan.searchable.length === 0) return context.report('unknown_field', param, NOT_SEARCHABLE)
  const clientSearchable = columns.searchable
  if (clientSearchable?.size === 1 && clientSearchable.has(undefined)) {
    return context.report(
      'unknown_field',
      param,
      'Expected a searchable column that is a known field, but got none.',
    )
  }
  const paths = plan.searchable.filter((path) => clientSearchable?.has(path) ?? true)
  return {
    isWholeTable: true,
    matchWord: (word) => buildWordSearch([word], paths, plan.search, param, context),
    matchRegex(source) {
      // Stop at the first issue, so that a bad regex is not reported once for each field.
      const previousIssueCount = context.issueCount
      const matchField = ({ name }: FieldPath) =>
        context.issueCount > previousIssueCount
          ? []
          : (reader.resolveField(name, param, param)?.matchesRegex(source) ?? [])
      return group('or', paths.flatMap(matchField))
    },
  }
}
