import { type FilterNode, group, MATCH_ALL, MATCH_NONE, not } from '../ast/filter-node.js'
import type { ReadyModel } from '../ast/model-type.js'
import type { ParamNode } from '../parse/bind/param-node.js'
import type { ParseContext } from '../parse/input/parse-context.js'
import type { GridField } from './grid-field.js'
import { type GridReader, operandOf, textOf } from './grid-reader.js'
import { createGrid, type Grid } from './handle.js'
import { type Protocol, refuseWithProblem } from './protocol.js'

type Filter = (field: GridField, value: ParamNode, context: ParseContext) => FilterNode

/** Outside JSON, Tabulator drops the value when it is a Date or a RegExp. */
function onText(
  filter: (field: GridField, text: string, param: string, context: ParseContext) => FilterNode,
): Filter {
  return (field, value, context) => {
    if (value.isMissing || value.isNull)
      return value.report('missing_value', 'Expected text or a number.') ?? MATCH_NONE
    return filter(field, textOf(value) ?? '', value.param, context)
  }
}

// Outside JSON, null and the empty list drop the value too.
const FILTERS: Record<string, Filter> = {
  '=': (field, value) => field.equals(value.isMissing ? null : operandOf(value)),
  '!=': (field, value) => field.differsFrom(value.isMissing ? null : operandOf(value)),
  '<': onText((field, text) => field.compare('lt', text)),
  '<=': onText((field, text) => field.compare('lte', text)),
  '>': onText((field, text) => field.compare('gt', text)),
  '>=': onText((field, text) => field.compare('gte', text)),
  like: onText((field, text) => field.matches('icontains', text)),
  starts: onText((field, text) => field.matches('istartsWith', text)),
  ends: onText((field, text) => field.matches('iendsWith', text)),
  regex: onText((field, text) => field.matchesRegex(text)),
  keywords: onText(keywords),
  smart: onText(smart),
  smarter: onText(smarter),
  in(field, value) {
    const items = value.wholeItems()
    return items.length === 0 ? MATCH_ALL : field.among(items.map(operandOf))
  },
}

/**
 * Serves Tabulator.
 *
 * @example
 * const { status, body } = await tabulator(books).handle(request, (req) => paginate(prisma.book, req))
 */
export function tabulator<Model extends ReadyModel>(model: Model): Grid<Model> {
  return createGrid(model, () => tabulatorProtocol)
}

const tabulatorProtocol: Protocol = {
  keys: /^(?:filters?|sort(?:ers)?|page|size)(?:\[|$)/i,

  read(sent, grid) {
    for (const name of ['filter', 'filters']) {
      for (const item of sent.member(name).items()) grid.nodes.push(group('or', readAlternatives(item, grid)))
    }
    // The last sorter is the primary one.
    for (const sorter of [...sent.member('sort').items(), ...sent.member('sorters').items()].reverse()) {
      const field = sorter.member('field')
      grid.addSort(textOf(field), field.param, sorter.member('dir'))
    }

    const page = sent.member('page')
    const size = sent.member('size')
    grid.addPaging('page', page)
    grid.addSize(size, 'true')
    if (page.isBlank && size.isBlank) {
      grid.allRows = page.param
      return ({ data }) => data
    }
    return ({ data, total }, { limit }) => ({
      last_page: Math.max(1, Math.ceil(total / limit)),
      last_row: total,
      data,
    })
  },

  refuse: refuseWithProblem,
}

/** A list is an OR, however deep it nests. */
function readAlternatives(sent: ParamNode, grid: GridReader): FilterNode[] {
  if (sent.isList) return sent.items().flatMap((item) => readAlternatives(item, grid))
  const name = sent.member('field')
  const type = sent.member('type')
  const value = sent.member('value')
  if (type.isNested || textOf(type) === 'function') {
    return [
      type.report(
        'invalid_operator',
        'Expected a built-in filter type, since a function runs only in the browser.',
      ) ?? MATCH_NONE,
    ]
  }
  const field = grid.field(textOf(name), name.param, value.param)
  const filter = grid.operator(FILTERS, type)
  return [field && filter ? filter(field, value, grid.context) : MATCH_NONE]
}

function keywords(field: GridField, text: string): FilterNode {
  const words = text.split(' ')
  const any = group(
    'or',
    field.words(words.filter(Boolean)).map((word) => field.matches('icontains', word)),
  )
  return words.includes('') ? MATCH_ALL : any
}

const SMART_COMPARISONS = [
  ['<=', 'lte'],
  ['>=', 'gte'],
  ['<', 'lt'],
  ['>', 'gt'],
] as const

function smart(field: GridField, text: string): FilterNode {
  const term = text.trim()
  if (term === '.') return not(field.isEmpty())
  if (term === '!') return field.isEmpty()
  if (term[0] === '=') return field.equals(term.slice(1).trim())
  for (const [sign, op] of SMART_COMPARISONS) {
    if (!term.startsWith(sign)) continue
    // Like `parseFloat`, which Tabulator uses, this stops at the end of a number.
    const bound = term.slice(sign.length).trim()
    return field.compare(op, field.understands(bound) ? bound : (bound.split(' ')[0] ?? ''))
  }
  const words = field.words(term.split(/\s+/))
  if (words.length === 1) return field.matches('icontains', term)
  return group(
    'and',
    words.filter((word) => word !== 'AND' && word !== 'OR').map((word) => smart(field, word)),
  )
}

/** Terms are joined from left to right, with no precedence. */
function smarter(field: GridField, text: string, param: string, context: ParseContext): FilterNode {
  if (text.trim() === '') return MATCH_ALL
  const [first = '', ...rest] = text.trim().split(/\s(AND|OR)\s/)
  let node = smart(field, first)
  let depth = 0
  for (let at = 0; at < rest.length; at += 2) {
    const kind = rest[at] === 'AND' ? 'and' : 'or'
    if (node.kind !== kind && ++depth > context.limits.depth) context.throwLimitExceeded('depth', param)
    node = { kind, nodes: [...(node.kind === kind ? node.nodes : [node]), smart(field, rest[at + 1] ?? '')] }
  }
  return node
}
