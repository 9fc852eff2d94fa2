import { type FilterNode, group, not } from '../../ast/filter-node.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import type { GridField } from '../grid-field.js'
import { type GridReader, textOf } from '../grid-reader.js'
import { smartSearch, tokensOf } from './search.js'

const LOGIC: Record<string, (field: GridField, text: string) => FilterNode> = {
  contains: (field, text) =>
    smartSearch(field.words(tokensOf(text)), (word) => field.matches('icontains', word)),
  notContains: (field, text) => not(field.matches('icontains', text)),
  starts: (field, text) => field.matches('istartsWith', text),
  ends: (field, text) => field.matches('iendsWith', text),
  equal: (field, text) => (field.isText ? field.matches('ieq', text) : field.equals(text)),
  notEqual: (field, text) => (field.isText ? not(field.matches('ieq', text)) : field.differsFrom(text)),
  greater: (field, text) => field.compare('gt', text),
  greaterOrEqual: (field, text) => field.compare('gte', text),
  less: (field, text) => field.compare('lt', text),
  lessOrEqual: (field, text) => field.compare('lte', text),
  empty: (field) => field.isEmpty(),
  notEmpty: (field) => not(field.isEmpty()),
}

export function addColumnControl(
  sent: ParamNode,
  grid: GridReader,
  toField: (param: string) => GridField | undefined,
): void {
  const search = sent.member('search')
  const [logic, value] = [search.member('logic'), search.member('value')]
  // An untouched control is sent too, with no value.
  if (!value.isBlank || /^(not)?empty$/i.test(textOf(logic) ?? '')) {
    const field = toField(value.param)
    const test = grid.operator(LOGIC, logic)
    if (field && test) grid.nodes.push(test(field, masked(textOf(value) ?? '', search.member('mask'))))
  }

  const list = sent.member('list')
  const choices = list.wholeItems().map(textOf)
  const field = choices.length > 0 ? toField(list.param) : undefined
  if (!field) return
  const texts = choices.filter((choice) => choice !== undefined)
  grid.nodes.push(
    group('or', [field.among(texts), ...(texts.length < choices.length ? [field.isEmpty()] : [])]),
  )
}

/** A date's mask names the parts of it that are compared. */
function masked(text: string, sent: ParamNode): string {
  const mask = textOf(sent)
  if (mask === undefined) return text
  const parts = ['YYYY', 'MM', 'DD', 'hh', 'mm', 'ss'].filter((part) => mask.includes(part)).join('')
  if (parts === 'YYYYMMDD') return text.slice(0, 10)
  if (parts !== 'YYYYMMDDhhmmss')
    sent.report('invalid_value', 'Expected a mask of a whole day or of a whole time.')
  return text
}
