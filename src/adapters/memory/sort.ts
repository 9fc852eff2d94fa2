import type { ScalarFieldNode } from '../../ast/field-node.js'
import type { Ordering, Step } from '../../lower/lower-sort.js'
import { toTest } from './predicate.js'
import { isNull, type Row } from './row.js'
import { inCodePointOrder, type Key, storedTypeOf } from './stored-values.js'

type Compare = (a: number, b: number) => number

export function sortRows<T>(rows: readonly T[], orderings: readonly Ordering[]): T[] {
  const compare = orderings.reduceRight<Compare>(
    (next, ordering) => toCompare(rows as readonly Row[], ordering, next),
    () => 0,
  )
  return Array.from(rows.keys())
    .sort(compare)
    .map((index) => rows[index] as T)
}

/** Compares rows by their positions, with each row's key worked out once. */
function toCompare(rows: readonly Row[], { path, field, direction }: Ordering, next: Compare): Compare {
  const toKey = sortKeyOf(field)
  const { tie } = storedTypeOf(field)
  const sign = direction === 'asc' ? 1 : -1
  const values = rows.map(readerOf(path, field.key))
  const keys = values.map((value) => (isNull(value) ? undefined : toKey(value)))

  return (a, b) => {
    const left = keys[a]
    const right = keys[b]
    if (left === right) return (tie && left !== undefined && sign * tie(values[a], values[b])) || next(a, b)
    if (left === undefined || right === undefined) return left === undefined ? sign : -sign
    if (left < right) return -sign
    // NaN is the greatest number, as in Postgres.
    return left > right
      ? sign
      : sign * (Number(Number.isNaN(left)) - Number(Number.isNaN(right))) || next(a, b)
  }
}

function readerOf(path: readonly Step[], key: string): (row: Row) => unknown {
  return path.reduceRight(
    (read, { relation, scope }) => {
      const isInScope = toTest(scope)
      return (row) => {
        const related = row[relation.key] as Row | null | undefined
        return isNull(related) || !isInScope(related) ? undefined : read(related)
      }
    },
    (row: Row): unknown => row[key],
  )
}

function sortKeyOf(field: ScalarFieldNode): (value: unknown) => Key {
  const { key } = storedTypeOf(field)
  const { members } = field
  if (field.type === 'string') return (value) => inCodePointOrder(key(value))
  if (!members) return key
  if (members.every((member) => typeof member === 'number')) return (value) => Number(key(value))
  const ranks = new Map<Key, number>(members.map((member, rank) => [String(member), rank]))
  return (value) => ranks.get(key(value)) ?? members.length
}
