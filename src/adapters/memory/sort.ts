import type { ScalarFieldNode } from '../../ast/field-node.js'
import type { Ordering } from '../../ast/lower-sort.js'
import { isNull, type Row } from './row.js'
import { inCodePointOrder, type Key, STORED_TYPES } from './stored-values.js'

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
  const { tie } = STORED_TYPES[field.type]
  const sign = direction === 'asc' ? 1 : -1
  const values = rows.map(
    (row) => path.reduce<Row | undefined>((at, { key }) => at?.[key] as Row | undefined, row)?.[field.key],
  )
  const keys = values.map((value) => (isNull(value) ? undefined : toKey(value)))

  return (a, b) => {
    const left = keys[a]
    const right = keys[b]
    if (left === right) return (tie && left !== undefined && sign * tie(values[a], values[b])) || next(a, b)
    return left !== undefined && (right === undefined || left < right) ? -sign : sign
  }
}

function sortKeyOf({ type, members }: ScalarFieldNode): (value: unknown) => Key {
  if (type === 'string') return inCodePointOrder
  if (!members) return STORED_TYPES[type].key
  if (members.every((member) => typeof member === 'number')) return Number
  const ranks = new Map(members.map((member, rank) => [String(member), rank]))
  return (value) => ranks.get(String(value)) ?? members.length
}
