// Reads one Ext JS filter. Store filters look like `{ property, operator, value }`. The grid filters of Ext
// JS 3 and 4 look like `{ field, type, comparison, value }`, with all but `field` sometimes under `data`.

import { quoteExcerpt } from '../../ast/filter-error.js'
import { type FilterNode, MATCH_ALL, MATCH_NONE, not } from '../../ast/filter-node.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import type { DateFormat } from '../../scalars/date-format.js'
import type { GridField, Inequality } from '../shared/grid-field.js'
import type { GridReader } from '../shared/grid-reader.js'
import { readFlag, readOperand, readText, reportMissingValue } from '../shared/read-params.js'
import { toIsoText } from './dates.js'

interface ExtFilterFormat {
  readonly dateFormat: DateFormat
  readonly phpMode: boolean
}

/** A filter, in the same shape for every version of Ext JS. */
interface ExtFilter extends ExtFilterFormat {
  readonly reader: GridReader
  readonly field: GridField
  readonly data: ParamNode
  readonly value: ParamNode
  readonly isWholeDay: boolean
}

type ExtOperator = (filter: ExtFilter) => FilterNode

const equals: ExtOperator = (filter) => filter.field.equals(readValidOperand(filter))
const differs: ExtOperator = (filter) => filter.field.differsFrom(readValidOperand(filter))
const contains: ExtOperator = ({ field, value }) =>
  value.isBlank ? MATCH_ALL : field.matches('icontains', readText(value) ?? '')
const isAnyOf: ExtOperator = (filter) => filter.field.isAnyOf(readChoices(filter))
const createComparison =
  (op: Inequality): ExtOperator =>
  (filter) =>
    filter.value.isBlank
      ? reportMissingValue(filter.value)
      : filter.field.compare(op, readValidOperand(filter) ?? '')

const OPERATORS: Record<string, ExtOperator> = {
  like: contains,
  in: isAnyOf,
  notin: (filter) => not(isAnyOf(filter)),
  '/=': ({ field, value }) => field.matchesRegex(readText(value) ?? ''),
  ...createAliases(equals, 'eq', '=', '==', '==='),
  ...createAliases(differs, 'ne', '!=', '!=='),
  ...createAliases(createComparison('lt'), 'lt', '<'),
  ...createAliases(createComparison('lte'), 'le', '<='),
  ...createAliases(createComparison('gt'), 'gt', '>'),
  ...createAliases(createComparison('gte'), 'ge', '>='),
}

const applyComparison: ExtOperator = (filter) => {
  const comparison = filter.data.member('comparison')
  return (
    (comparison.isBlank ? equals : filter.reader.readOperator(OPERATORS, comparison))?.(filter) ?? MATCH_NONE
  )
}

/** The `type` of a grid filter in Ext JS 3 and 4. */
const LEGACY_FILTER_TYPES: Record<string, ExtOperator> = {
  string: contains,
  list: isAnyOf,
  boolean: equals,
  ...createAliases(applyComparison, 'numeric', 'date', 'datetime'),
}

export function readFilter(input: ParamNode, reader: GridReader, format: ExtFilterFormat): FilterNode {
  const previousIssueCount = reader.context.issueCount
  const data = input.member('data').isMissing ? input : input.member('data')
  const name = input.member(input.member('field').isMissing ? 'property' : 'field')
  const [type, operator, value] = [data.member('type'), data.member('operator'), data.member('value')]
  if (reader.context.issueCount > previousIssueCount) return MATCH_NONE

  const field = reader.readField(name, value)
  let buildNode: ExtOperator | undefined = applyMatchFlags
  if (!operator.isBlank) buildNode = reader.readOperator(OPERATORS, operator)
  else if (!type.isBlank) buildNode = reader.readOperator(LEGACY_FILTER_TYPES, type)
  if (!field || !buildNode) return MATCH_NONE
  if (value.isMissing && buildNode !== contains && buildNode !== isAnyOf) return reportMissingValue(value)
  return buildNode({
    ...format,
    reader,
    field,
    data,
    value,
    isWholeDay: readText(type)?.toLowerCase() === 'date',
  })
}

/** A store filter with no operator matches a prefix, ignoring case, unless its flags say otherwise. */
function applyMatchFlags(filter: ExtFilter): FilterNode {
  const { field, data, value } = filter
  if (value.isNull) return reportMissingValue(value)
  const [anyMatch, exactMatch, caseSensitive] = ['anyMatch', 'exactMatch', 'caseSensitive'].map((flag) =>
    readFlag(data.member(flag)),
  )
  const text = readText(value) ?? ''
  const word =
    text && field.isDate ? toIsoText(text, filter.dateFormat, false, filter.reader.context.now) : text
  if (word === undefined) return MATCH_NONE
  if (anyMatch) return field.matches(caseSensitive ? 'contains' : 'icontains', word)
  if (exactMatch) return caseSensitive ? field.equals(word) : field.matches('ieq', word)
  return text === '' ? MATCH_ALL : field.matches(caseSensitive ? 'startsWith' : 'istartsWith', word)
}

/** Ext JS validates numbers and dates before it sends them, so an invalid one is reported as an error. */
function readValidOperand(
  { field, value, reader, dateFormat, isWholeDay }: ExtFilter,
  input = value,
): string | null {
  const text = readOperand(input)
  const { type } = field.path.field
  if (text === null || type.name === 'string' || type.name === 'enum') return text
  const iso = field.isDate ? toIsoText(text.trim(), dateFormat, isWholeDay, reader.context.now) : text
  if (iso !== undefined && field.canCompare(iso)) return iso
  const expected =
    iso === undefined ? `a date in the form ${dateFormat.pattern}` : type.expected(iso, reader.plan.settings)
  return input.report('invalid_value', `Expected ${expected}, but got ${quoteExcerpt(text)}.`) ?? ''
}

function readChoices(filter: ExtFilter): (string | null)[] {
  const { field, value, phpMode } = filter
  // A single item may be a comma-separated list. Split it in `phpMode`, or if it is not a valid value as it
  // is.
  const isSingleItem = value.scalarItems().length === 1
  const split = (text: string) =>
    isSingleItem && (phpMode || !field.canCompare(text)) ? text.split(',') : [text]
  return value.scalarItems(split).map((item) => readValidOperand(filter, item))
}

function createAliases(buildNode: ExtOperator, ...names: string[]): Record<string, ExtOperator> {
  return Object.fromEntries(names.map((name) => [name, buildNode]))
}
