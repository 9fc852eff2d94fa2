import { truncate } from '../../ast/filter-error.js'
import { findAlias } from '../../model/aliases.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { splitKey, startsWithPath, toChildKey } from '../../model/url-key.js'
import { normalizeText } from '../../scalars/plain-text.js'
import { percentDecode } from '../input/percent-decode.js'
import { guessOperator } from './operator-names.js'
import { isListIndex, type RejectedKey } from './resolved-key.js'

/** Matches the `filter` or `where` that other libraries put around filters, as in `filter[price][lt]`. */
const WRAPPER = /^\$?(?:filters?|where)(?:\[where\]|\.where)?(?=$|[.[])/i
/** Splits `price>5` into a name, a sign and a value, and `price:gt` or `price(gt)` into a name and a word. */
const INLINE_OPERATOR = /^([^<>=!~^*≥≤≠:({]+?) *(?:([<>=!~^*≥≤≠]+)(.*)|[:({](\w+)[)}]?)$/s
/** Captures the field at the start of a filter expression, such as `price>5` or `price gt 5`. */
const FIELD_IN_VALUE = /^(?:\w+\()?[\s[{("']*([\w.]+)["']?\s*(?:[:=<>!~|]|, ?'| (?:eq|ne|[gl][te]|in) )/
const JSON_KEY = /"([\w.]+)"\s*:/g
const ANY_FILTER = 'field[operator]'

/**
 * Rejects an unknown key that is clearly an attempt at a known one: `price>5` gives "Expected price[gt]=…".
 * Ignoring the key would return rows that the client tried to filter out.
 *
 * @param isForeign Whether the key would otherwise be ignored as belonging to other code.
 */
export function rejectLookalike(plan: FilterPlan, key: string, isForeign: boolean): RejectedKey | undefined {
  if (/^[\w.[\]-]*$/.test(key) && !WRAPPER.test(key)) return undefined
  // `price%5Blt%5D`, `?price[lt]`, `amp;price[lt]` and `price\[lt\]` all give `price[lt]`.
  const cleaned = normalizeText(percentDecode(percentDecode(key)))
    .replace(/^(?:[?&]|amp;|#38;)+/, '')
    .replace(/\\(?=[[\]])/g, '')
  // `price&gt;=5` is split at its `&`, which leaves the key `gt;`.
  if (/^[gl]t;/.test(cleaned)) return reject('a sign that was escaped for HTML', addPrefix(plan, ANY_FILTER))
  if (WRAPPER.test(cleaned) && !isFilter(plan, cleaned)) return rejectWrapped(plan, cleaned, isForeign)
  const rejection = rejectInlineOperator(plan, cleaned) ?? rejectWholeQuery(plan, cleaned)
  if (rejection || cleaned === key || !isModelKey(plan, cleaned)) return rejection
  const cause = /%|amp;|#38;/.test(key) ? 'a key that was escaped twice' : 'a key with stray characters'
  return rejectUnlessBlank(cause, cleaned)
}

/** Rejects `price>5`, `price:gt` and `price(gt)`, and suggests `price[gt]`. */
function rejectInlineOperator(plan: FilterPlan, key: string): RejectedKey | undefined {
  const [, name, sign = '', value, word] = INLINE_OPERATOR.exec(key) ?? []
  // `price>=5` is split at its `=`, which leaves the key `price>`.
  const op = guessOperator(word ?? (value === '' ? `${sign}=` : sign))
  if (!name || (word && !op)) return undefined
  if (isAlias(plan, name)) return reject('an operator, which this filter does not take', name)
  const field = [name, addPrefix(plan, name)].find((candidate) => isFilter(plan, candidate))
  if (!field) return undefined
  // In `author[age>5]`, the sign cuts off the closing bracket.
  const closed = splitKey(field).wellFormed ? field : `${field}]`
  return reject('another way to write an operator', `${closed}[${op ?? 'operator'}]`)
}

/** Rejects a query that was encoded as one key, such as `tab=2&status=draft`, and suggests `status`. */
function rejectWholeQuery(plan: FilterPlan, key: string): RejectedKey | undefined {
  const innerKeys = key.includes('=') ? key.split('&').map((pair) => pair.replace(/=.*/s, '')) : []
  const modelKey = innerKeys.find((innerKey) => isModelKey(plan, innerKey))
  return modelKey ? reject('a whole query in one key', modelKey) : undefined
}

/** Rejects `where[price][$lt]`, and suggests `price[lt]`. Also rejects `filter=price>5`, by its value. */
function rejectWrapped(plan: FilterPlan, key: string, isForeign: boolean): RejectedKey | undefined {
  const { segments } = splitKey(key.replace(WRAPPER, '').replace(/^\./, ''))
  const [head = '', ...rest] = segments
  const cause = 'the filter nested under another name'
  const stripMark = (name: string) => name.replace(/^\$|^_(?=[a-z]+$)/, '') // `$lt` and `_lt` give `lt`.
  const field = [head, stripMark(head), head.replace(/[<>!]$/, '')].find((name) => isField(plan, name))
  if (field) {
    const names = /[<>!]$/.test(head) ? [guessOperator(`${head.at(-1)}=`)] : rest.map(stripMark)
    return rejectUnlessBlank(cause, addPrefix(plan, field + names.map((name) => `[${name}]`).join('')))
  }
  if (isAlias(plan, head)) return rejectUnlessBlank(cause, head)

  // A key such as `filter[0][field]` is allowed, because a grid's handler may read it.
  if (!isForeign || !segments.every(isListIndex)) return undefined
  const appliesTo = (value: string) =>
    [FIELD_IN_VALUE.exec(value), ...(value[0] === '{' ? value.matchAll(JSON_KEY) : [])].some(
      (match) => isField(plan, match?.[1]) || isAlias(plan, match?.[1]),
    )
  return { ...reject('filters in one value', addPrefix(plan, ANY_FILTER)), appliesTo }
}

function reject(cause: string, correctKey: string): RejectedKey {
  const message = `Expected ${truncate(correctKey, 80)}=…, but got ${cause}.`
  return { kind: 'rejected', code: 'malformed', message }
}

/** A blank value is an untouched form input. A blank list is still rejected, because it means no rows. */
function rejectUnlessBlank(cause: string, correctKey: string): RejectedKey {
  const rejection = reject(cause, correctKey)
  const takesList = /\[(?:in|hasAny)\]$/i.test(correctKey)
  return takesList ? rejection : { ...rejection, appliesTo: (value) => value !== '' }
}

function addPrefix({ prefix = '' }: FilterPlan, name: string): string {
  return toChildKey(prefix, name)
}

/** Whether a key is one of the model's filters, aliases or controls. */
function isModelKey(plan: FilterPlan, key: string): boolean {
  const isControl = plan.controls.some(({ path }) => startsWithPath(splitKey(key).segments, path))
  return isControl || isFilter(plan, key) || isAlias(plan, key)
}

function isAlias({ aliases }: FilterPlan, key = ''): boolean {
  return findAlias(aliases, splitKey(key).segments) !== undefined
}

/** Whether a key starts with the model's prefix and then a field. */
function isFilter(plan: FilterPlan, key: string): boolean {
  const { segments } = splitKey(key)
  return startsWithPath(segments, plan.prefixPath) && isField(plan, segments[plan.prefixPath.length])
}

/** Whether a segment such as `price`, `author.name` or `or` starts with a field or a group word. */
function isField({ fieldTable, groupWords }: FilterPlan, segment = ''): boolean {
  const name = segment.toLowerCase()
  const [beforeDot = ''] = name.split('.', 1)
  return [name, beforeDot].some((head) => fieldTable.byName.has(head) || groupWords.has(head))
}
