import type { Row, Test } from './row.js'
import type { SortKey } from './sort-keys.js'

type Compare = (a: number, b: number) => number

export function sortRows<T>(rows: readonly T[], keys: readonly SortKey[]): T[] {
  const compare = keys.reduceRight<Compare>(
    (next, key) => toCompare(rows as readonly Row[], key, next),
    () => 0,
  )
  return Array.from(rows.keys())
    .sort(compare)
    .map((index) => rows[index] as T)
}

/** Compares rows by their positions, with each row's key worked out once. */
function toCompare(rows: readonly Row[], { read, toKey, compare }: SortKey, next: Compare): Compare {
  const values = rows.map(read)
  const keys = values.map(toKey)
  return (a, b) => compare(keys[a], keys[b], values[a], values[b]) || next(a, b)
}

/** Says of a row whether it comes before some sort values (below zero), or after them. */
export function placeAgainst(keys: readonly SortKey[], values: readonly unknown[]): (row: Row) => number {
  return keys.reduceRight<(row: Row) => number>(
    (next, { read, against }, at) => {
      const compare = against(values[at])
      return (row) => compare(read(row)) || next(row)
    },
    () => 0,
  )
}

const SAMPLED = 32

/**
 * The first `count` of the rows that pass a test, in order, and how many pass. The same of a sample gives
 * a row that `count` others are not after, so one pass can drop all but a few before they are sorted.
 */
export function leadingRows(
  rows: readonly Row[],
  test: Test,
  keys: readonly SortKey[],
  count: number,
): { first: Row[]; total: number } {
  const last =
    rows.length > count * SAMPLED * 2 && leadingRows(sampleOf(rows), test, keys, count).first[count - 1]
  const place = last
    ? placeAgainst(
        keys,
        keys.map(({ read }) => read(last)),
      )
    : () => 0
  const kept: Row[] = []
  let total = 0
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at] as Row
    if (!test(row)) continue
    total++
    if (place(row) <= 0) kept.push(row)
  }
  return { first: sortRows(kept, keys).slice(0, count), total }
}

/** The step is odd, so that it seldom keeps time with a pattern in the rows. */
function sampleOf(rows: readonly Row[]): Row[] {
  const sample: Row[] = []
  for (let at = 0; at < rows.length; at += SAMPLED - 1) sample.push(rows[at] as Row)
  return sample
}
