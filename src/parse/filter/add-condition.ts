import { splitValues } from '../input/comma-list.js'
import type { ParseContext } from '../input/parse-context.js'
import { isBlank, readValue } from '../input/read-value.js'
import { rejectOperator } from './operator-names.js'
import type { ConditionKey } from './resolved-key.js'
import type { TreeBuilder } from './tree-builder.js'

const OPEN_IN_JSON = /^\[(?:null, ?([^,\\]+)|([^,\\]+), ?null)\]$/
const withBlankEnd = (_: string, upper = '', lower = '') => `${lower},${upper}`

/** Reads one pair's value into the tree, by the rules for blanks, nulls, lists and repeats. */
export function addCondition(
  tree: TreeBuilder,
  route: ConditionKey,
  sent: unknown,
  param: string,
  context: ParseContext,
): void {
  const { field, op, operand, type, index } = route
  // `title[eq][0]=` is how a URL says the empty text, since `title=` is an untouched input.
  const blank = isBlank(sent, type) && !(sent === '' && type.name === 'string' && route.explicit && index)

  if (blank && route.skipsBlank) return
  if (operand === 'pair' && (blank || sent === null)) {
    tree.leaveOpen(route)
    return
  }
  if (operand === 'list' || operand === 'pair') {
    const list = typeof sent === 'string' && index === undefined ? sent : undefined
    const joined = list && operand === 'pair' ? list.replace(OPEN_IN_JSON, withBlankEnd) : list
    const items = blank ? [] : joined === undefined ? [sent] : splitValues(joined, type, param, context)
    const values = items.map((item) => readValue(type, item, param, context, field))
    if (operand === 'list') {
      tree.extend(route, values, param)
    } else if (values.length > 1) {
      tree.start(route, values, param)
    } else if (values.length === 1) {
      const text = joined?.trim() ?? ''
      if (text.startsWith(',') !== text.endsWith(','))
        tree.add(route, text.endsWith(',') ? 'gte' : 'lte', values[0], param)
      else if (index === '0') tree.extend(route, values, param, 2).reverse()
      else tree.extend(route, values, param, 2)
    }
    return
  }
  if (blank) return

  const meant = sent === null && index === undefined && (op === 'eq' || op === 'ne') ? 'null' : op
  if (meant === op ? !route.allowed : !field.operators.includes(meant)) {
    context.report(
      'invalid_operator',
      param,
      rejectOperator(field, route.explicit || meant !== op ? meant : undefined).message,
    )
  } else if (meant !== op) {
    tree.add(route, meant, op === 'eq', param)
  } else {
    const value = readValue(type, sent, param, context, operand === 'flag' ? undefined : field)
    if (op === 'eq') tree.extend(route, [value], param)
    else tree.add(route, op, value, param)
  }
}
