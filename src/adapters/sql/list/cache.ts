import type { FilterRequest } from '../../../ast/filter-request.js'
import type { QueryExecutor } from '../executor.js'

/** A client can combine a model's fields in very many ways, so only the latest combinations are kept. */
const MAX_ENTRIES = 50

interface Entry {
  /** Everything that `value` was compiled from. */
  readonly inputs: readonly unknown[]
  readonly value: unknown
}

/** The entries for each model's fields, newest first. */
const caches = new WeakMap<object, readonly Entry[]>()

/**
 * Calls `compile`, unless an earlier request selected the same fields from the same table. A request with
 * scopes is never cached, because their conditions can differ for each user.
 */
export function cacheBySelection<Sql, Value>(
  { tableIdentity, isDistinct, context }: QueryExecutor<Sql>,
  { '~schema': { fields, select, scopes, nulls } }: FilterRequest,
  compile: (willBeReused: boolean) => Value,
): Value {
  if (!tableIdentity || !select || scopes) return compile(false)
  const entries = caches.get(fields) ?? []
  const inputs = [select.keys.join(), select.lists, nulls, context.dialect, isDistinct, ...tableIdentity]
  const found = entries.find((entry) => entry.inputs.every((input, index) => input === inputs[index]))
  if (found) return found.value as Value

  const value = compile(true)
  caches.set(fields, [{ inputs, value }, ...entries].slice(0, MAX_ENTRIES))
  return value
}
