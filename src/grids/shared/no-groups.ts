// What `groups: false` rejects in a grid's request. Grids build one operator out of several nodes, so this
// checks the finished tree: it must ask no more than the fields' operators can.

import { type ConditionNode, type FilterNode, isFullTextNode } from '../../ast/filter-node.js'
import type { Operator } from '../../ast/operators.js'
import type { FieldTable } from '../../model/model-field.js'
import type { GridReader } from './grid-reader.js'

/** The operator that selects the rows that each operator does not. */
const OPPOSITES: Partial<Record<Operator, Operator>> = {
  eq: 'ne',
  ne: 'eq',
  in: 'nin',
  nin: 'in',
  null: 'null',
  isEmpty: 'isEmpty',
}

const CHOICE_OPERATORS: readonly Operator[] = ['eq', 'in', 'has', 'hasAny']

/** Reports an issue if the request has an alternative or a negation that no allowed operator expresses. */
export function reportGroups({ plan, context, nodes, searchNodes }: GridReader): void {
  const isAllowed = (node: FilterNode) =>
    searchNodes.includes(node) ? !hasNegation(node) : isExpressible(node, plan.fieldTable, false)
  if (nodes.every(isAllowed)) return
  const message = 'Expected filters without "or" or a negation, which this list does not accept.'
  context.report('invalid_operator', '', message)
}

function hasNegation(node: FilterNode): boolean {
  // An exclusion is part of the full-text syntax, which `q` accepts too.
  if (node.kind === 'condition' || isFullTextNode(node)) return false
  return 'nodes' in node ? node.nodes.some(hasNegation) : node.kind === 'not' || hasNegation(node.node)
}

function isExpressible(node: FilterNode, fieldTable: FieldTable | undefined, isNegated: boolean): boolean {
  if (node.kind === 'not') return isExpressible(node.node, fieldTable, !isNegated)
  if ('nodes' in node) {
    // A negated `and` is an `or` of negations.
    const hasAlternatives = node.nodes.length > 1 && (node.kind === 'or') !== isNegated
    if (hasAlternatives && (isNegated || !isOneChoice(node))) return false
    return node.nodes.every((child) => isExpressible(child, fieldTable, isNegated))
  }
  const field = fieldTable?.fields.find((candidate) => candidate.node.key === node.field) ?? fieldTable?.item
  if (node.kind !== 'condition')
    return !(isNegated && node.kind !== 'one') && isExpressible(node.node, field?.children, isNegated)
  const valueCount = Array.isArray(node.value) ? node.value.length : 1
  if (valueCount === 0) return true
  if (!isNegated) {
    // With groups, a grid can send a list to a field that allows only `eq` or `has`.
    const isList = valueCount > 1 && (node.op === 'in' || node.op === 'hasAny')
    return !isList || field?.operators.includes(node.op) === true
  }
  const opposite = OPPOSITES[node.op]
  // A grid's "is not empty" needs only the `null` operator, although it also excludes empty strings.
  if (node.op === 'eq' && node.value === '' && field?.operators.includes('null')) return true
  return opposite !== undefined && field?.operators.includes(opposite) === true
}

/** Whether an `or` is one field's list of choices and its empty cells, which a grid shows as one filter. */
function isOneChoice(node: FilterNode): boolean {
  const alternatives = listAlternatives(node, '')
  const [choice, ...others] = alternatives.filter(
    ({ node }) => node.kind !== 'condition' || !isEmptyCell(node),
  )
  return (
    alternatives.every(({ key }) => key === alternatives[0]?.key) &&
    others.length === 0 &&
    (!choice || (choice.node.kind === 'condition' && CHOICE_OPERATORS.includes(choice.node.op)))
  )
}

/** Flattens nested `or` groups and relations. `key` is the dotted key of each alternative's field. */
function listAlternatives(node: FilterNode, key: string): { key: string; node: FilterNode }[] {
  if (node.kind === 'or') return node.nodes.flatMap((child) => listAlternatives(child, key))
  if (node.kind === 'one' || node.kind === 'some') return listAlternatives(node.node, `${key}${node.field}.`)
  return [{ key: node.kind === 'condition' ? key + node.field : key, node }]
}

function isEmptyCell({ op, value }: ConditionNode): boolean {
  return op === 'null' || op === 'isEmpty' ? value === true : op === 'eq' && value === ''
}
