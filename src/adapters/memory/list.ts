import type { FilterRequest } from '../../ast/filter-request.js'
import type { AnyPage } from '../../ast/page.js'
import { type FetchedRow, toListPage } from '../../execute/list-rows.js'
import {
  lowerSelection,
  type SelectedColumn,
  type SelectedRelation,
  type Selection,
} from '../../lower/selection.js'
import { createAggregateReader } from './aggregate.js'
import { compileOrdering, type SortOptions } from './ordering.js'
import { paginateRows } from './paginate.js'
import { compilePredicate } from './predicate.js'
import { isNull, type MemoryRow, withColumnFallback } from './row.js'
import { selectFirstRows } from './sort.js'

type Reader = (row: MemoryRow) => unknown

/** Returns one page of the rows, with the fields and related rows that the request selects. */
export function listRows(
  rows: readonly MemoryRow[],
  request: FilterRequest,
  options: SortOptions | undefined,
): AnyPage<object> {
  const selection = lowerSelection(request)
  const page = paginateRows(rows, request, options)
  return toListPage(selection, { ...page, data: page.data.map(createRowReader(selection, options)) })
}

function createRowReader(
  { columns, relations }: Selection,
  options: SortOptions | undefined,
): (row: MemoryRow) => FetchedRow {
  const readers = [
    ...columns.map((column) => [column.field.key, createColumnReader(column)] as const),
    ...relations.map((related) => [related.relation.key, createRelationReader(related, options)] as const),
  ]
  return (row) => Object.fromEntries(readers.map(([key, read]) => [key, read(row)]))
}

function createColumnReader({ field, aggregate }: SelectedColumn): Reader {
  if (aggregate) return createAggregateReader(aggregate, compilePredicate(aggregate.scope))
  return withColumnFallback(
    field,
    ({ key }) =>
      (row) =>
        row[key],
  )
}

function createRelationReader(
  { relation: { key }, scope, selection, list }: SelectedRelation,
  options: SortOptions | undefined,
): Reader {
  const isInScope = compilePredicate(scope)
  const readRow = createRowReader(selection, options)
  if (!list) {
    return (row) => {
      const related = row[key] as MemoryRow | null | undefined
      return isNull(related) || !isInScope(related) ? null : readRow(related)
    }
  }
  const orderings = list.orderings.map((ordering) => compileOrdering(ordering, options))
  return (row) =>
    selectFirstRows((row[key] ?? []) as MemoryRow[], isInScope, orderings, list.limit).first.map(readRow)
}
