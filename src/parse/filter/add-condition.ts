import { splitValues } from '../input/comma-list.js'
import type { ParseContext } from '../input/parse-context.js'
import { isBlank, readValue } from '../input/read-value.js'
import { rejectOperator } from './operator-names.js'
import { rejectAliasOperator } from './resolve-alias.js'
import type { ConditionKey } from './resolved-key.js'
import type { DraftValues, TreeBuilder } from './tree-builder.js'

/** Matches a JSON range with one open end: `[null,5]` or `[1,null]`. */
const OPEN_JSON_RANGE = /^\[(?:null, ?([^,\\]+)|([^,\\]+), ?null)\]$/

/** Rewrites a match of `OPEN_JSON_RANGE` as `,5` or `1,`. */
const toCommaRange = (_: string, upper = '', lower = '') => `${lower},${upper}`

/** Parses the value of one filter parameter and adds its condition to the tree. */
export function addCondition(
  tree: TreeBuilder,
  resolved: ConditionKey,
  raw: unknown,
  param: string,
  context: ParseContext,
): void {
  const { field, op, operand, type, index, alias } = resolved
  // `title=` is an untouched form input and is ignored, so a client writes `title[eq][0]=` for an empty string.
  const isEmptyString = raw === '' && type.name === 'string' && resolved.explicit && index
  const blank = !isEmptyString && isBlank(raw, type)
  if (blank && resolved.skipsBlank) return

  if (operand === 'list') {
    tree.extend(resolved, blank ? [] : readItems(resolved, raw, param, context), param)
  } else if (operand === 'pair') {
    if (blank || raw === null) tree.leaveOpen(resolved)
    else addRange(tree, resolved, raw, param, context)
  } else if (blank) {
    return
  } else if (isNull(resolved, raw)) {
    // In JSON input, `{ price: null }` means `price[null]=true`.
    if (field.operators.includes('null')) tree.add(resolved, 'null', op === 'eq', param)
    else context.report('invalid_operator', param, rejectOperator(field, 'null').message)
  } else if (!resolved.allowed && !(alias && isEmptyString)) {
    const { message } = alias
      ? rejectAliasOperator(alias, index === undefined ? 'null' : 'eq')
      : rejectOperator(field, resolved.explicit ? op : undefined)
    context.report('invalid_operator', param, message)
  } else {
    const value = readValue(type, raw, param, context, operand === 'flag' ? undefined : field)
    // A repeated `eq`, as in `id=1&id=2`, collects its values and becomes `in`.
    if (op !== 'eq') tree.add(resolved, op, value, param)
    else if (tree.extend(resolved, [value], param).length > 1 && !resolved.canRepeat)
      context.report('invalid_operator', param, 'Expected one value, since this filter does not take a list.')
  }
}

function isNull({ op, index, alias, nullValue }: ConditionKey, raw: unknown): boolean {
  if (index !== undefined) return false
  if (alias) return nullValue !== undefined && (raw === true ? 'true' : raw) === nullValue
  return raw === null && (op === 'eq' || op === 'ne')
}

/** Adds a `between`, or one end of it. */
function addRange(
  tree: TreeBuilder,
  resolved: ConditionKey,
  raw: unknown,
  param: string,
  context: ParseContext,
): void {
  const text = isCommaList(resolved, raw) ? raw.replace(OPEN_JSON_RANGE, toCommaRange) : undefined
  const values = readItems(resolved, text ?? raw, param, context)
  if (values.length === 0) return
  if (values.length > 1) {
    tree.start(resolved, values, param)
    return
  }

  const trimmed = text?.trim() ?? ''
  if (trimmed.startsWith(',') !== trimmed.endsWith(',')) {
    // `1,` has only a lower end, and `,5` only an upper end.
    tree.add(resolved, trimmed.endsWith(',') ? 'gte' : 'lte', values[0], param)
    return
  }
  const ends = tree.extend(resolved, values, param, 2)
  // The lower end goes first, even if `[1]` came before `[0]`.
  if (resolved.index === '0') ends.reverse()
}

function readItems(resolved: ConditionKey, raw: unknown, param: string, context: ParseContext): DraftValues {
  const { type, field } = resolved
  const items = isCommaList(resolved, raw) ? splitValues(raw, type, param, context) : [raw]
  return items.map((item) => readValue(type, item, param, context, field))
}

/** `id[in]=1,2` is a list. With an index, as in `title[in][0]=a,b`, the value is a single item. */
function isCommaList({ index }: ConditionKey, raw: unknown): raw is string {
  return typeof raw === 'string' && index === undefined
}
