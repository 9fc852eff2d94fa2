import qs from 'qs'
import { childKey, MALFORMED_KEY, splitKey } from '../input/key.js'
import type { Entry } from '../input/source.js'
import { maxNesting } from '../limits.js'
import type { Reading } from '../reading.js'

/** What was sent under one key, and under the longer keys that start with it. */
export interface Branch {
  readonly param: string
  /** Text or JSON values. There are several when the key was repeated. */
  readonly values: unknown[]
  readonly members: (readonly [name: string, branch: Branch])[]
}

/** Ends every key, so that `a=1&a[b]=2` gives qs two slots and nothing to merge. */
const LEAF = '\0'

type Nested = { [name: string]: Nested | number }

/**
 * Nests bracketed keys. qs gets the keys alone, each once and already within the limits, and builds
 * only objects with no prototype. So none of its own cut-offs applies, and an index is just a name.
 */
export function nest(entries: Iterable<Entry>, reading: Reading): Branch {
  const leaves: { param: string; values: unknown[] }[] = []
  const slots: Record<string, number> = Object.create(null)
  const depth = maxNesting(reading.limits)

  for (const [key, value] of entries) {
    if (key.length > reading.limits.valueLength) reading.exceed('valueLength', key)
    const { segments, wellFormed } = splitKey(key)
    if (segments.length > depth) reading.exceed('depth', key)
    if (!wellFormed || key.includes(LEAF)) {
      reading.report('malformed', key, MALFORMED_KEY)
      continue
    }
    const slot = `[${segments.map((name) => name || '0').join('][')}][${LEAF}]`
    slots[slot] ??= leaves.push({ param: key, values: [] }) - 1
    leaves[slots[slot]]?.values.push(value)
  }

  function toBranch(nested: Nested, param: string): Branch {
    const index = nested[LEAF]
    const leaf = typeof index === 'number' ? leaves[index] : undefined
    const branch: Branch = { param: leaf?.param ?? param, values: leaf?.values ?? [], members: [] }
    for (const name in nested) {
      const child = nested[name]
      if (typeof child === 'object') branch.members.push([name, toBranch(child, childKey(param, name))])
    }
    return branch
  }

  const options = { depth: depth + 1, parseArrays: false, plainObjects: true, allowSparse: true }
  return toBranch(qs.parse(slots as never, options) as Nested, '')
}
