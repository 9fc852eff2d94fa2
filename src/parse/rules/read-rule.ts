import { type FilterNode, group, not } from '../../ast/filter-node.js'
import { OPERANDS, type Operator, operatorsOf, QUANTIFIERS } from '../../ast/operators.js'
import { inDays } from '../filter/day-spans.js'
import { type ExposedField, memberNamed, type Scope, stepInto, toCondition } from '../filter/exposed-field.js'
import { isPlain } from '../input/source.js'
import { isStorable } from '../values/text.js'
import type { ValueContext } from '../values/value-type.js'
import { isTimeSpan, MissingValue, mistake, readRuleValue, UnreadableValue } from './rule-value.js'

type Entries = (readonly [key: string, value: unknown])[]

/** Reads a rule, which is the programmer's: nothing in it is skipped, and whatever is wrong is a `TypeError`. */
export function readRule(rule: unknown, scope: Scope, reading: ValueContext, path = ''): FilterNode {
  return readEntries(entriesOf(rule, path), scope, reading, path)
}

export function entriesOf(rule: unknown, path: string): Entries {
  if (isPlain(rule)) return Object.entries(rule)
  throw mistake(
    path,
    `must be a plain object, but is ${rule === undefined || rule === null ? rule : 'something else'}`,
    MissingValue,
  )
}

function readEntries(entries: Entries, scope: Scope, reading: ValueContext, parent: string): FilterNode {
  const nodes: FilterNode[] = []
  // As in a URL, all that is said of one relation must meet in the same row.
  let related: Map<ExposedField, Entries> | undefined
  for (const [key, value] of entries) {
    const path = parent ? `${parent}.${key}` : key
    if (scope.item && !isStorable(key))
      throw new UnreadableValue(`A rule has a key that is no text, at "${parent}".`)
    const dot = scope.item ? -1 : key.indexOf('.')
    const field = scope.item
      ? memberNamed(scope.item, key)
      : scope.byKey.get(dot < 0 ? key : key.slice(0, dot))
    if (field?.scope) {
      related ??= new Map()
      const said: Entries =
        dot >= 0
          ? [[key.slice(dot + 1), value]]
          : value === null && field.node.kind !== 'json'
            ? [['null', true]]
            : conditionsOf(value, path)
      related.set(field, [...(related.get(field) ?? []), ...said])
    } else if (field && dot < 0) {
      nodes.push(readField(field, value, reading, path))
    } else {
      nodes.push(readGroup(key, value, scope, reading, path))
    }
  }
  for (const [field, said] of related ?? []) {
    nodes.push(readRelation(field, said, reading, parent ? `${parent}.${field.node.key}` : field.node.key))
  }
  return group('and', nodes)
}

/** `{}` for a field is a condition that went missing. */
function conditionsOf(value: unknown, path: string): Entries {
  const entries = entriesOf(value, path)
  if (entries.length === 0) throw mistake(path, 'has no condition', MissingValue)
  return entries
}

function readGroup(
  word: string,
  value: unknown,
  scope: Scope,
  reading: ValueContext,
  path: string,
): FilterNode {
  if (word === 'not') return not(readRule(value, scope, reading, path))
  if (word !== 'and' && word !== 'or') throw mistake(path, 'names no field of the model')
  const nodes = listOf(value, path)
    .map((member) => readRule(member, scope, reading, path))
    // An empty alternative would hold for every row, so it is none.
    .filter((node) => node.kind !== 'and' || node.nodes.length > 0)
  return group(word, nodes)
}

function readRelation(field: ExposedField, said: Entries, reading: ValueContext, path: string): FilterNode {
  const { kind, key } = field.node
  const scope = field.scope as Scope
  const nodes: FilterNode[] = []
  let inner: Entries | undefined
  for (const [word, value] of said) {
    const isWord = !scope.byKey.has(word)
    const quantifier = isWord && kind === 'many' ? QUANTIFIERS.find((name) => name === word) : undefined
    if (isWord && word === operatorsOf(field.node)[0])
      nodes.push(readOperation(field, word, value, reading, path))
    else if (quantifier === 'some') inner = [...(inner ?? []), ...entriesOf(value, path)]
    else if (quantifier)
      nodes.push({ kind: quantifier, field: key, node: readRule(value, scope, reading, path) })
    else inner = [...(inner ?? []), [word, value]]
  }
  if (inner)
    nodes.push({
      kind: stepInto(field.node),
      field: key,
      node: readEntries(inner, scope, reading, path),
    })
  return group('and', nodes)
}

/** A value, a list of values, or an object of operators. */
export function readField(
  field: ExposedField,
  value: unknown,
  reading: ValueContext,
  path: string,
): FilterNode {
  if (!isPlain(value) || isTimeSpan(value)) {
    const [one, many] = field.node.kind === 'array' ? ['has', 'hasAny'] : ['eq', 'in']
    return readOperation(field, Array.isArray(value) ? many : one, value, reading, path)
  }
  return group(
    'and',
    conditionsOf(value, path).map(([op, operand]) =>
      op === 'not'
        ? not(readField(field, operand, reading, path))
        : readOperation(field, op, operand, reading, path),
    ),
  )
}

function readOperation(
  field: ExposedField,
  word: string,
  operand: unknown,
  reading: ValueContext,
  path: string,
): FilterNode {
  const op = word as Operator
  if (!operatorsOf(field.node).includes(op))
    throw mistake(path, `has the operator "${op}", which the field lacks`)
  if (operand === null && (op === 'eq' || op === 'ne')) return toCondition(field, 'null', [op === 'eq'])
  const kind = OPERANDS[op]
  if (kind === 'flag') {
    if (typeof operand !== 'boolean')
      throw mistake(path, `needs true or false for "${op}", but has ${operand}`, MissingValue)
    return toCondition(field, op, [operand])
  }
  const given = kind === 'value' ? [operand] : listOf(operand, path)
  if (kind === 'pair' && given.length !== 2) throw mistake(path, `needs two values for "${op}"`, MissingValue)
  const node = toCondition(
    field,
    // Every array has all of no items, and a user with no groups would see every row.
    op === 'hasAll' && given.length === 0 ? 'hasAny' : op,
    given.map((value) => readRuleValue(field, value, path, reading)),
  )
  return field.type.name === 'date' ? inDays(node) : node
}

/** A hole becomes `undefined`, which its reader then refuses. */
function listOf(value: unknown, path: string): unknown[] {
  if (Array.isArray(value)) return Array.from(value)
  throw mistake(path, `needs a list, but has ${value === undefined ? value : 'something else'}`, MissingValue)
}
