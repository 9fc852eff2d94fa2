import { type FilterNode, group, not } from '../../ast/filter-node.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import { enumType } from '../../scalars/enum.js'
import type { GridField } from '../grid-field.js'
import { type GridReader, textOf } from '../grid-reader.js'
import type { Columns } from './columns.js'

interface Condition {
  /** How many values the user must have entered. */
  readonly takes: number
  test(field: GridField, a: string, b: string): FilterNode
}

const taking = (takes: number, test: Condition['test']): Condition => ({ takes, test })

const NEGATABLE: Record<string, Condition> = {
  null: taking(0, (field) => field.isEmpty()),
  contains: taking(1, (field, text) => field.matches('icontains', text)),
  starts: taking(1, (field, text) => field.matches('istartsWith', text)),
  ends: taking(1, (field, text) => field.matches('iendsWith', text)),
  between: taking(2, (field, low, high) => field.between(low, high)),
}

const CONDITIONS: Record<string, Condition> = {
  '=': taking(1, (field, text) => field.equals(text)),
  '!=': taking(1, (field, text) => field.differsFrom(text)),
  '<': taking(1, (field, text) => field.compare('lt', text)),
  '<=': taking(1, (field, text) => field.compare('lte', text)),
  '>': taking(1, (field, text) => field.compare('gt', text)),
  '>=': taking(1, (field, text) => field.compare('gte', text)),
  without: taking(1, (field, text) => not(field.matches('icontains', text))),
  ...NEGATABLE,
  ...Object.fromEntries(
    Object.entries(NEGATABLE).map(([name, { takes, test }]) => [
      `!${name}`,
      taking(takes, (...args) => not(test(...args))),
    ]),
  ),
}

const LOGIC = enumType(['AND', 'OR'])

/** Gives no node for a criterion that is still half built, or for a group that holds only such. */
export function readCriteria(sent: ParamNode, grid: GridReader, columns: Columns, depth = 0): FilterNode[] {
  const criteria = sent.member('criteria')
  if (criteria.isMissing) return readCriterion(sent, grid, columns, depth - 1)
  if (depth > grid.context.limits.depth) grid.context.throwLimitExceeded('depth', sent.param)
  const kind = sent.member('logic').read(LOGIC) === 'OR' ? 'or' : 'and'
  const nodes = criteria.items().flatMap((item) => readCriteria(item, grid, columns, depth + 1))
  return nodes.length > 0 ? [group(kind, nodes)] : []
}

function readCriterion(sent: ParamNode, grid: GridReader, columns: Columns, depth: number): FilterNode[] {
  const word = known(sent.member('condition'))
  const condition = word === undefined ? undefined : grid.operator(CONDITIONS, sent.member('condition'), word)
  if (!condition) return []
  const value = sent.member('value')
  const values = value
    .wholeItems()
    .slice(0, condition.takes)
    .flatMap((item) => textOf(item) ?? [])
  if (values.length < condition.takes) return []

  const data = sent.member('origData')
  const name = columns.nameOf(known(data.isNested ? data.member('_') : data), known(sent.member('data')))
  const field = grid.field(name, data.param, value.param, depth)
  return field ? [condition.test(field, values[0] ?? '', values[1] ?? '')] : []
}

/** DataTables 3 writes what is missing as the word `undefined`. */
function known(sent: ParamNode): string | undefined {
  const text = textOf(sent)
  return text === 'undefined' ? undefined : text
}
