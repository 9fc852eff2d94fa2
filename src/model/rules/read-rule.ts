import { type FilterNode, group, not } from '../../ast/filter-node.js'
import { getOperators, OPERANDS, type Operator, QUANTIFIERS } from '../../ast/operators.js'
import { expandDatePeriods } from '../../lower/date-periods.js'
import { isStorableText } from '../../scalars/string.js'
import type { ValueContext } from '../../scalars/value-type.js'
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

type RuleEntries = (readonly [key: string, value: unknown])[]

const isEnumerable = Object.prototype.propertyIsEnumerable

/**
 * Converts a rule such as `{ price: { lt: 5 } }` to a filter tree. The programmer wrote the rule, so nothing
 * in it is skipped, and any problem throws a `TypeError`. Each `path` locates the rule in error messages.
 */
export class RuleReader {
  readonly #valueContext: ValueContext

  constructor(valueContext: ValueContext) {
    this.#valueContext = valueContext
  }

  read(rule: unknown, fieldTable: FieldTable, path = ''): FilterNode {
    return this.#readEntries(getRuleEntries(rule, path), fieldTable, path)
  }

  /** Reads the rule for one field: a value, a list of values, or an object of operators. */
  readField(field: ModelField, value: unknown, path: string): FilterNode {
    if (!isPlainObject(value) || isTimeSpan(value)) {
      const [valueOperator, listOperator] = field.node.kind === 'array' ? ['has', 'hasAny'] : ['eq', 'in']
      return this.#readOperation(field, Array.isArray(value) ? listOperator : valueOperator, value, path)
    }
    return group(
      'and',
      getConditionEntries(value, path).map(([op, operand]) =>
        op === 'not'
          ? not(this.readField(field, operand, path))
          : this.#readOperation(field, op, operand, path),
      ),
    )
  }

  #readEntries(entries: RuleEntries, fieldTable: FieldTable, parent: string): FilterNode {
    const toPath = (key: string) => (parent ? `${parent}.${key}` : key)
    const nodes: FilterNode[] = []
    // As in a URL, all conditions on one relation must match the same related row, so collect them first.
    let related: Map<ModelField, RuleEntries> | undefined
    for (const [key, value] of entries) {
      const path = toPath(key)
      if (fieldTable.item && !isStorableText(key))
        throw new UnreadableValueError(`A rule has a key that is not valid text, at "${parent}".`, key)
      // `item` is set for a record, whose keys are arbitrary text. Elsewhere, a dot separates a path.
      const dot = fieldTable.item ? -1 : key.indexOf('.')
      const field = fieldTable.item
        ? toRecordMember(fieldTable.item, key)
        : fieldTable.byKey.get(dot < 0 ? key : key.slice(0, dot))
      if (field?.children) {
        related ??= new Map()
        let relationEntries: RuleEntries
        if (dot >= 0) relationEntries = [[key.slice(dot + 1), value]]
        else if (value === null && field.node.kind !== 'json') relationEntries = [['null', true]]
        else relationEntries = getConditionEntries(value, path)
        related.set(field, [...(related.get(field) ?? []), ...relationEntries])
      } else if (field && dot < 0) {
        nodes.push(this.readField(field, value, path))
      } else {
        nodes.push(this.#readGroup(key, value, fieldTable, path))
      }
    }
    for (const [field, relationEntries] of related ?? [])
      nodes.push(this.#readRelation(field, relationEntries, toPath(field.node.key)))
    return group('and', nodes)
  }

  #readGroup(key: string, value: unknown, fieldTable: FieldTable, path: string): FilterNode {
    if (key === 'not') return not(this.read(value, fieldTable, path))
    if (key !== 'and' && key !== 'or') throw createRuleError(path, 'names no field of the model')
    const nodes = toList(value, path)
      .map((member) => this.read(member, fieldTable, path))
      // Drop empty members. In an `or`, one would match every row.
      .filter((node) => node.kind !== 'and' || node.nodes.length > 0)
    return group(key, nodes)
  }

