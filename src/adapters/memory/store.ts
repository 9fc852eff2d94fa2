import { toCursorValue } from '../../cursor/format.js'
import { KEYSET_TESTS, type KeysetPredicate, type KeysetRange } from '../../cursor/keyset.js'
import type { RowStore } from '../../execute/store.js'
import { throwInexactCursor } from '../../execute/verify-cursor.js'
import { lower } from '../../lower/lower.js'
import { assertSortOptions, compileOrdering, type SortOptions } from './ordering.js'
import { compilePredicate } from './predicate.js'
import { isNull, type MemoryRow, matchAll, matchAny, type RowPredicate } from './row.js'
import { createPositionComparator, selectFirstRows } from './sort.js'
import type { ValueReader } from './values.js'

export function createRowStore(
  rows: readonly MemoryRow[],
  options: SortOptions | undefined,
): RowStore<MemoryRow> {
  assertSortOptions(options)
  return {
    findRows({ request, order, offset, limit }) {
      // The array's own order breaks ties, so a model without a key needs no further terms.
      const orderings = order
        .slice(0, request.sort.length)
        .map((ordering) => compileOrdering(ordering, options))
      const { first, total } = selectFirstRows(
        rows,
        compilePredicate(lower(request)),
        orderings,
        offset + limit,
      )
      return { rows: first.slice(offset), total }
    },

    findInRanges({ request, order, ranges, limit }) {
      const orderings = order.map((ordering) => compileOrdering(ordering, options))
      const matches = compilePredicate(lower(request))
      const isInRanges = compileRanges(ranges, options)
      const { first } = selectFirstRows(rows, (row) => matches(row) && isInRanges(row), orderings, limit)
      const found = first.map((row) => ({
        row,
        values: orderings.map(({ read }) => toCursorValue(read(row))),
      }))
      // A page is read with one more row, so the last row but one gives the next cursor.
      const last = found[limit - 2]
      if (last && found[limit - 1] && createPositionComparator(orderings, last.values)(last.row) !== 0)
        throwInexactCursor()
      return found
    },

    count(request, limit) {
      const matches = compilePredicate(lower(request))
      let count = 0
      for (const row of rows) if (matches(row) && ++count === limit) break
      return count
    },
  }
}

function compileRanges(ranges: readonly KeysetRange[], options: SortOptions | undefined): RowPredicate {
  /** Several ranges compare a row with the same value, which is then done once. */
  const comparisons = new Map<string, (row: MemoryRow) => number>()
  function compile(predicate: KeysetPredicate): RowPredicate {
    const { read, compareTo } = compileOrdering({ ...predicate.ordering, direction: 'asc' }, options)
    if (!('value' in predicate)) return (row) => isNull(read(row)) === (predicate.test === 'null')
    const id = `${predicate.ordering.key} ${predicate.value}`
    const compare = comparisons.get(id) ?? createComparison(read, compareTo(predicate.value))
    const passes = KEYSET_TESTS[predicate.test]
    comparisons.set(id, compare)
    return (row) => passes(compare(row))
  }
  return matchAny(ranges.map((range) => matchAll(range.map(compile))))
}

/** The result is `NaN`, which passes no test, for a null value. */
function createComparison(
  read: ValueReader,
  compare: (value: unknown) => number,
): (row: MemoryRow) => number {
  let lastRow: MemoryRow | undefined
  let result = Number.NaN
  return (row) => {
    if (row === lastRow) return result
    const value = read(row)
    lastRow = row
    result = isNull(value) ? Number.NaN : compare(value)
    return result
  }
}
