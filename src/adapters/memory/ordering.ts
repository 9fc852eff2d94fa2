import { assertOptionNames } from '../../execute/options.js'
import { type ComparableKey, createSortKeyReader, getValueComparison } from '../../execute/values/compare.js'
import type { Ordering } from '../../lower/lower-sort.js'
import { isNull, type MemoryRow } from './row.js'
import { createValueReader } from './values.js'

/**
 * Options for sorting rows in memory.
 *
 * @example
 * const sorted = applySort(rows, req, { collator: new Intl.Collator('en') })
 */
export interface SortOptions {
  /** Compares text, for example an `Intl.Collator`. By default, text sorts by code point. */
  readonly collator?: { compare(a: string, b: string): number } | undefined
}

export function assertSortOptions(options: SortOptions | undefined): void {
  assertOptionNames(options, ['collator'])
}

/** One sort term, compiled to functions that read and compare its values. */
export interface RowOrdering {
  /** Returns a row's value for this sort term. */
  read(row: MemoryRow): unknown
  /** Converts a value to its sort key. The key of null is `undefined`. */
  toKey(value: unknown): ComparableKey | undefined
  /**
   * Compares two sort keys. Their original values, `a` and `b`, break a tie between keys that lost precision.
   */
  compare(left: ComparableKey | undefined, right: ComparableKey | undefined, a: unknown, b: unknown): number
  /** Returns a function that compares a value with `other`. It is faster than `compare` for many values. */
  compareTo(other: unknown): (value: unknown) => number
}

export function compileOrdering(ordering: Ordering, options: SortOptions | undefined): RowOrdering {
  const { field, direction, nulls } = ordering
  const collator = field.type === 'string' ? options?.collator : undefined
  const { toKey: toStorageKey, breakTie } = getValueComparison(field)
  const toNonNullKey = collator ? toStorageKey : createSortKeyReader(field)
  const sign = direction === 'asc' ? 1 : -1
  const nullSign = nulls === 'last' ? 1 : -1
  const toKey = (value: unknown) => (isNull(value) ? undefined : toNonNullKey(value))

  const compare: RowOrdering['compare'] = (left, right, a, b) => {
    if (left === right) return breakTie && left !== undefined ? sign * breakTie(a, b) : 0
    if (left === undefined || right === undefined) return left === undefined ? nullSign : -nullSign
    if (collator) return sign * collator.compare(left as string, right as string)
    if (left < right) return -sign
    if (left > right) return sign
    // NaN is the greatest number, as in Postgres.
    return sign * (Number(Number.isNaN(left)) - Number(Number.isNaN(right)))
  }

  function compareTo(other: unknown): (value: unknown) => number {
    const right = toKey(other)
    const slowPath = (value: unknown) => compare(toKey(value), right, value, other)
    // Text equals its sort key when it has no code unit of U+D800 or above. `<` then gives code point order.
    if (field.storage === 'string' && !collator && typeof right === 'string' && right === other) {
      return (value) => {
        if (typeof value !== 'string') return slowPath(value)
        if (value < right) return -sign
        return value === right ? 0 : sign
      }
    }
    if ((field.storage !== 'int' && field.storage !== 'float') || typeof right !== 'number') return slowPath
    return (value) => {
      if (typeof value !== 'number') return slowPath(value)
      if (value < right) return -sign
      return value > right ? sign : slowPath(value)
    }
  }

  return { read: createValueReader(ordering), toKey, compare, compareTo }
}