  /** Reads the entries under a relation: its operator (`null` or `isEmpty`), quantifiers and related fields. */
  #readRelation(field: ModelField, relationEntries: RuleEntries, path: string): FilterNode {
    const { kind, key: relationKey } = field.node
    const fieldTable = field.children as FieldTable
    const nodes: FilterNode[] = []
    // The conditions that must all match the same related row.
    let rowEntries: RuleEntries | undefined
    for (const [key, value] of relationEntries) {
      const isKeyword = !fieldTable.byKey.has(key)
      const quantifier = isKeyword && kind === 'many' ? QUANTIFIERS.find((name) => name === key) : undefined
      if (isKeyword && key === getOperators(field.node)[0])
        nodes.push(this.#readOperation(field, key, value, path))
      else if (quantifier === 'some') rowEntries = [...(rowEntries ?? []), ...getRuleEntries(value, path)]
      else if (quantifier)
        nodes.push({ kind: quantifier, field: relationKey, node: this.read(value, fieldTable, path) })
      else rowEntries = [...(rowEntries ?? []), [key, value]]
    }
    if (rowEntries)
      nodes.push({
        kind: getDefaultQuantifier(field.node),
        field: relationKey,
        node: this.#readEntries(rowEntries, fieldTable, path),
      })
    return group('and', nodes)
  }

  #readOperation(field: ModelField, operatorName: string, operand: unknown, path: string): FilterNode {
    const op = operatorName as Operator
    if (!getOperators(field.node).includes(op))
      throw createRuleError(path, `has the operator "${op}", which the field lacks`)
    if (operand === null && (op === 'eq' || op === 'ne')) return createCondition(field, 'null', [op === 'eq'])
    const kind = OPERANDS[op]
    if (kind === 'flag') {
      if (typeof operand !== 'boolean')
        throw createRuleError(path, `needs true or false for "${op}", but has ${operand}`, MissingValueError)
      return createCondition(field, op, [operand])
    }
    const operands = kind === 'value' ? [operand] : toList(operand, path)
    if (kind === 'pair' && operands.length !== 2)
      throw createRuleError(path, `needs two values for "${op}"`, MissingValueError)
    const node = createCondition(
      field,
      // `hasAll: []` matches every array, so a user with no groups would see every row. `hasAny: []` matches
      // none.
      op === 'hasAll' && operands.length === 0 ? 'hasAny' : op,
      operands.map((value) => readRuleValue(field, value, path, this.#valueContext)),
    )
    return field.type.name === 'date' ? expandDatePeriods(node) : node
  }
}

export function getRuleEntries(rule: unknown, path: string): RuleEntries {
  if (isPlainObject(rule)) {
    // `Object.entries` skips a key such as Sequelize's `[Op.or]`, which would drop its condition.
    const symbol = Object.getOwnPropertySymbols(rule).find((key) => isEnumerable.call(rule, key))
    if (symbol) throw createRuleError(path, `has the key ${String(symbol)}, which is not a string`)
    return Object.entries(rule)
  }
  throw createRuleError(
    path,
    `must be a plain object, but is ${rule === undefined || rule === null ? rule : 'something else'}`,
    MissingValueError,
  )
}

/** Throws for `{}`, which usually means that a condition was lost and would otherwise match every row. */
function getConditionEntries(value: unknown, path: string): RuleEntries {
  const entries = getRuleEntries(value, path)
  if (entries.length === 0) throw createRuleError(path, 'has no condition', MissingValueError)
  return entries
}

/** Copies a list. A hole in a sparse array becomes `undefined`, so that reading the item throws. */
function toList(value: unknown, path: string): unknown[] {
  if (Array.isArray(value)) return Array.from(value)
  throw createRuleError(
    path,
    `needs a list, but has ${value === undefined ? value : 'something else'}`,
    MissingValueError,
  )
}
