import type { RowOrdering } from './ordering.js'
import type { MemoryRow, RowPredicate } from './row.js'

type IndexComparator = (a: number, b: number) => number

/** Returns a sorted copy of the rows. It sorts their indexes, so that each sort key is computed only once. */
export function sortRows<T>(rows: readonly T[], orderings: readonly RowOrdering[]): T[] {
  const compare = orderings.reduceRight<IndexComparator>(
    (next, ordering) => createIndexComparator(rows as readonly MemoryRow[], ordering, next),
    () => 0,
  )
  return Array.from(rows.keys())
    .sort(compare)
    .map((index) => rows[index] as T)
}

/** Compares two rows, given by their indexes, on one sort term. `next` breaks ties. */
function createIndexComparator(
  rows: readonly MemoryRow[],
  { read, toKey, compare }: RowOrdering,
  next: IndexComparator,
): IndexComparator {
  const values = rows.map(read)
  const sortKeys = values.map(toKey)
  return (a, b) => compare(sortKeys[a], sortKeys[b], values[a], values[b]) || next(a, b)
}

/**
 * Returns a function that compares a row with a list of sort values. Its result is
 * negative if the row sorts before them, and positive if it sorts after them.
 */
export function createPositionComparator(
  orderings: readonly RowOrdering[],
  values: readonly unknown[],
): (row: MemoryRow) => number {
  return orderings.reduceRight<(row: MemoryRow) => number>(
    (next, { read, compareTo }, index) => {
      const compare = compareTo(values[index])
      return (row) => compare(read(row)) || next(row)
    },
    () => 0,
  )
}

/** About one row in this many is sampled. */
const SAMPLE_RATIO = 32

/**
 * Returns the first `count` matching rows in sort order, and the total number of matches.
 *
 * This is a top-k selection. For a large input, it first runs on a sample. The last row of that result is a
 * cutoff: at least `count` matches sort at or before it, so the rows after it need no sorting.
 */
export function selectFirstRows(
  rows: readonly MemoryRow[],
  test: RowPredicate,
  orderings: readonly RowOrdering[],
  count: number,
): { first: MemoryRow[]; total: number } {
  const isLarge = rows.length > count * SAMPLE_RATIO * 2
  const cutoff = isLarge
    ? selectFirstRows(sampleRows(rows), test, orderings, count).first[count - 1]
    : undefined
  const cutoffValues = cutoff && orderings.map(({ read }) => read(cutoff))
  const compareToCutoff = cutoffValues ? createPositionComparator(orderings, cutoffValues) : () => 0
  const candidates: MemoryRow[] = []
  let total = 0
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index] as MemoryRow
    if (!test(row)) continue
    total++
    if (compareToCutoff(row) <= 0) candidates.push(row)
  }
  return { first: sortRows(candidates, orderings).slice(0, count), total }
}

/**
 * Takes evenly spaced rows. The step is odd, so that it rarely lines up with a repeating pattern in the rows.
 */
function sampleRows(rows: readonly MemoryRow[]): MemoryRow[] {
  const sample: MemoryRow[] = []
  for (let index = 0; index < rows.length; index += SAMPLE_RATIO - 1) sample.push(rows[index] as MemoryRow)
  return sample
}
