// Reads the filter model of one AG Grid column, such as
// `{ filterType: 'number', type: 'lessThan', filter: 10 }`.

import type { ScalarType } from '../../ast/field-node.js'
import { type FilterNode, group, MATCH_ALL, MATCH_NONE, not } from '../../ast/filter-node.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import { toWallTime } from '../../scalars/time-zone.js'
import type { GridField } from '../shared/grid-field.js'
import type { GridReader } from '../shared/grid-reader.js'
import { readLogic, readOperand, readText, reportMissingValue } from '../shared/read-params.js'
import { PRESETS } from './presets.js'

interface AgGridColumn {
  readonly reader: GridReader
  readonly field: GridField
  readonly weekStartsOn: number
}

/** One choice in a filter's menu. `getValue` reads the first or second value that the user entered. */
type AgGridOption = (column: AgGridColumn, getValue: (index: 0 | 1) => string) => FilterNode

const COMMON_OPTIONS: Record<string, AgGridOption> = {
  blank: ({ field }) => field.isEmpty(),
  notBlank: ({ field }) => not(field.isEmpty()),
  empty: () => MATCH_ALL,
}

/** AG Grid compares text without regard to case, and its negations match empty cells. */
const TEXT_OPTIONS: Record<string, AgGridOption> = {
  contains: ({ field }, getValue) => field.matches('icontains', getValue(0)),
  notContains: ({ field }, getValue) => not(field.matches('icontains', getValue(0))),
  equals: ({ field }, getValue) => field.matches('ieq', getValue(0)),
  notEqual: ({ field }, getValue) => not(field.matches('ieq', getValue(0))),
  startsWith: ({ field }, getValue) => field.matches('istartsWith', getValue(0)),
  endsWith: ({ field }, getValue) => field.matches('iendsWith', getValue(0)),
  true: ({ field }) => field.equals('true'),
  false: ({ field }) => field.equals('false'),
  ...COMMON_OPTIONS,
}

/** In AG Grid, an empty cell matches no comparison, and `inRange` excludes both ends. */
const SCALAR_OPTIONS: Record<string, AgGridOption> = {
  equals: ({ field }, getValue) => field.equals(getValue(0)),
  notEqual: ({ field }, getValue) => group('and', [field.differsFrom(getValue(0)), field.isPresent()]),
  greaterThan: ({ field }, getValue) => field.compare('gt', getValue(0)),
  greaterThanOrEqual: ({ field }, getValue) => field.compare('gte', getValue(0)),
  lessThan: ({ field }, getValue) => field.compare('lt', getValue(0)),
  lessThanOrEqual: ({ field }, getValue) => field.compare('lte', getValue(0)),
  inRange: ({ field }, getValue) =>
    group('and', [field.compare('gt', getValue(0)), field.compare('lt', getValue(1))]),
  ...COMMON_OPTIONS,
}

const DATE_OPTIONS: Record<string, AgGridOption> = { ...SCALAR_OPTIONS }
for (const [name, getRange] of Object.entries(PRESETS)) {
  DATE_OPTIONS[name] = ({ field, reader: { context }, weekStartsOn }) => {
    const today = new Date(toWallTime(context.now, context.settings.timeZone))
    const [start = '', end = ''] = getRange(today, weekStartsOn).map((day) =>
      new Date(day).toISOString().slice(0, 10),
    )
    return group('and', [field.compare('gte', start), field.compare('lt', end)])
  }
}

type AgGridFilter = (input: ParamNode, column: AgGridColumn) => FilterNode

/** Creates a reader for what AG Grid calls a simple filter: one condition, or several joined by AND or OR. */
function createSimpleFilter(
  options: Record<string, AgGridOption>,
  valueNames: readonly [string, string],
  normalize = (text: string) => text,
): AgGridFilter {
  function readCondition(input: ParamNode, column: AgGridColumn): FilterNode {
    const getValue = (index: 0 | 1) => {
      const value = input.member(valueNames[index])
      if (value.isMissing || value.isNull) reportMissingValue(value)
      return normalize(readText(value) ?? '')
    }
    return column.reader.readOperator(options, input.member('type'))?.(column, getValue) ?? MATCH_NONE
  }
  return (input, column) => {
    const operator = input.member('operator')
    if (operator.isBlank) return readCondition(input, column)
    // Before AG Grid 29.2, there were at most two conditions, named `condition1` and `condition2`.
    const list = input.member('conditions')
    const conditions = list.isBlank
      ? [input.member('condition1'), input.member('condition2')].filter((condition) => !condition.isBlank)
      : list.items()
    const nodes = conditions.map((condition) => readCondition(condition, column))
    const logic = readLogic(operator, 'upper')
    return group(nodes.length > 0 ? logic : 'and', nodes)
  }
}

const FILTERS: Record<string, AgGridFilter> = {
  text: createSimpleFilter(TEXT_OPTIONS, ['filter', 'filterTo']),
  number: createSimpleFilter(SCALAR_OPTIONS, ['filter', 'filterTo']),
  bigint: createSimpleFilter(SCALAR_OPTIONS, ['filter', 'filterTo']),
  // AG Grid treats a date with no time as midnight at the start of that day.
  date: createSimpleFilter(DATE_OPTIONS, ['dateFrom', 'dateTo'], (text) =>
    text.length === 10 ? `${text} 00:00` : text,
  ),

  set(input, { field }) {
    const list = input.member('values')
    if (list.isMissing || list.isNull) return reportMissingValue(list, 'a list of values')
    return field.isAnyOfOrEmpty(list.scalarItems().map(readOperand))
  },

  multi: (input, column) =>
    group(
      'and',
      input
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
function inferFilterType(input: ParamNode, field: GridField): string | undefined {
  if (!input.member('values').isMissing) return 'set'
  if (!input.member('filterModels').isMissing) return 'multi'
  if (input.member('type').isBlank && input.member('operator').isBlank) return undefined
  return field.isArray ? 'text' : FILTER_TYPES[field.typeName]
}

export function readFilter(input: ParamNode, column: AgGridColumn): FilterNode {
  const filterType = input.member('filterType')
  const name = readText(filterType) ?? inferFilterType(input, column.field)
  return column.reader.readOperator(FILTERS, filterType, name)?.(input, column) ?? MATCH_NONE
}
