import { type FilterNode, group, not } from '../../ast/filter-node.js'
import { getOperators, OPERANDS, type Operator, QUANTIFIERS } from '../../ast/operators.js'
import { isStorableText } from '../../scalars/string.js'
import type { ValueContext } from '../../scalars/value-type.js'
import { expandDatePeriods } from '../date-periods.js'
import {
  createCondition,
  type FieldTable,
  getDefaultQuantifier,
  type ModelField,
  toRecordMember,
} from '../model-field.js'
import { isPlainObject } from '../plain-object.js'
import {
  createRuleError,
  isTimeSpan,
  MissingValueError,
  readRuleValue,
  UnreadableValueError,
} from './rule-value.js'

type Entries = (readonly [key: string, value: unknown])[]

/** Reads a rule, which is the programmer's: nothing in it is skipped, and whatever is wrong is a `TypeError`. */
export function readRule(
  rule: unknown,
  scope: FieldTable,
  valueContext: ValueContext,
  path = '',
): FilterNode {
  return readEntries(getRuleEntries(rule, path), scope, valueContext, path)
}

export function getRuleEntries(rule: unknown, path: string): Entries {
  if (isPlainObject(rule)) return Object.entries(rule)
  throw createRuleError(
    path,
    `must be a plain object, but is ${rule === undefined || rule === null ? rule : 'something else'}`,
    MissingValueError,
  )
}

function readEntries(
  entries: Entries,
  scope: FieldTable,
  valueContext: ValueContext,
  parent: string,
): FilterNode {
  const nodes: FilterNode[] = []
  // As in a URL, all that is said of one relation must meet in the same row.
  let related: Map<ModelField, Entries> | undefined
  for (const [key, value] of entries) {
    const path = parent ? `${parent}.${key}` : key
    if (scope.item && !isStorableText(key))
      throw new UnreadableValueError(`A rule has a key that is no text, at "${parent}".`)
    const dot = scope.item ? -1 : key.indexOf('.')
    const field = scope.item
      ? toRecordMember(scope.item, key)
      : scope.byKey.get(dot < 0 ? key : key.slice(0, dot))
    if (field?.children) {
      related ??= new Map()
      const said: Entries =
        dot >= 0
          ? [[key.slice(dot + 1), value]]
          : value === null && field.node.kind !== 'json'
            ? [['null', true]]
            : conditionsOf(value, path)
      related.set(field, [...(related.get(field) ?? []), ...said])
    } else if (field && dot < 0) {
      nodes.push(readField(field, value, valueContext, path))
    } else {
      nodes.push(readGroup(key, value, scope, valueContext, path))
    }
  }
  for (const [field, said] of related ?? []) {
    nodes.push(
      readRelation(field, said, valueContext, parent ? `${parent}.${field.node.key}` : field.node.key),
    )
  }
  return group('and', nodes)
}

/** `{}` for a field is a condition that went missing. */
function conditionsOf(value: unknown, path: string): Entries {
  const entries = getRuleEntries(value, path)
  if (entries.length === 0) throw createRuleError(path, 'has no condition', MissingValueError)
  return entries
}

function readGroup(
  word: string,
  value: unknown,
  scope: FieldTable,
  valueContext: ValueContext,
  path: string,
): FilterNode {
  if (word === 'not') return not(readRule(value, scope, valueContext, path))
  if (word !== 'and' && word !== 'or') throw createRuleError(path, 'names no field of the model')
  const nodes = listOf(value, path)
    .map((member) => readRule(member, scope, valueContext, path))
    // An empty alternative would hold for every row, so it is none.
    .filter((node) => node.kind !== 'and' || node.nodes.length > 0)
  return group(word, nodes)
}

function readRelation(
  field: ModelField,
  said: Entries,
  valueContext: ValueContext,
  path: string,
): FilterNode {
  const { kind, key } = field.node
  const scope = field.children as FieldTable
  const nodes: FilterNode[] = []
  let inner: Entries | undefined
  for (const [word, value] of said) {
    const isWord = !scope.byKey.has(word)
    const quantifier = isWord && kind === 'many' ? QUANTIFIERS.find((name) => name === word) : undefined
    if (isWord && word === getOperators(field.node)[0])
      nodes.push(readOperation(field, word, value, valueContext, path))
    else if (quantifier === 'some') inner = [...(inner ?? []), ...getRuleEntries(value, path)]
    else if (quantifier)
      nodes.push({ kind: quantifier, field: key, node: readRule(value, scope, valueContext, path) })
    else inner = [...(inner ?? []), [word, value]]
  }
  if (inner)
    nodes.push({
      kind: getDefaultQuantifier(field.node),
      field: key,
      node: readEntries(inner, scope, valueContext, path),
    })
  return group('and', nodes)
}

/** A value, a list of values, or an object of operators. */
export function readField(
  field: ModelField,
  value: unknown,
  valueContext: ValueContext,
  path: string,
): FilterNode {
  if (!isPlainObject(value) || isTimeSpan(value)) {
    const [one, many] = field.node.kind === 'array' ? ['has', 'hasAny'] : ['eq', 'in']
    return readOperation(field, Array.isArray(value) ? many : one, value, valueContext, path)
  }
  return group(
    'and',
    conditionsOf(value, path).map(([op, operand]) =>
      op === 'not'
        ? not(readField(field, operand, valueContext, path))
        : readOperation(field, op, operand, valueContext, path),
    ),
  )
}

function readOperation(
  field: ModelField,
  word: string,
  operand: unknown,
  valueContext: ValueContext,
  path: string,
): FilterNode {
  const op = word as Operator
  if (!getOperators(field.node).includes(op))
    throw createRuleError(path, `has the operator "${op}", which the field lacks`)
  if (operand === null && (op === 'eq' || op === 'ne')) return createCondition(field, 'null', [op === 'eq'])
  const kind = OPERANDS[op]
  if (kind === 'flag') {
    if (typeof operand !== 'boolean')
      throw createRuleError(path, `needs true or false for "${op}", but has ${operand}`, MissingValueError)
    return createCondition(field, op, [operand])
  }
  const given = kind === 'value' ? [operand] : listOf(operand, path)
  if (kind === 'pair' && given.length !== 2)
    throw createRuleError(path, `needs two values for "${op}"`, MissingValueError)
  const node = createCondition(
    field,
    // Every array has all of no items, and a user with no groups would see every row.
    op === 'hasAll' && given.length === 0 ? 'hasAny' : op,
    given.map((value) => readRuleValue(field, value, path, valueContext)),
  )
  return field.type.name === 'date' ? expandDatePeriods(node) : node
}

/** A hole becomes `undefined`, which its reader then refuses. */
function listOf(value: unknown, path: string): unknown[] {
  if (Array.isArray(value)) return Array.from(value)
  throw createRuleError(
    path,
    `needs a list, but has ${value === undefined ? value : 'something else'}`,
    MissingValueError,
  )
}
