// Reads the parameters of ColumnControl, the DataTables extension that puts filters in column headers.

import { type FilterNode, not } from '../../ast/filter-node.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import type { GridField } from '../shared/grid-field.js'
import type { GridReader } from '../shared/grid-reader.js'
import { readText } from '../shared/read-params.js'
import { buildSmartSearch, tokenize } from './search.js'

const OPERATORS: Record<string, (field: GridField, text: string) => FilterNode> = {
  contains: (field, text) =>
    buildSmartSearch(field.limitWords(tokenize(text)), (word) => field.matches('icontains', word)),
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
  input: ParamNode,
  reader: GridReader,
  resolveField: (param: string) => GridField | undefined,
): void {
  const search = input.member('search')
  const [logic, value] = [search.member('logic'), search.member('value')]
  // DataTables also sends controls that the user has not filled in. Those have no value.
  if (!value.isBlank || /^(not)?empty$/i.test(readText(logic) ?? '')) {
    const field = resolveField(value.param)
    const buildNode = reader.readOperator(OPERATORS, logic)
    if (field && buildNode)
      reader.nodes.push(buildNode(field, applyDateMask(readText(value) ?? '', search.member('mask'))))
  }

  const list = input.member('list')
  const choices = list.scalarItems().map((item) => readText(item) ?? null)
  const field = choices.length > 0 ? resolveField(list.param) : undefined
  if (field) reader.nodes.push(field.isAnyOfOrEmpty(choices))
}

/**
 * A mask such as `YYYY-MM-DD` lists the parts of a date to compare. Only a whole day or time is
 * supported.
 */
function applyDateMask(text: string, input: ParamNode): string {
  const mask = readText(input)
  if (mask === undefined) return text
  const parts = ['YYYY', 'MM', 'DD', 'hh', 'mm', 'ss'].filter((part) => mask.includes(part)).join('')
  if (parts === 'YYYYMMDD') return text.slice(0, 10)
  if (parts !== 'YYYYMMDDhhmmss')
    input.report('invalid_value', 'Expected a mask that covers a whole date, or a whole date and time.')
  return text
}
