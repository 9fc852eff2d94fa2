import type { Value } from '../../ast/filter-node.js'
import { OPERANDS } from '../../ast/operators.js'
import type { Reading } from '../reading.js'
import { booleanType } from '../values/choices.js'
import { splitList } from '../values/comma-list.js'
import { isBlank, readValue } from '../values/read-value.js'
import { refuseOperator } from './resolve-key.js'
import type { ConditionRoute } from './route.js'
import type { Draft, TreeBuilder } from './tree-builder.js'

/** Reads one pair's value into the tree, by the rules for blanks, nulls, lists and repeats. */
export function addCondition(
  tree: TreeBuilder,
  route: ConditionRoute,
  sent: unknown,
  param: string,
  reading: Reading,
): void {
  const { field, op, index } = route
  const operand = OPERANDS[op]
  const type = operand === 'flag' ? booleanType : field.type
  // `title[eq][0]=` is how a URL says the empty text, since `title=` is an untouched input.
  const blank = isBlank(sent, type) && !(sent === '' && type.name === 'string' && route.explicit && index)
  if (sent === undefined || (blank && operand !== 'list')) return

  if (op === 'eq' || op === 'ne') {
    const meant = sent === null && index === undefined ? 'null' : op
    if (!field.operators.includes(meant)) {
      reading.report('invalid_operator', param, refuseOperator(field, meant).message)
      return
    }
    if (meant === 'null') {
      tree.start(route, meant, param).values.push(op === 'eq')
      return
    }
  }

  if (operand === 'flag') {
    tree.start(route, op, param).values.push(readValue(type, sent, param, reading))
  } else if (operand === 'value') {
    append(op === 'eq' ? tree.resume(route, param) : tree.start(route, op, param), sent, param, reading)
  } else {
    const items = blank
      ? []
      : typeof sent === 'string' && index === undefined
        ? splitList(sent, param, reading)
        : [sent]
    if (operand === 'pair' && items.length === 0) return
    const draft =
      operand === 'list'
        ? tree.resume(route, param)
        : items.length > 1
          ? tree.start(route, op, param)
          : tree.resume(route, param, 2)
    for (const item of items) append(draft, item, param, reading)
    if (operand === 'pair' && index === '0') draft.values.reverse()
  }
}

function append({ field, values }: Draft, sent: unknown, param: string, reading: Reading): void {
  if (values.length >= reading.limits.listLength) reading.exceed('listLength', param)
  values.push(readValue<Value>(field.type, sent, param, reading, field.nullAdvice))
}
