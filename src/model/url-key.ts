import { trim } from '../scalars/trim.js'

export interface SplitKey {
  /** The trimmed segments: `a[b][]` gives `['a', 'b', '']`. */
  readonly segments: string[]
  /** False if the key is malformed. `segments` then holds only the segments before the error. */
  readonly wellFormed: boolean
}

export function splitKey(key: string, shouldTrim = true): SplitKey {
  let open = key.indexOf('[')
  const head = trim(open < 0 ? key : key.slice(0, open))
  const segments = head === '' && open >= 0 ? [] : [head]
  while (open >= 0) {
    const close = key.indexOf(']', open)
    const next = key.indexOf('[', open + 1)
    if (close < 0 || (next >= 0 && next < close)) return { segments, wellFormed: false }
    const name = key.slice(open + 1, close)
    segments.push(shouldTrim ? trim(name) : name)
    const trailing = next === close + 1 ? '' : key.slice(close + 1, next < 0 ? key.length : next).trim()
    // `or[0].price.lt`, as qs writes it with `allowDots`.
    if (trailing !== '' && !/^(?:\.[^.\]]+)+$/.test(trailing)) return { segments, wellFormed: false }
    if (trailing !== '') for (const segment of trailing.slice(1).split('.')) segments.push(segment)
    open = next
  }
  return { segments, wellFormed: true }
}

export const MALFORMED_KEY = 'Expected a name whose brackets pair up, such as a[b][c].'

/** Nests a name under a parent key: `a` and `b[c]` give `a[b][c]`. */
export function toChildKey(parent: string, name: string): string {
  const open = name.indexOf('[')
  if (open === 0 || parent === '') return parent + name
  return open < 0 ? `${parent}[${name}]` : `${parent}[${name.slice(0, open)}]${name.slice(open)}`
}

const INDEX = /^\d+$/

export function isIndex(segment: string): boolean {
  return INDEX.test(segment)
}

/** Splits a declared URL name into lower-case segments: `page[Size]` gives `['page', 'size']`. */
export function toNameSegments(name: string): string[] {
  const { segments, wellFormed } = splitKey(name.toLowerCase())
  if (!wellFormed || segments.length === 0 || segments.includes('')) {
    throw new TypeError(`"${name}" cannot be the name of a parameter.`)
  }
  return segments
}

export function startsWithPath(segments: readonly string[], path: readonly string[]): boolean {
  return path.every((name, index) => segments[index]?.toLowerCase() === name)
}

/**
 * Throws if two names are equal ignoring case, or if one is nested in the other, like `page` and
 * `page[size]`. If `advice` is a function, it gets the later of the two names.
 */
export function assertDistinctNames(
  names: Iterable<string>,
  advice: string | ((name: string) => string),
): void {
  const seen = new Map<string, { name: string; path: string[] }[]>()
  for (const name of names) {
    const path = toNameSegments(name)
    const siblings = seen.get(path[0] ?? '') ?? []
    const clash = siblings.find(
      (other) => startsWithPath(path, other.path) || startsWithPath(other.path, path),
    )
    if (clash)
      throw new TypeError(
        `The URL names "${clash.name}" and "${name}" clash. ${typeof advice === 'string' ? advice : advice(name)}`,
      )
    seen.set(path[0] ?? '', [...siblings, { name, path }])
  }
}
