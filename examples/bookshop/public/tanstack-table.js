import {
  columnFilteringFeature,
  globalFilteringFeature,
  rowPaginationFeature,
  rowSortingFeature,
  tableFeatures,
  useTable,
} from '@tanstack/react-table'
import { omitEmpty } from 'lhs-brackets/client'
import { Fragment, createElement as h, useEffect, useRef, useState } from 'react'
import { createRoot } from 'react-dom/client'
import { countOf } from './format.js'
import { createLoader, fetchJson, leaveMissingPage } from './page-state.js'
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
  { accessorKey: 'price', header: 'Price', meta: { className: 'number' } },
]

/** Fetches a page of books. Give `resultsRef` to the element that an error should replace. */
function useBooks(query) {
  const [page, setPage] = useState()
  const resultsRef = useRef()
  const loadRef = useRef()
  useEffect(() => {
    loadRef.current ??= createLoader(resultsRef.current)
    loadRef.current(
      (signal) => fetchJson(`/api/books?${query}`, { signal }),
      (answer) => leaveMissingPage(answer) || setPage(answer),
    )
  }, [query])
  return { page, resultsRef }
}

/** Reports its text on Enter or blur, so that the history gets one entry and not one for each key. */
function TextInput({ label, size, value, onCommit }) {
  const [draft, setDraft] = useState()
  function commit() {
    if (draft !== undefined && draft !== value) onCommit(draft)
    setDraft(undefined)
  }
  const input = h('input', {
    className: 'input',
    size,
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
  return h(TextInput, { label, size: 4, value: String(operators[operator] ?? ''), onCommit })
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
    'div',
    { className: 'controls' },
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
    { 'aria-sort': order, ...column.columnDef.meta },
    h('button', { type: 'button', onClick }, column.columnDef.header, arrow),
  )
}

function Row({ row }) {
  return h(
    'tr',
    null,
    ...row.getAllCells().map((cell) => h('td', cell.column.columnDef.meta, cell.getValue())),
  )
}

function Pager({ table }) {
  const toButton = (label, isEnabled, onClick) =>
    h('button', { type: 'button', className: 'button', disabled: !isEnabled, onClick }, label)
  const position = `Page ${table.state.pagination.pageIndex + 1} of ${table.getPageCount()}`
  return h(
    'p',
    { className: 'pager' },
    toButton('Previous', table.getCanPreviousPage(), () => table.previousPage()),
    h('span', { id: 'position' }, `${position}, ${countOf(table.getRowCount(), 'book')}`),
    toButton('Next', table.getCanNextPage(), () => table.nextPage()),
  )
}

function Results({ table }) {
  if (table.getRowCount() === 0) return h('p', { className: 'empty' }, 'No books match.')
  const headers = table.getAllLeafColumns().map((column) => h(HeaderCell, { key: column.id, column }))
  const rows = table.getRowModel().rows.map((row) => h(Row, { key: row.id, row }))
  const grid = h(
    'table',
    { className: 'table' },
    h('thead', null, h('tr', null, headers)),
    h('tbody', null, rows),
  )
  return h(Fragment, null, h('div', { className: 'scroll' }, grid), h(Pager, { table }))
}

function Books() {
  const { options, query } = useUrlState()
  const { page, resultsRef } = useBooks(query)
  const { data, total } = page ?? NO_BOOKS
  const table = useTable({ ...options, features, columns, data, rowCount: total, sortDescFirst: false })
  const results = page ? h(Results, { table }) : h('p', { className: 'empty' }, 'Loading…')
  return h(Fragment, null, h(Filters, { table }), h('div', { ref: resultsRef }, results))
}

createRoot(document.getElementById('books')).render(h(Books))
