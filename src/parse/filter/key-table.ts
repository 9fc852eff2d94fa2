import type { FilterPlan } from '../../model/filter-plan.js'
import { percentDecode } from '../input/percent-decode.js'
import { resolveKey } from './resolve-key.js'
import type { ResolvedKey } from './resolved-key.js'

export interface KnownKey {
  readonly key: string
  readonly resolved: ResolvedKey
}

/** Maps a key as it appears in a query string, encoded or not, to its decoded form and its meaning. */
export type KeyTable = ReadonlyMap<string, KnownKey>

/**
 * Resolves the common keys once, when the model is defined, so that most parameters cost one lookup. Any
 * other key goes through `resolveKey` on each request.
 */
export function compileKeyTable(plan: FilterPlan): KeyTable {
  const keys = plan.controls.map(({ control }) => plan.names[control])
  for (const { name } of plan.aliases) keys.push(name)
  for (const { name, field, relations } of plan.paths.values()) {
    if (relations.length > 1) continue
    const base = plan.prefix === undefined ? name : `${plan.prefix}[${name}]`
    keys.push(base, ...field.operators.map((op) => `${base}[${op}]`))
  }

  const table = new Map<string, KnownKey>()
  for (const key of keys) {
    const known = { key, resolved: resolveKey(plan, key) }
    // What an unknown key means depends on the option `unknown`, which `.with()` can change.
    if (known.resolved.kind === 'foreign' || known.resolved.kind === 'rejected') continue
    table.set(encodeURIComponent(key), known)
    if (percentDecode(key) === key) table.set(key, known)
  }
  return table
}
