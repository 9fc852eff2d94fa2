// Reads one item of MUI's filter model, such as `{ field: 'title', operator: 'contains', value: 'dune' }`.

import { type FilterNode, group, MATCH_NONE, not } from '../../ast/filter-node.js'
import { parseIso } from '../../ast/iso-8601.js'
import type { FieldPath } from '../../model/model-field.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import type { GridField, Inequality } from '../shared/grid-field.js'
import type { GridReader } from '../shared/grid-reader.js'
import { readOperand, readText, reportMissingValue } from '../shared/read-params.js'

/** MUI does not send the column's type, so the type of the model's field is used instead. */
interface MuiItem {
  readonly field: GridField
  readonly value: ParamNode
  /** The precision at which a date or datetime column is compared. `undefined` for other columns. */
  readonly unit: 'day' | 'minute' | undefined
}

type MuiOperator = (item: MuiItem) => FilterNode

const readTrimmedText = ({ value }: MuiItem) => readText(value)?.trim() ?? ''

/** An option of a `singleSelect` may be `{ value, label }`. */
function readOption(input: ParamNode): string | null {
  const option = input.isNested ? input.member('value') : input
  if (option.isMissing) reportMissingValue(option)
  return readOperand(option)
}

/** A `multiSelect` column sends a list of options, and matches a row that has any of them. */
const contains: MuiOperator = (item) =>
  item.value.isList
    ? item.field.isAnyOf(item.value.scalarItems().map(readOption))
    : item.field.matches('icontains', readTrimmedText(item))
const equals: MuiOperator = (item) => item.field.matches('ieq', readTrimmedText(item))
const createComparison =
  (op: Inequality): MuiOperator =>
  (item) =>
    item.field.compare(op, item.unit ? readDateBound(item) : readTrimmedText(item))

const is: MuiOperator = (item) => {
  const { field, value, unit } = item
  if (unit === 'minute') return field.between(readDateBound(item), readDateBound(item, 59_999))
  if (unit === 'day') return field.equals(readDateBound(item))
  // MUI treats an empty cell as false.
  if (field.typeName === 'boolean' && readText(value)?.toLowerCase() === 'false')
    return not(field.equals('true'))
  return field.isAnyOf([readOption(value)])
}

const OPERATORS: Record<string, MuiOperator> = {
  contains,
  doesNotContain: (item) => not(contains(item)),
  equals,
  doesNotEqual: (item) => not(equals(item)),
  startsWith: (item) => item.field.matches('istartsWith', readTrimmedText(item)),
  endsWith: (item) => item.field.matches('iendsWith', readTrimmedText(item)),

  '=': (item) => item.field.equals(readTrimmedText(item)),
  '!=': (item) => item.field.differsFrom(readTrimmedText(item)),
  '>': createComparison('gt'),
  '>=': createComparison('gte'),
  '<': createComparison('lt'),
  '<=': createComparison('lte'),

  is,
  // MUI's `not` excludes empty cells only in date columns.
  not: (item) =>
    item.unit
      ? group('and', [not(is(item)), item.field.isPresent()])
      : not(item.field.isAnyOf([readOption(item.value)])),
  after: createComparison('gt'),
  onOrAfter: createComparison('gte'),
  before: createComparison('lt'),
  onOrBefore: createComparison('lte'),

  isEmpty: ({ field }) => field.isEmpty(),
  isNotEmpty: ({ field }) => not(field.isEmpty()),
  isAnyOf({ field, value }) {
    const options = value.scalarItems().map(readOption)
    if (!field.isText || !field.allows('ieq')) return field.isAnyOf(options)
    return group(
      'or',
      options.map((text) => (text === null ? field.equals(text) : field.matches('ieq', text.trim()))),
    )
  },
}

/** Returns `undefined` for an item whose value the user has not entered yet. */
export function readItem(
  input: ParamNode,
  reader: GridReader,
  dayFields: readonly FieldPath[],
): FilterNode | undefined {
  const [name, operator, value] = [input.member('field'), input.member('operator'), input.member('value')]
  const hasValue = !value.isBlank && (!value.isList || value.scalarItems().length > 0)
  // MUI 5 sends `columnField` instead of `field`. Such an item is not skipped, so that it is rejected below.
  if (
    !hasValue &&
    input.member('columnField').isMissing &&
    !/^is(?:Not)?Empty$/i.test(readText(operator) ?? '')
  )
    return undefined

  const field = reader.readField(name, value)
  const buildNode = reader.readOperator(OPERATORS, operator)
  if (!field || !buildNode) return MATCH_NONE
  const isDay =
    field.typeName === 'date' ||
    dayFields.includes(field.path) ||
    (!value.isNested && readText(value)?.length === 10)
  const dateUnit = isDay ? 'day' : 'minute'
  return buildNode({ field, value, unit: field.isDate ? dateUnit : undefined })
}

/**
 * Returns the start of the item's day or minute, plus `extraMs`, in ISO 8601. MUI sends a picked day as
 * midnight in UTC, and ignores the seconds of a time.
 */
function readDateBound(item: MuiItem, extraMs = 0): string {
  const parsed = parseIso(readTrimmedText(item))
  if (!parsed) return ''
  const { wallClock, offset } = parsed
  const iso = new Date(Math.floor(wallClock / 60_000) * 60_000 - (offset ?? 0) + extraMs).toISOString()
  if (item.unit === 'day') return iso.slice(0, 10)
  return offset === undefined ? iso.slice(0, -1) : iso
}
