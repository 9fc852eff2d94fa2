import { type FilterNode, group, MATCH_ALL, MATCH_NONE, not } from '../ast/filter-node.js'
import type { ReadyModel } from '../ast/model-type.js'
import type { ParamNode } from '../parse/bind/param-node.js'
import type { ParseContext } from '../parse/input/parse-context.js'
import { createGrid, type Grid } from './shared/create-grid.js'
import type { GridField } from './shared/grid-field.js'
import type { GridReader } from './shared/grid-reader.js'
import { type GridProtocol, rejectWithProblem } from './shared/protocol.js'
import { readOperand, readText, reportMissingValue } from './shared/read-params.js'

type TabulatorFilter = (field: GridField, value: ParamNode, context: ParseContext) => FilterNode

/**
 * Wraps a filter so that a missing value is reported. When a filter's value is a Date or a RegExp, Tabulator
 * leaves it out of the request, unless the request is JSON.
 */
function requireValue(
  filter: (field: GridField, text: string, param: string, context: ParseContext) => FilterNode,
): TabulatorFilter {
  return (field, value, context) => {
    if (value.isMissing || value.isNull) return reportMissingValue(value, 'text or a number')
    return filter(field, readText(value) ?? '', value.param, context)
  }
}

// Unless it sends JSON, Tabulator also omits null and an empty list, so `=`, `!=` and `in` need no value.
const FILTERS: Record<string, TabulatorFilter> = {
  '=': (field, value) => field.equals(value.isMissing ? null : readOperand(value)),
  '!=': (field, value) => field.differsFrom(value.isMissing ? null : readOperand(value)),
  '<': requireValue((field, text) => field.compare('lt', text)),
  '<=': requireValue((field, text) => field.compare('lte', text)),
  '>': requireValue((field, text) => field.compare('gt', text)),
  '>=': requireValue((field, text) => field.compare('gte', text)),
  like: requireValue((field, text) => field.matches('icontains', text)),
  starts: requireValue((field, text) => field.matches('istartsWith', text)),
  ends: requireValue((field, text) => field.matches('iendsWith', text)),
  regex: requireValue((field, text) => field.matchesRegex(text)),
  keywords: requireValue(matchKeywords),
  smart: requireValue(matchSmart),
  smarter: requireValue(matchSmarter),
  in(field, value) {
    const items = value.scalarItems()
    return items.length === 0 ? MATCH_ALL : field.isAnyOf(items.map(readOperand))
  },
}

/**
 * Creates a request handler for Tabulator's remote filtering, sorting and pagination.
 *
 * @example
 * const { status, body } = await tabulator(books).handle(request, (req) => paginate(prisma.book, req))
 */
export function tabulator<Model extends ReadyModel>(model: Model): Grid<Model> {
  return createGrid(model, () => tabulatorProtocol)
}

const tabulatorProtocol: GridProtocol = {
  keys: /^(?:filters?|sort(?:ers)?|page|size)(?:\[|$)/i,

  read(input, reader) {
    for (const name of ['filter', 'filters']) {
      for (const item of input.member(name).items())
        reader.nodes.push(group('or', readAlternatives(item, reader)))
    }
    // The last sorter is the primary one.
    for (const sorter of [...input.member('sort').items(), ...input.member('sorters').items()].reverse()) {
      reader.addSort(sorter.member('field'), sorter.member('dir'))
    }

    const page = input.member('page')
    const size = input.member('size')
    reader.addPaging('page', page)
    // Tabulator sends `size=true` to request all rows.
    reader.addPageSize(size, 'true')
    if (page.isBlank && size.isBlank) {
      // Without pagination, Tabulator expects a bare array of all rows.
      reader.allRowsParam = page.param
      return ({ data }) => data
    }
    return ({ data, total }, { limit }) => ({
      last_page: Math.max(1, Math.ceil(total / limit)),
      last_row: total,
      data,
    })
  },

  reject: rejectWithProblem,
}

/** Reads a filter, or a list of filters to combine with OR. Nested lists are flattened. */
function readAlternatives(input: ParamNode, reader: GridReader): FilterNode[] {
  if (input.isList) return input.items().flatMap((item) => readAlternatives(item, reader))
  const name = input.member('field')
  const type = input.member('type')
  const value = input.member('value')
  if (type.isNested || readText(type) === 'function') {
    type.report(
      'invalid_operator',
      'Expected a built-in filter type, since a function runs only in the browser.',
    )
    return [MATCH_NONE]
  }
  const field = reader.readField(name, value)
  const filter = reader.readOperator(FILTERS, type)
  return [field && filter ? filter(field, value, reader.context) : MATCH_NONE]
}

/** Matches any of the space-separated words. As in Tabulator, an empty word matches every row. */
function matchKeywords(field: GridField, text: string): FilterNode {
  const words = text.split(' ')
  const anyWord = group(
    'or',
    field.limitWords(words.filter(Boolean)).map((word) => field.matches('icontains', word)),
  )
  return words.includes('') ? MATCH_ALL : anyWord
}

const SMART_COMPARISONS = [
  ['<=', 'lte'],
  ['>=', 'gte'],
  ['<', 'lt'],
  ['>', 'gt'],
] as const

/**
 * The `smart` filter. `.` matches any non-empty value, `!` matches an empty one, and `>5` is a comparison.
 * Otherwise, every word must match.
 */
function matchSmart(field: GridField, text: string): FilterNode {
  const term = text.trim()
  if (term === '.') return not(field.isEmpty())
  if (term === '!') return field.isEmpty()
  if (term[0] === '=') return field.equals(term.slice(1).trim())
  for (const [sign, op] of SMART_COMPARISONS) {
    if (!term.startsWith(sign)) continue
    // Tabulator uses `parseFloat`, which ignores whatever follows the number.
    const bound = term.slice(sign.length).trim()
    return field.compare(op, field.canCompare(bound) ? bound : (bound.split(' ')[0] ?? ''))
  }
  const words = field.limitWords(term.split(/\s+/))
  if (words.length === 1) return field.matches('icontains', term)
  return group(
    'and',
    words.filter((word) => word !== 'AND' && word !== 'OR').map((word) => matchSmart(field, word)),
  )
}

/** The `smarter` filter: `smart` terms joined by AND and OR, from left to right with no precedence. */
function matchSmarter(field: GridField, text: string, param: string, context: ParseContext): FilterNode {
  if (text.trim() === '') return MATCH_ALL
  const [first = '', ...rest] = text.trim().split(/\s(AND|OR)\s/)
  let node = matchSmart(field, first)
  let depth = 0
  for (let index = 0; index < rest.length; index += 2) {
    const kind = rest[index] === 'AND' ? 'and' : 'or'
    if (node.kind !== kind && ++depth > context.limits.depth) context.throwLimitExceeded('depth', param)
    const previous = node.kind === kind ? node.nodes : [node]
    node = { kind, nodes: [...previous, matchSmart(field, rest[index + 1] ?? '')] }
  }
  return node
}
