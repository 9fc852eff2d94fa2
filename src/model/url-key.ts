export interface SplitKey {
  /** The names of `a[b][c]`, trimmed. `[]` gives an empty one. */
  readonly segments: string[]
  /** When false, `segments` ends where the brackets stopped making sense. */
  readonly wellFormed: boolean
}

export function splitKey(key: string, trims = true): SplitKey {
  let open = key.indexOf('[')
  const head = (open < 0 ? key : key.slice(0, open)).trim()
  const segments = head === '' && open >= 0 ? [] : [head]
  while (open >= 0) {
    const close = key.indexOf(']', open)
    const next = key.indexOf('[', open + 1)
    if (close < 0 || (next >= 0 && next < close)) return { segments, wellFormed: false }
    const name = key.slice(open + 1, close)
    segments.push(trims ? name.trim() : name)
    const after = next === close + 1 ? '' : key.slice(close + 1, next < 0 ? key.length : next).trim()
    // `or[0].price.lt`, as qs writes it with `allowDots`.
    if (after !== '' && !/^(?:\.[^.\]]+)+$/.test(after)) return { segments, wellFormed: false }
    if (after !== '') for (const part of after.slice(1).split('.')) segments.push(part)
    open = next
  }
  return { segments, wellFormed: true }
}

export const MALFORMED_KEY = 'Expected a name whose brackets pair up, such as a[b][c].'

/** The key of `name` within `parent`. The name may have brackets of its own. */
export function toChildKey(parent: string, name: string): string {
  const open = name.indexOf('[')
  if (open === 0 || parent === '') return parent + name
  return open < 0 ? `${parent}[${name}]` : `${parent}[${name.slice(0, open)}]${name.slice(open)}`
}

const INDEX = /^\d+$/

export function isIndex(segment: string): boolean {
  return INDEX.test(segment)
}

/** A declared URL name, as the lower-case segments that a key must start with. */
export function toPath(name: string): string[] {
  const { segments, wellFormed } = splitKey(name.toLowerCase())
  if (!wellFormed || segments.length === 0 || segments.includes('')) {
    throw new TypeError(`"${name}" cannot be the name of a parameter.`)
  }
  return segments
}

export function startsWithPath(segments: readonly string[], path: readonly string[]): boolean {
  return path.every((name, index) => segments[index]?.toLowerCase() === name)
}

/** Throws when a URL could not tell two declared names apart. */
export function assertDistinctNames(names: Iterable<string>, advice: string): void {
  const seen = new Map<string, { name: string; path: string[] }[]>()
  for (const name of names) {
    const path = toPath(name)
    const siblings = seen.get(path[0] ?? '') ?? []
    const twin = siblings.find(
      (other) => startsWithPath(path, other.path) || startsWithPath(other.path, path),
    )
    if (twin) throw new TypeError(`The URL names "${twin.name}" and "${name}" clash. ${advice}`)
    seen.set(path[0] ?? '', [...siblings, { name, path }])
  }
}
