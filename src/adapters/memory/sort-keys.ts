import type { Ordering, RelationStep } from '../../lower/lower-sort.js'
import { type ComparableKey, createSortKeyReader, getValueComparison } from '../shared/stored-values.js'
import { valueReader } from './json.js'
import { toTest } from './predicate.js'
import { byKeyOrColumn, isNull, type Row } from './row.js'

export interface SortOptions {
  /** Orders text, as an `Intl.Collator` does. Without one, text is in the order of its code points. */
  readonly collator?: { compare(a: string, b: string): number } | undefined
}

/** One ordering, over values in any of their forms. */
export interface SortKey {
  read(row: Row): unknown
  /** `undefined` for null. */
  toKey(value: unknown): ComparableKey | undefined
  /** Takes two keys, and the values that they are of. */
  compare(left: ComparableKey | undefined, right: ComparableKey | undefined, a: unknown, b: unknown): number
  /** Compares many values with one. */
  against(other: unknown): (value: unknown) => number
}

export function toSortKey(ordering: Ordering, options: SortOptions | undefined): SortKey {
  const { field, direction, nulls } = ordering
  const collator = field.type === 'string' ? options?.collator : undefined
  const { key, tie } = getValueComparison(field)
  const keyOf = collator ? key : createSortKeyReader(field)
  const sign = direction === 'asc' ? 1 : -1
  const nullSign = nulls === 'last' ? 1 : -1
  const toKey = (value: unknown) => (isNull(value) ? undefined : keyOf(value))

  const compare: SortKey['compare'] = (left, right, a, b) => {
    if (left === right) return tie && left !== undefined ? sign * tie(a, b) : 0
    if (left === undefined || right === undefined) return left === undefined ? nullSign : -nullSign
    if (collator) return sign * collator.compare(left as string, right as string)
    if (left < right) return -sign
    // NaN is the greatest number, as in Postgres.
    return left > right ? sign : sign * (Number(Number.isNaN(left)) - Number(Number.isNaN(right)))
  }

  function against(other: unknown): (value: unknown) => number {
    const right = toKey(other)
    const inAnyForm = (value: unknown) => compare(toKey(value), right, value, other)
    // Beside text with no high unit, the order of units is that of code points.
    if (field.storage === 'string' && !collator && typeof right === 'string' && right === other) {
      return (value) =>
        typeof value !== 'string' ? inAnyForm(value) : value < right ? -sign : value === right ? 0 : sign
    }
    if ((field.storage !== 'int' && field.storage !== 'float') || typeof right !== 'number') return inAnyForm
    return (value) =>
      typeof value !== 'number'
        ? inAnyForm(value)
        : value < right
          ? -sign
          : value > right
            ? sign
            : inAnyForm(value)
  }

  return { read: readerOf(ordering), toKey, compare, against }
}

function readerOf({ path, counted, field }: Ordering): (row: Row) => unknown {
  const absent = counted ? 0 : undefined
  return path.reduceRight(
    (read, { relation, scope }) => {
      const isInScope = toTest(scope)
      return (row) => {
        const related = row[relation.key] as Row | null | undefined
        return isNull(related) || !isInScope(related) ? absent : read(related)
      }
    },
    counted ? counterOf(counted) : byKeyOrColumn(field, valueReader),
  )
}

function counterOf({ relation, scope }: RelationStep): (row: Row) => unknown {
  const isInScope = toTest(scope)
  return (row) => {
    const related = (row[relation.key] ?? []) as readonly Row[]
    return scope === true ? related.length : related.filter(isInScope).length
  }
}
