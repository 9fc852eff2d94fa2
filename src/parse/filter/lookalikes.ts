import { truncate } from '../../ast/filter-error.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { isIndex, splitKey, startsWithPath, toChildKey } from '../../model/url-key.js'
import { normalizeText } from '../../scalars/plain-text.js'
import { percentDecode } from '../input/percent-decode.js'
import { guessOperator } from './operator-names.js'
import type { RejectedKey } from './resolved-key.js'

const WRAPPER = /^\$?(?:filters?|where)(?:\[where\]|\.where)?(?=$|[.[])/i
const SIGN = /^([^<>=!~^*≥≤≠:({]+?) *(?:([<>=!~^*≥≤≠]+)(.*)|[:({](\w+)[)}]?)$/s
const FIELD_IN_VALUE = /^(?:\w+\()?[\s[{("']*([\w.]+)["']?\s*(?:[:=<>!~|]|, ?'| (?:eq|ne|[gl][te]|in) )/
const JSON_KEY = /"([\w.]+)"\s*:/g
const ANY_FILTER = 'field[operator]'

/**
 * Refuses a key that the model does not read, but that is plainly meant as one that it does. To leave
 * it alone would answer with rows that the client has asked not to see.
 */
export function rejectLookalike(
  plan: FilterPlan,
  key: string,
  mayBeOthers: boolean,
): RejectedKey | undefined {
  if (/^[\w.[\]-]*$/.test(key) && !WRAPPER.test(key)) return undefined
  const plain = normalizeText(percentDecode(percentDecode(key)))
    .replace(/^(?:[?&]|amp;|#38;)+/, '')
    .replace(/\\(?=[[\]])/g, '')
  // The `&` of `price&gt;=5` has parted the sign from its field.
  if (/^[gl]t;/.test(plain)) return refuse('a sign that was escaped for HTML', inPrefix(plan, ANY_FILTER))
  if (WRAPPER.test(plain) && !isFilter(plan, plain)) return refuseWrapped(plan, plain, mayBeOthers)

  const [, name, sign, rest, word] = SIGN.exec(plain) ?? []
  const field = name && [name, inPrefix(plan, name)].find((spelling) => isFilter(plan, spelling))
  if (field) {
    // A query string has taken the `=` of `price>=5` for its own.
    const op = guessOperator(word ?? (rest === '' ? `${sign}=` : (sign ?? '')))
    const isWhole = splitKey(field).wellFormed
    if (op || !word)
      return refuse('another way to write an operator', `${field}${isWhole ? '' : ']'}[${op ?? 'operator'}]`)
  }

  const inner = plain.includes('=') && plain.split('&').find((pair) => isRead(plan, pair.replace(/=.*/s, '')))
  if (inner) return refuse('a whole query in one key', inner.replace(/=.*/s, ''))
  if (plain === key || !isRead(plan, plain)) return undefined
  const cause = /%|amp;|#38;/.test(key) ? 'a key that was escaped twice' : 'a key with stray characters'
  return unlessBlank(refuse(cause, plain), plain)
}

/** Other libraries have their filters within `filter` or `where`, as keys or as one value. */
function refuseWrapped(plan: FilterPlan, key: string, mayBeOthers: boolean): RejectedKey | undefined {
  const { segments } = splitKey(key.replace(WRAPPER, '').replace(/^\./, ''))
  const bare = (name: string) => name.replace(/^\$|^_(?=[a-z]+$)/, '')
  const [head = '', ...rest] = segments
  const field = [head, bare(head), head.replace(/[<>!]$/, '')].find((name) => isField(plan, name))
  if (field) {
    const names = /[<>!]$/.test(head) ? [guessOperator(`${head.at(-1)}=`)] : rest.map(bare)
    const spelling = inPrefix(plan, field + names.map((name) => `[${name}]`).join(''))
    return unlessBlank(refuse('it within another name', spelling), spelling)
  }

  // A grid's list, such as `filter[0][field]=price`, may be read by its own front end.
  if (!mayBeOthers || !segments.every((name) => name === '' || isIndex(name))) return undefined
  const namesIn = (value: string) =>
    [FIELD_IN_VALUE.exec(value), ...(value[0] === '{' ? value.matchAll(JSON_KEY) : [])].map(
      (match) => match?.[1],
    )
  return {
    ...refuse('filters in one value', inPrefix(plan, ANY_FILTER)),
    onlyWith: (value) => namesIn(value).some((name) => isField(plan, name)),
  }
}

function refuse(cause: string, spelling: string): RejectedKey {
  return {
    kind: 'refused',
    code: 'malformed',
    message: `Expected ${truncate(spelling, 80)}=…, but got ${cause}.`,
  }
}

/** Blank is an untouched input, but for a list, where it would select nothing. */
function unlessBlank(refusal: RejectedKey, spelling: string): RejectedKey {
  return /\[(?:in|hasAny)\]$/i.test(spelling) ? refusal : { ...refusal, onlyWith: (value) => value !== '' }
}

function inPrefix({ prefix = '' }: FilterPlan, name: string): string {
  return toChildKey(prefix, name)
}

function isRead(plan: FilterPlan, key: string): boolean {
  return isFilter(plan, key) || plan.controls.some(({ path }) => startsWithPath(splitKey(key).segments, path))
}

function isFilter(plan: FilterPlan, key: string): boolean {
  const { segments } = splitKey(key)
  return startsWithPath(segments, plan.prefixPath) && isField(plan, segments[plan.prefixPath.length])
}

function isField({ fieldTable: scope, groupWords }: FilterPlan, segment = ''): boolean {
  const name = segment.toLowerCase()
  return [name, name.split('.', 1)[0] ?? ''].some((head) => scope.byName.has(head) || groupWords.has(head))
}
