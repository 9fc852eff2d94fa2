// Reads the parameters of SearchBuilder, the DataTables extension for nested AND and OR conditions.

import { type FilterNode, group, not } from '../../ast/filter-node.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import type { GridField } from '../shared/grid-field.js'
import type { GridReader } from '../shared/grid-reader.js'
import { readLogic, readText } from '../shared/read-params.js'
import type { DataTablesColumns } from './columns.js'

interface SearchBuilderCondition {
  /** How many values the user must have entered. */
  readonly valueCount: number
  buildNode(field: GridField, first: string, second: string): FilterNode
}

const defineCondition = (
  valueCount: number,
  buildNode: SearchBuilderCondition['buildNode'],
): SearchBuilderCondition => ({ valueCount, buildNode })

/** Each of these also has a negated form, such as `!contains`. */
const NEGATABLE: Record<string, SearchBuilderCondition> = {
  null: defineCondition(0, (field) => field.isEmpty()),
  contains: defineCondition(1, (field, text) => field.matches('icontains', text)),
  starts: defineCondition(1, (field, text) => field.matches('istartsWith', text)),
  ends: defineCondition(1, (field, text) => field.matches('iendsWith', text)),
  between: defineCondition(2, (field, low, high) => field.between(low, high)),
}

const CONDITIONS: Record<string, SearchBuilderCondition> = {
  '=': defineCondition(1, (field, text) => field.equals(text)),
  '!=': defineCondition(1, (field, text) => field.differsFrom(text)),
  '<': defineCondition(1, (field, text) => field.compare('lt', text)),
  '<=': defineCondition(1, (field, text) => field.compare('lte', text)),
  '>': defineCondition(1, (field, text) => field.compare('gt', text)),
  '>=': defineCondition(1, (field, text) => field.compare('gte', text)),
  without: defineCondition(1, (field, text) => not(field.matches('icontains', text))),
  ...NEGATABLE,
  ...Object.fromEntries(
    Object.entries(NEGATABLE).map(([name, { valueCount, buildNode }]) => [
      `!${name}`,
      defineCondition(valueCount, (...args) => not(buildNode(...args))),
    ]),
  ),
}

/** Reads a criterion or a group. Skips criteria that the user has not finished, and groups left empty. */
export function readCriteria(
  input: ParamNode,
  reader: GridReader,
  columns: DataTablesColumns,
  depth = 0,
): FilterNode[] {
  const criteria = input.member('criteria')
  if (criteria.isMissing) return readCriterion(input, reader, columns, depth - 1)
  if (depth > reader.context.limits.depth) reader.context.throwLimitExceeded('depth', input.param)
  const kind = readLogic(input.member('logic'), 'upper')
  const nodes = criteria.items().flatMap((item) => readCriteria(item, reader, columns, depth + 1))
  return nodes.length > 0 ? [group(kind, nodes)] : []
}

function readCriterion(
  input: ParamNode,
  reader: GridReader,
  columns: DataTablesColumns,
  depth: number,
): FilterNode[] {
  const conditionName = readDefinedText(input.member('condition'))
  const condition =
    conditionName === undefined
      ? undefined
      : reader.readOperator(CONDITIONS, input.member('condition'), conditionName)
  if (!condition) return []
  const value = input.member('value')
  const values = value
    .scalarItems()
    .slice(0, condition.valueCount)
    .flatMap((item) => readText(item) ?? [])
  if (values.length < condition.valueCount) return []

  const data = input.member('origData')
  const name = columns.findFieldName(
    readDefinedText(data.isNested ? data.member('_') : data),
    readDefinedText(input.member('data')),
  )
  const field = reader.resolveField(name, data.param, value.param, depth)
  return field ? [condition.buildNode(field, values[0] ?? '', values[1] ?? '')] : []
}

/** DataTables 3 sends a missing value as the string `undefined`. */
function readDefinedText(input: ParamNode): string | undefined {
  const text = readText(input)
  return text === 'undefined' ? undefined : text
}
