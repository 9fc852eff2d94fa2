import type { ScalarType } from '../../ast/field-node.js'
import { type FilterNode, group, MATCH_ALL, MATCH_NONE, not } from '../../ast/filter-node.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import { enumType } from '../../scalars/enum.js'
import { toWall } from '../../scalars/time-zone.js'
import type { GridField } from '../grid-field.js'
import { type GridReader, operandOf, textOf } from '../grid-reader.js'
import { PRESETS } from './presets.js'

interface Column {
  readonly grid: GridReader
  readonly field: GridField
  readonly weekStartsOn: number
}

/** `input` gives the first or the second thing that the user has entered. */
type Option = (column: Column, input: (at: 0 | 1) => string) => FilterNode

const ANY: Record<string, Option> = {
  blank: ({ field }) => field.isEmpty(),
  notBlank: ({ field }) => not(field.isEmpty()),
  empty: () => MATCH_ALL,
}

/** Text is compared in lower case, and its negations keep the blank cells. */
const TEXT: Record<string, Option> = {
  contains: ({ field }, input) => field.matches('icontains', input(0)),
  notContains: ({ field }, input) => not(field.matches('icontains', input(0))),
  equals: ({ field }, input) => field.matches('ieq', input(0)),
  notEqual: ({ field }, input) => not(field.matches('ieq', input(0))),
  startsWith: ({ field }, input) => field.matches('istartsWith', input(0)),
  endsWith: ({ field }, input) => field.matches('iendsWith', input(0)),
  true: ({ field }) => field.equals('true'),
  false: ({ field }) => field.equals('false'),
  ...ANY,
}

/** A blank cell passes none of these, and a range includes neither end. */
const SCALAR: Record<string, Option> = {
  equals: ({ field }, input) => field.equals(input(0)),
  notEqual: ({ field }, input) => group('and', [field.differsFrom(input(0)), field.isPresent()]),
  greaterThan: ({ field }, input) => field.compare('gt', input(0)),
  greaterThanOrEqual: ({ field }, input) => field.compare('gte', input(0)),
  lessThan: ({ field }, input) => field.compare('lt', input(0)),
  lessThanOrEqual: ({ field }, input) => field.compare('lte', input(0)),
  inRange: ({ field }, input) => group('and', [field.compare('gt', input(0)), field.compare('lt', input(1))]),
  ...ANY,
}

const DATE: Record<string, Option> = { ...SCALAR }
for (const [name, daysOf] of Object.entries(PRESETS)) {
  DATE[name] = ({ field, grid: { context }, weekStartsOn }) => {
    const today = new Date(toWall(context.now, context.settings.timeZone))
    const [start = '', end = ''] = daysOf(today, weekStartsOn).map((day) =>
      new Date(day).toISOString().slice(0, 10),
    )
    return group('and', [field.compare('gte', start), field.compare('lt', end)])
  }
}

type Filter = (sent: ParamNode, column: Column) => FilterNode

const JOIN = enumType(['AND', 'OR'])

/** One condition, or several with an operator. */
function simple(
  options: Record<string, Option>,
  inputs: readonly [string, string],
  write = (text: string) => text,
): Filter {
  function readCondition(sent: ParamNode, column: Column): FilterNode {
    const input = (at: 0 | 1) => {
      const value = sent.member(inputs[at])
      if (value.isMissing || value.isNull) value.report('missing_value', 'Expected a value.')
      return write(textOf(value) ?? '')
    }
    return column.grid.operator(options, sent.member('type'))?.(column, input) ?? MATCH_NONE
  }
  return (sent, column) => {
    const operator = sent.member('operator')
    if (operator.isBlank) return readCondition(sent, column)
    // Before version 29.2 there were only two, each under a name of its own.
    const listed = sent.member('conditions')
    const conditions = listed.isBlank
      ? [sent.member('condition1'), sent.member('condition2')].filter((one) => !one.isBlank)
      : listed.items()
    const nodes = conditions.map((condition) => readCondition(condition, column))
    return group(operator.read(JOIN) === 'OR' && nodes.length > 0 ? 'or' : 'and', nodes)
  }
}

const FILTERS: Record<string, Filter> = {
  text: simple(TEXT, ['filter', 'filterTo']),
  number: simple(SCALAR, ['filter', 'filterTo']),
  bigint: simple(SCALAR, ['filter', 'filterTo']),
  // The grid compares a cell with the instant at which a bare day starts.
  date: simple(DATE, ['dateFrom', 'dateTo'], (text) => (text.length === 10 ? `${text} 00:00` : text)),

  set(sent, { field }) {
    const listed = sent.member('values')
    if (listed.isMissing || listed.isNull)
      return listed.report('missing_value', 'Expected a list of values.') ?? MATCH_NONE
    const values = listed.wholeItems().map(operandOf)
    const chosen = values.filter((value) => value !== null)
    return group('or', [field.among(chosen), ...(chosen.length < values.length ? [field.isEmpty()] : [])])
  },

  multi: (sent, column) =>
    group(
      'and',
      sent
        .member('filterModels')
        .items()
        .flatMap((filter) => (filter.isBlank ? [] : readFilter(filter, column))),
    ),
}

const FILTER_TYPES: Record<ScalarType, 'text' | 'number' | 'date'> = {
  string: 'text',
  enum: 'text',
  uuid: 'text',
  boolean: 'text',
  int: 'number',
  bigint: 'number',
  float: 'number',
  decimal: 'number',
  time: 'number',
  date: 'date',
  datetime: 'date',
}

/** `filterType` is optional in AG Grid's types, so a model that an application wrote may lack it. */
function inferFilterType(sent: ParamNode, field: GridField): string | undefined {
  if (!sent.member('values').isMissing) return 'set'
  if (!sent.member('filterModels').isMissing) return 'multi'
  if (sent.member('type').isBlank && sent.member('operator').isBlank) return undefined
  return field.isArray ? 'text' : FILTER_TYPES[field.path.field.type.name]
}

export function readFilter(sent: ParamNode, column: Column): FilterNode {
  const filterType = sent.member('filterType')
  const name = textOf(filterType) ?? inferFilterType(sent, column.field)
  return column.grid.operator(FILTERS, filterType, name)?.(sent, column) ?? MATCH_NONE
}
