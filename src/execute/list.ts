import type { AnyPage } from '../ast/page.js'
import type { ResolvedRequest } from '../ast/resolved-request.js'
import { lowerSelection, type SelectedRelation, type Selection } from '../lower/selection.js'
import { readPage } from './page.js'
import { type Steps, wait } from './steps.js'
import type { FetchedRow, ListStore } from './store.js'
import { createColumnEncoder, type Encoder } from './values/encode.js'

/** Opens a store that can load the fields and related rows of a selection. It is used for one page. */
export type ListOpener<Row> = (request: ResolvedRequest, selection: Selection) => ListStore<Row>

/** Reads one page as JSON, with the fields and related rows that the request selects. */
export function* readList<Row>(open: ListOpener<Row>, request: ResolvedRequest): Steps<AnyPage<object>> {
  const selection = lowerSelection(request)
  const store = open(request, selection)
  const page = yield* readPage(store, request)
  const rows = yield* wait(store.load(page.data))
  return Object.assign(page, { data: rows.map(createRowEncoder(selection)) })
}

export function createRowEncoder({ columns, relations }: Selection): (row: FetchedRow) => object {
  const names = [...columns, ...relations].map(({ name }) => name)
  const encoders = [...columns.map(createColumnEncoder), ...relations.map(createRelationEncoder)]
  // Filling in a copy is faster than `Object.fromEntries` for each row, and still allows the name `__proto__`.
  const blank = Object.fromEntries(names.map((name) => [name, null]))
  return (row) => {
    const encoded: Record<string, unknown> = { ...blank }
    for (let index = 0; index < names.length; index++)
      encoded[names[index] as string] = encoders[index]?.(row[index])
    return encoded
  }
}

function createRelationEncoder({ selection, list }: SelectedRelation): Encoder {
  const encodeRow = createRowEncoder(selection)
  if (list) return (rows) => (rows as FetchedRow[]).map(encodeRow)
  return (row) => (row ? encodeRow(row as FetchedRow) : null)
}
