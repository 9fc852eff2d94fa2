import { shorten } from '../../ast/filter-error.js'
import { childKey, splitKey, startsWithPath } from '../input/key.js'
import { percentDecode } from '../input/percent-decode.js'
import { toPlain } from '../values/plain-text.js'
import type { FilterPlan } from './filter-plan.js'
import { meantBy } from './operator-names.js'
import type { Refusal } from './route.js'

const WRAPPER = /^\$?(?:filters?|where)(?:\[where\]|\.where)?(?=$|[.[])/i
const SIGN = /^([^<>=!~^*≥≤≠:({]+?) *(?:([<>=!~^*≥≤≠]+)(.*)|[:({](\w+)[)}]?)$/s
const FIELD_IN_VALUE = /^(?:\w+\()?[\s[{("']*([\w.]+)["']?\s*(?:[:=<>!~|]|, ?'| (?:eq|ne|[gl][te]|in) )/

/**
 * Refuses a key that the model does not read, but that is plainly meant as one that it does. To leave
 * it alone would answer with rows that the client has asked not to see.
 */
export function refuseLookalike(plan: FilterPlan, key: string, mayBeOthers: boolean): Refusal | undefined {
  if (/^[\w.[\]-]*$/.test(key) && !WRAPPER.test(key)) return undefined
  const inPrefix = (name: string) => childKey(plan.prefix ?? '', name)
  const refuse = (cause: string, spelling: string): Refusal => ({
    kind: 'refused',
    code: 'malformed',
    message: `Expected ${shorten(spelling, 80)}=…, but got ${cause}.`,
  })

  const plain = toPlain(percentDecode(percentDecode(key))).replace(/^(?:[?&]|amp;|#38;)+/, '')
  const wrapped =
    WRAPPER.test(plain) && !isFilter(plan, plain)
      ? splitKey(plain.replace(WRAPPER, '').replace(/^\./, '')).segments
      : undefined
  if (wrapped?.join('') === '') {
    const onlyWith = (value: string) => isField(plan, FIELD_IN_VALUE.exec(value)?.[1])
    return mayBeOthers
      ? { ...refuse('filters in one value', inPrefix('field[operator]')), onlyWith }
      : undefined
  }
  if (wrapped) {
    const [head, ...rest] = wrapped
    const spelling = inPrefix(head + rest.map((name) => `[${name.replace(/^\$/, '')}]`).join(''))
    return isField(plan, head?.replace(/[<>!]$/, ''))
      ? { ...refuse('it within another name', spelling), unlessBlank: true }
      : undefined
  }

  const [, name, sign, rest, word] = SIGN.exec(plain) ?? []
  if (name && isFilter(plan, name)) {
    // A query string has taken the `=` of `price>=5` for its own.
    const op = meantBy(word ?? (rest === '' ? `${sign}=` : (sign ?? '')))
    if (op || !word) return refuse('another way to write an operator', `${name}[${op ?? 'operator'}]`)
  }

  const isRead =
    isFilter(plan, plain) || plan.controls.some(({ path }) => startsWithPath(splitKey(plain).segments, path))
  if (plain === key || !isRead) return undefined
  const cause = /%|amp;|#38;/.test(key) ? 'a key that was escaped twice' : 'a key with stray characters'
  return { ...refuse(cause, plain), unlessBlank: true }
}

function isFilter(plan: FilterPlan, key: string): boolean {
  const { segments } = splitKey(key)
  return startsWithPath(segments, plan.prefixPath) && isField(plan, segments[plan.prefixPath.length])
}

function isField({ scope, groupWords }: FilterPlan, segment = ''): boolean {
  const name = segment.toLowerCase()
  return [name, name.split('.', 1)[0] ?? ''].some((head) => scope.byName.has(head) || groupWords.has(head))
}
