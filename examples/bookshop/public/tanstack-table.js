import {
  columnFilteringFeature,
  globalFilteringFeature,
  rowPaginationFeature,
  rowSortingFeature,
  tableFeatures,
  useTable,
} from '@tanstack/react-table'
import { omitEmpty } from 'lhs-brackets/client'
import { createElement as h, useEffect, useState } from 'react'
import { createRoot } from 'react-dom/client'
import { useUrlState } from './use-url-state.js'

const STATUSES = ['draft', 'published', 'archived']
const NO_BOOKS = { data: [], total: 0 }

const features = tableFeatures({
  columnFilteringFeature,
  globalFilteringFeature,
  rowPaginationFeature,
  rowSortingFeature,
})

// A column's id is the name of its field in the URL.
const columns = [
  { accessorKey: 'id', header: 'Id' },
  { accessorKey: 'title', header: 'Title' },
  { id: 'author.name', accessorFn: (book) => book.author?.name, header: 'Author' },
  { accessorKey: 'status', header: 'Status' },
  { accessorKey: 'price', header: 'Price' },
]

/** Fetches a page of books. An answer that arrives after the query has changed is ignored. */
function useBooks(query) {
  const [page, setPage] = useState(NO_BOOKS)
  useEffect(() => {
    let isCurrent = true
    fetch(`/api/books?${query}`)
      .then((response) => response.json())
      .catch((error) => ({ detail: error.message }))
      .then((body) => isCurrent && setPage({ ...NO_BOOKS, ...body }))
    return () => {
      isCurrent = false
    }
  }, [query])
  return page
}

/** Reports its text on Enter or blur, so that the history gets one entry and not one for each key. */
function TextInput({ label, value, onCommit }) {
  const [draft, setDraft] = useState()
  function commit() {
    if (draft !== undefined && draft !== value) onCommit(draft)
    setDraft(undefined)
  }
  const input = h('input', {
    value: draft ?? value,
    onChange: (event) => setDraft(event.target.value),
    onBlur: commit,
    onKeyDown: (event) => event.key === 'Enter' && commit(),
  })
  return h('label', null, `${label} `, input)
}

function OperatorFilter({ label, column, operator }) {
  const filter = column.getFilterValue() ?? {}
  const operators = typeof filter === 'string' ? { eq: filter } : filter
  const onCommit = (text) => column.setFilterValue(omitEmpty({ ...operators, [operator]: text }))
  return h(TextInput, { label, value: String(operators[operator] ?? ''), onCommit })
}

function StatusFilter({ column }) {
  const chosen = [column.getFilterValue()].flat()
  const toggle = (toggled) =>
    column.setFilterValue(STATUSES.filter((status) => chosen.includes(status) !== (status === toggled)))
  return STATUSES.map((status) => {
    const box = h('input', {
      type: 'checkbox',
      checked: chosen.includes(status),
      onChange: () => toggle(status),
    })
    return h('label', { key: status }, box, ` ${status}`)
  })
}

function Filters({ table }) {
  const price = table.getColumn('price')
  return h(
    'p',
    null,
    h(TextInput, { label: 'Search', value: table.state.globalFilter, onCommit: table.setGlobalFilter }),
    h(OperatorFilter, { label: 'Price from', column: price, operator: 'gte' }),
    h(OperatorFilter, { label: 'Price to', column: price, operator: 'lte' }),
    h(StatusFilter, { column: table.getColumn('status') }),
  )
}

function HeaderCell({ column }) {
  const [order, arrow] = { asc: ['ascending', ' ↑'], desc: ['descending', ' ↓'] }[column.getIsSorted()] ?? []
  const onClick = column.getToggleSortingHandler()
  return h(
    'th',
    { 'aria-sort': order },
    h('button', { type: 'button', onClick }, column.columnDef.header, arrow),
  )
}

function Row({ row }) {
  return h('tr', null, ...row.getAllCells().map((cell) => h('td', null, cell.getValue())))
}

function Pager({ table }) {
  const toButton = (label, isEnabled, onClick) =>
    h('button', { type: 'button', disabled: !isEnabled, onClick }, label)
  const position = `Page ${table.state.pagination.pageIndex + 1} of ${Math.max(1, table.getPageCount())}`
  return h(
    'p',
    null,
    toButton('Previous', table.getCanPreviousPage(), () => table.previousPage()),
    h('span', { id: 'position' }, ` ${position}, ${table.getRowCount()} books `),
    toButton('Next', table.getCanNextPage(), () => table.nextPage()),
  )
}

function Books() {
  const { options, query } = useUrlState()
  const { data, total, detail } = useBooks(query)
  const table = useTable({ ...options, features, columns, data, rowCount: total, sortDescFirst: false })
  const headers = table.getAllLeafColumns().map((column) => h(HeaderCell, { key: column.id, column }))
  const rows = table.getRowModel().rows.map((row) => h(Row, { key: row.id, row }))
  return h(
    'div',
    null,
    h(Filters, { table }),
    detail && h('p', { role: 'alert' }, detail),
    h('table', null, h('thead', null, h('tr', null, headers)), h('tbody', null, rows)),
    h(Pager, { table }),
  )
}

createRoot(document.getElementById('books')).render(h(Books))
