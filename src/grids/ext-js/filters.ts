import { quoteExcerpt } from '../../ast/filter-error.js'
import { type FilterNode, MATCH_ALL, MATCH_NONE, not } from '../../ast/filter-node.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import { booleanType } from '../../scalars/boolean.js'
import type { DateFormat } from '../../scalars/date-format.js'
import type { GridField, Inequality } from '../grid-field.js'
import { type GridReader, operandOf, textOf } from '../grid-reader.js'
import { toIsoText } from './dates.js'

interface FilterFormat {
  readonly dateFormat: DateFormat
  readonly phpMode: boolean
}

/** One filter's parts, wherever its version of Ext put them. */
interface Filter extends FilterFormat {
  readonly grid: GridReader
  readonly field: GridField
  readonly data: ParamNode
  readonly value: ParamNode
  readonly wholeDay: boolean
}

type Test = (filter: Filter) => FilterNode

const equals: Test = (filter) => filter.field.equals(readOperand(filter))
const differs: Test = (filter) => filter.field.differsFrom(readOperand(filter))
const contains: Test = ({ field, value }) =>
  value.isBlank ? MATCH_ALL : field.matches('icontains', textOf(value) ?? '')
const among: Test = (filter) => filter.field.among(readChoices(filter))
const compares =
  (op: Inequality): Test =>
  (filter) =>
    filter.value.isBlank ? missing(filter.value) : filter.field.compare(op, readOperand(filter) ?? '')

const OPERATORS: Record<string, Test> = {
  like: contains,
  in: among,
  notin: (filter) => not(among(filter)),
  '/=': ({ field, value }) => field.matchesRegex(textOf(value) ?? ''),
  ...spelt(equals, 'eq', '=', '==', '==='),
  ...spelt(differs, 'ne', '!=', '!=='),
  ...spelt(compares('lt'), 'lt', '<'),
  ...spelt(compares('lte'), 'le', '<='),
  ...spelt(compares('gt'), 'gt', '>'),
  ...spelt(compares('gte'), 'ge', '>='),
}

const byComparison: Test = (filter) => {
  const comparison = filter.data.member('comparison')
  return (comparison.isBlank ? equals : filter.grid.operator(OPERATORS, comparison))?.(filter) ?? MATCH_NONE
}

/** The grid filters of versions 3 and 4. */
const TYPES: Record<string, Test> = {
  string: contains,
  list: among,
  boolean: equals,
  ...spelt(byComparison, 'numeric', 'date', 'datetime'),
}

export function readFilter(sent: ParamNode, grid: GridReader, settings: FilterFormat): FilterNode {
  const issues = grid.context.issueCount
  const data = sent.member('data').isMissing ? sent : sent.member('data')
  const name = sent.member(sent.member('field').isMissing ? 'property' : 'field')
  const [type, operator, value] = [data.member('type'), data.member('operator'), data.member('value')]
  if (grid.context.issueCount > issues) return MATCH_NONE

  const field = grid.field(textOf(name), name.param, value.param)
  const test = !operator.isBlank
    ? grid.operator(OPERATORS, operator)
    : !type.isBlank
      ? grid.operator(TYPES, type)
      : matches
  if (!field || !test) return MATCH_NONE
  if (value.isMissing && test !== contains && test !== among) return missing(value)
  return test({ ...settings, grid, field, data, value, wholeDay: textOf(type)?.toLowerCase() === 'date' })
}

/** A store filter with no operator. */
function matches(filter: Filter): FilterNode {
  const { field, data, value } = filter
  if (value.isNull) return missing(value)
  const [anyMatch, exactMatch, caseSensitive] = ['anyMatch', 'exactMatch', 'caseSensitive'].map((flag) =>
    data.member(flag).read(booleanType),
  )
  const text = textOf(value) ?? ''
  const word =
    text && isDate(field) ? toIsoText(text, filter.dateFormat, false, filter.grid.context.now) : text
  if (word === undefined) return MATCH_NONE
  if (anyMatch) return field.matches(caseSensitive ? 'contains' : 'icontains', word)
  if (exactMatch) return caseSensitive ? field.equals(word) : field.matches('ieq', word)
  return text === '' ? MATCH_ALL : field.matches(caseSensitive ? 'startsWith' : 'istartsWith', word)
}

/** Ext checks numbers and dates before it sends them, so one that cannot be read is a mistake to report. */
function readOperand({ field, value, grid, dateFormat, wholeDay }: Filter, sent = value): string | null {
  const text = operandOf(sent)
  const { type } = field.path.field
  if (text === null || type.name === 'string' || type.name === 'enum') return text
  const iso = isDate(field) ? toIsoText(text.trim(), dateFormat, wholeDay, grid.context.now) : text
  if (iso !== undefined && field.understands(iso)) return iso
  const expected =
    iso === undefined ? `a date in the form ${dateFormat.pattern}` : type.expected(iso, grid.plan.settings)
  return sent.report('invalid_value', `Expected ${expected}, but got ${quoteExcerpt(text)}.`) ?? ''
}

function readChoices(filter: Filter): (string | null)[] {
  const { field, value, phpMode } = filter
  // Only in text can a comma be taken for part of a choice. One choice looks like a joined list.
  const isAlone = value.wholeItems().length === 1
  const split = (text: string) =>
    isAlone && (phpMode || !field.understands(text)) ? text.split(',') : [text]
  return value.wholeItems(split).map((item) => readOperand(filter, item))
}

function isDate({ path }: GridField): boolean {
  return path.field.type.name === 'date' || path.field.type.name === 'datetime'
}

function missing(value: ParamNode): FilterNode {
  return value.report('missing_value', 'Expected a value.') ?? MATCH_NONE
}

function spelt(test: Test, ...names: string[]): Record<string, Test> {
  return Object.fromEntries(names.map((name) => [name, test]))
}
