import { truncate } from '../../ast/filter-error.js'
import { findAlias } from '../../model/aliases.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { isIndex, splitKey, startsWithPath, toChildKey } from '../../model/url-key.js'
import { normalizeText } from '../../scalars/plain-text.js'
import { percentDecode } from '../input/percent-decode.js'
import { guessOperator } from './operator-names.js'
import type { RejectedKey } from './resolved-key.js'

/** Matches the `filter` or `where` that other libraries put around filters, as in `filter[price][lt]`. */
const WRAPPER = /^\$?(?:filters?|where)(?:\[where\]|\.where)?(?=$|[.[])/i
/** Matches an operator in another syntax, such as `price>5`, `price:gt` or `price(gt)`. */
const INLINE_OPERATOR = /^([^<>=!~^*≥≤≠:({]+?) *(?:([<>=!~^*≥≤≠]+)(.*)|[:({](\w+)[)}]?)$/s
/** Captures the field at the start of a filter expression, such as `price>5` or `price gt 5`. */
const FIELD_IN_VALUE = /^(?:\w+\()?[\s[{("']*([\w.]+)["']?\s*(?:[:=<>!~|]|, ?'| (?:eq|ne|[gl][te]|in) )/
const JSON_KEY = /"([\w.]+)"\s*:/g
const ANY_FILTER = 'field[operator]'

/**
 * Rejects a key that the model does not read but that is clearly an attempt at one that it does, such as
 * `price>5`. Ignoring the key would return rows that the client tried to filter out.
 *
 * @param isForeign Whether the key would otherwise be ignored as belonging to other code.
 */
export function rejectLookalike(plan: FilterPlan, key: string, isForeign: boolean): RejectedKey | undefined {
  if (/^[\w.[\]-]*$/.test(key) && !WRAPPER.test(key)) return undefined
  // Undo double encoding, a stray `?` or `&amp;`, and backslashes before brackets.
  const cleaned = normalizeText(percentDecode(percentDecode(key)))
    .replace(/^(?:[?&]|amp;|#38;)+/, '')
    .replace(/\\(?=[[\]])/g, '')
  // `price&gt;=5` is split at its `&`, which leaves the key `gt;`.
  if (/^[gl]t;/.test(cleaned))
    return createRejection('a sign that was escaped for HTML', addPrefix(plan, ANY_FILTER))
  if (WRAPPER.test(cleaned) && !isFilter(plan, cleaned)) return rejectWrapped(plan, cleaned, isForeign)

  const [, name, sign, rest, word] = INLINE_OPERATOR.exec(cleaned) ?? []
  if (name && isAlias(plan, name) && (!word || guessOperator(word)))
    return createRejection('an operator, which this filter does not take', name)
  const field = name && [name, addPrefix(plan, name)].find((correctKey) => isFilter(plan, correctKey))
  if (field) {
    // `price>=5` is split at its `=`, which leaves the key `price>`.
    const op = guessOperator(word ?? (rest === '' ? `${sign}=` : (sign ?? '')))
    const isWellFormed = splitKey(field).wellFormed
    if (op || !word)
      return createRejection(
        'another way to write an operator',
        `${field}${isWellFormed ? '' : ']'}[${op ?? 'operator'}]`,
      )
  }

  const embeddedPair =
    cleaned.includes('=') && cleaned.split('&').find((pair) => isModelKey(plan, pair.replace(/=.*/s, '')))
  if (embeddedPair) return createRejection('a whole query in one key', embeddedPair.replace(/=.*/s, ''))
  if (cleaned === key || !isModelKey(plan, cleaned)) return undefined
  const cause = /%|amp;|#38;/.test(key) ? 'a key that was escaped twice' : 'a key with stray characters'
  return allowBlank(createRejection(cause, cleaned), cleaned)
}

/** Rejects filters inside `filter` or `where`, whether they are nested keys or one encoded value. */
function rejectWrapped(plan: FilterPlan, key: string, isForeign: boolean): RejectedKey | undefined {
  const { segments } = splitKey(key.replace(WRAPPER, '').replace(/^\./, ''))
  const stripSigil = (name: string) => name.replace(/^\$|^_(?=[a-z]+$)/, '')
  const [head = '', ...rest] = segments
  const field = [head, stripSigil(head), head.replace(/[<>!]$/, '')].find((name) => isField(plan, name))
  if (field) {
    const names = /[<>!]$/.test(head) ? [guessOperator(`${head.at(-1)}=`)] : rest.map(stripSigil)
    const correctKey = addPrefix(plan, field + names.map((name) => `[${name}]`).join(''))
    return allowBlank(createRejection('the filter nested under another name', correctKey), correctKey)
  }

  if (isAlias(plan, head))
    return allowBlank(createRejection('the filter nested under another name', head), head)

  // A grid's parameters, such as `filter[0][field]=price`, are allowed because a grid handler may read
  // them.
  if (!isForeign || !segments.every((name) => name === '' || isIndex(name))) return undefined
  const findFieldNames = (value: string) =>
    [FIELD_IN_VALUE.exec(value), ...(value[0] === '{' ? value.matchAll(JSON_KEY) : [])].map(
      (match) => match?.[1],
    )
  return {
    ...createRejection('filters in one value', addPrefix(plan, ANY_FILTER)),
    appliesTo: (value) => findFieldNames(value).some((name) => isField(plan, name) || isAlias(plan, name)),
  }
}

function createRejection(cause: string, correctKey: string): RejectedKey {
  return {
    kind: 'rejected',
    code: 'malformed',
    message: `Expected ${truncate(correctKey, 80)}=…, but got ${cause}.`,
  }
}

/**
 * Allows a blank value, which is an untouched form input. A blank list is still rejected, because it
 * means no rows.
 */
function allowBlank(rejection: RejectedKey, correctKey: string): RejectedKey {
  return /\[(?:in|hasAny)\]$/i.test(correctKey)
    ? rejection
    : { ...rejection, appliesTo: (value) => value !== '' }
}

function addPrefix({ prefix = '' }: FilterPlan, name: string): string {
  return toChildKey(prefix, name)
}

/** Whether a key is one of the model's filters, aliases or controls. */
function isModelKey(plan: FilterPlan, key: string): boolean {
  return (
    isFilter(plan, key) ||
    isAlias(plan, key) ||
    plan.controls.some(({ path }) => startsWithPath(splitKey(key).segments, path))
  )
}

function isAlias({ aliases }: FilterPlan, key = ''): boolean {
  return findAlias(aliases, splitKey(key).segments) !== undefined
}

function isFilter(plan: FilterPlan, key: string): boolean {
  const { segments } = splitKey(key)
  return startsWithPath(segments, plan.prefixPath) && isField(plan, segments[plan.prefixPath.length])
}

function isField({ fieldTable, groupWords }: FilterPlan, segment = ''): boolean {
  const name = segment.toLowerCase()
  return [name, name.split('.', 1)[0] ?? ''].some(
    (head) => fieldTable.byName.has(head) || groupWords.has(head),
  )
}
