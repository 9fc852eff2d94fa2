import { isJson } from '../../ast/field-node.js'
import type { ListOpener } from '../../execute/list.js'
import type { FetchedRow } from '../../execute/store.js'
import type { SelectedRelation, Selection } from '../../lower/selection.js'
import { compileOrdering, type SortOptions } from './ordering.js'
import { compilePredicate } from './predicate.js'
import { type MemoryRow, withColumnFallback } from './row.js'
import { selectFirstRows } from './sort.js'
import { createRowStore } from './store.js'
import { createToOneReader, createValueReader, type ValueReader } from './values.js'

export function openList(
  rows: readonly MemoryRow[],
  options: SortOptions | undefined,
): ListOpener<MemoryRow> {
  return (_, selection) => {
    const readRow = createRowReader(selection, options)
    return { ...createRowStore(rows, options), load: (page) => page.map(readRow) }
  }
}

function createRowReader(
  { columns, relations }: Selection,
  options: SortOptions | undefined,
): (row: MemoryRow) => FetchedRow {
  const readers = [
    ...columns.map(({ value }) =>
      value.kind === 'json' || isJson(value)
        ? withColumnFallback(
            value,
            ({ key }) =>
              (row) =>
                row[key],
          )
        : createValueReader({ path: [], field: value }),
    ),
    ...relations.map((related) => createRelationReader(related, options)),
  ]
  return (row) => readers.map((read) => read(row))
}

function createRelationReader(related: SelectedRelation, options: SortOptions | undefined): ValueReader {
  const { relation, scope, selection, list } = related
  const readRow = createRowReader(selection, options)
  if (!list) {
    const getRelated = createToOneReader(related)
    return (row) => {
      const found = getRelated(row)
      return found && readRow(found)
    }
  }
  const isInScope = compilePredicate(scope)
  const orderings = list.orderings.map((ordering) => compileOrdering(ordering, options))
  return (row) =>
    selectFirstRows((row[relation.key] ?? []) as MemoryRow[], isInScope, orderings, list.limit).first.map(
      readRow,
    )
}
