// A result extension of the Prisma client can replace a field with a computed value. `list` returns the stored
// value, as the other adapters do.

import type { Delegate, DelegateInternals } from './delegate.js'
import type { SelectionShape } from './selection.js'

/** Wraps a delegate so that its rows hold stored values. Query extensions still run. */
export function withStoredValues(delegate: Delegate & DelegateInternals): Delegate & DelegateInternals {
  return {
    name: delegate.name,
    $parent: delegate.$parent,
    count: (args) => delegate.count(args),
    findMany: async (args) => (await delegate.findMany(args)).map((row) => copyStoredValues(row, args)),
  }
}

/** Copies the selected fields of a row, or of a list of rows. */
function copyStoredValues(found: unknown, shape: SelectionShape): unknown {
  if (Array.isArray(found)) return found.map((row) => copyStoredValues(row, shape))
  if (!found || !shape.select) return found
  const copy: Record<string, unknown> = {}
  for (const [key, selected] of Object.entries(shape.select)) {
    const value = readStoredValue(found, key)
    copy[key] = selected === true ? value : copyStoredValues(value, selected as SelectionShape)
  }
  return copy
}

/**
 * Prisma computes a field with a proxy around the stored row. The proxy stops computing a property once it is
 * redefined, and an empty descriptor keeps the stored value.
 */
function readStoredValue(row: object, key: string): unknown {
  if (Object.getOwnPropertyDescriptor(row, key)?.value === undefined) Reflect.defineProperty(row, key, {})
  return Reflect.get(row, key)
}
