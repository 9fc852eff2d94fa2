import { toCursorValue } from '../../cursor/format.js'
import { KEYSET_TESTS, type KeysetPredicate } from '../../cursor/keyset.js'
import type { RowStore } from '../../execute/store.js'
import { throwInexactCursor } from '../../execute/verify-cursor.js'
import { lower } from '../../lower/lower.js'
import { compileOrdering, type SortOptions } from './ordering.js'
import { compilePredicate } from './predicate.js'
import { isNull, type MemoryRow, matchAll, matchAny, type RowPredicate } from './row.js'
import { createPositionComparator, selectFirstRows } from './sort.js'

export function createRowStore(
  rows: readonly MemoryRow[],
  options: SortOptions | undefined,
): RowStore<MemoryRow> {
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
      const isInRanges = matchAny(
        ranges.map((range) => matchAll(range.map((predicate) => compileKeysetPredicate(predicate, options)))),
      )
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

function compileKeysetPredicate(predicate: KeysetPredicate, options: SortOptions | undefined): RowPredicate {
  const { read, compareTo } = compileOrdering({ ...predicate.ordering, direction: 'asc' }, options)
  if (!('value' in predicate)) return (row) => isNull(read(row)) === (predicate.test === 'null')
  const compare = compareTo(predicate.value)
  const passes = KEYSET_TESTS[predicate.test]
  return (row) => {
    const value = read(row)
    return !isNull(value) && passes(compare(value))
  }
}
