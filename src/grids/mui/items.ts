import { type FilterNode, group, MATCH_NONE, not } from '../../ast/filter-node.js'
import { parseIso } from '../../ast/iso-8601.js'
import type { FieldPath } from '../../model/model-field.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import type { GridField, Inequality } from '../grid-field.js'
import { type GridReader, operandOf, textOf } from '../grid-reader.js'

/** The grid does not say what type a column has, so the field's type stands for it. */
interface Item {
  readonly field: GridField
  readonly value: ParamNode
  /** For a column of dates or datetimes, what it is filtered by. */
  readonly unit: 'day' | 'minute' | undefined
}

type Test = (item: Item) => FilterNode

const typed = ({ value }: Item) => textOf(value)?.trim() ?? ''

/** An option of a `singleSelect` may be `{ value, label }`. */
function optionOf(sent: ParamNode): string | null {
  const option = sent.isNested ? sent.member('value') : sent
  if (option.isMissing) option.report('missing_value', 'Expected a value.')
  return operandOf(option)
}

/** A `multiSelect` column sends a list of options, and matches a row that has any of them. */
const contains: Test = (item) =>
  item.value.isList
    ? item.field.among(item.value.wholeItems().map(optionOf))
    : item.field.matches('icontains', typed(item))
const equals: Test = (item) => item.field.matches('ieq', typed(item))
const compares =
  (op: Inequality): Test =>
  (item) =>
    item.field.compare(op, item.unit ? momentOf(item) : typed(item))

const is: Test = (item) => {
  const { field, value, unit } = item
  if (unit === 'minute') return field.between(momentOf(item), momentOf(item, 59_999))
  if (unit === 'day') return field.equals(momentOf(item))
  // To the grid, an empty cell is false.
  if (field.path.field.type.name === 'boolean' && textOf(value)?.toLowerCase() === 'false')
    return not(field.equals('true'))
  return field.among([optionOf(value)])
}

const OPERATORS: Record<string, Test> = {
  contains,
  doesNotContain: (item) => not(contains(item)),
  equals,
  doesNotEqual: (item) => not(equals(item)),
  startsWith: (item) => item.field.matches('istartsWith', typed(item)),
  endsWith: (item) => item.field.matches('iendsWith', typed(item)),

  '=': (item) => item.field.equals(typed(item)),
  '!=': (item) => item.field.differsFrom(typed(item)),
  '>': compares('gt'),
  '>=': compares('gte'),
  '<': compares('lt'),
  '<=': compares('lte'),

  is,
  // Only on dates does it leave the empty cells out.
  not: (item) =>
    item.unit
      ? group('and', [not(is(item)), item.field.isPresent()])
      : not(item.field.among([optionOf(item.value)])),
  after: compares('gt'),
  onOrAfter: compares('gte'),
  before: compares('lt'),
  onOrBefore: compares('lte'),

  isEmpty: ({ field }) => field.isEmpty(),
  isNotEmpty: ({ field }) => not(field.isEmpty()),
  isAnyOf({ field, value }) {
    const options = value.wholeItems().map(optionOf)
    if (!field.isText || !field.allows('ieq')) return field.among(options)
    return group(
      'or',
      options.map((text) => (text === null ? field.equals(text) : field.matches('ieq', text.trim()))),
    )
  },
}

/** Gives no node for an item that has no value yet. */
export function readItem(
  sent: ParamNode,
  grid: GridReader,
  byDay: readonly FieldPath[],
): FilterNode | undefined {
  const [name, operator, value] = [sent.member('field'), sent.member('operator'), sent.member('value')]
  const hasValue = !value.isBlank && (!value.isList || value.wholeItems().length > 0)
  // An item of version 5 names its column otherwise, and is then refused.
  if (!hasValue && sent.member('columnField').isMissing && !/^is(?:Not)?Empty$/i.test(textOf(operator) ?? ''))
    return undefined

  const field = grid.field(textOf(name), name.param, value.param)
  const test = grid.operator(OPERATORS, operator)
  if (!field || !test) return MATCH_NONE
  const type = field.path.field.type.name
  const isDay =
    type === 'date' || byDay.includes(field.path) || (!value.isNested && textOf(value)?.length === 10)
  return test({
    field,
    value,
    unit: type !== 'date' && type !== 'datetime' ? undefined : isDay ? 'day' : 'minute',
  })
}

/** The grid makes a `Date` of midnight in UTC from a day that is picked, and drops the seconds of a time. */
function momentOf(item: Item, later = 0): string {
  const written = parseIso(typed(item))
  if (!written) return ''
  const { wall, offset } = written
  const iso = new Date(Math.floor(wall / 60_000) * 60_000 - (offset ?? 0) + later).toISOString()
  if (item.unit === 'day') return iso.slice(0, 10)
  return offset === undefined ? iso.slice(0, -1) : iso
}
