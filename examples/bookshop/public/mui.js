import { DataGrid } from '@mui/x-data-grid'
import { createElement } from 'react'
import { createRoot } from 'react-dom/client'
import { allBooksIfLocal } from './all-books.js'
import { postJson, typed } from './post-json.js'

const all = await allBooksIfLocal()

const dataSource = {
  async getRows(params) {
    const { rows, rowCount } = await postJson('/api/mui', params)
    return { rows: rows.map(typed), rowCount }
  },
}

// The quick filter is on the columns that the model can search.
const unsearched = (column) => ({ getApplyQuickFilterFn: () => null, flex: 1, ...column })

const columns = [
  unsearched({ field: 'id', headerName: 'Id', type: 'number' }),
  { field: 'title', headerName: 'Title', flex: 2 },
  { field: 'author.name', headerName: 'Author', flex: 1.5, valueGetter: (_, book) => book.author?.name },
  unsearched({
    field: 'format',
    headerName: 'Format',
    type: 'singleSelect',
    valueOptions: ['paperback', 'hardcover', 'ebook'],
    sortable: false,
  }),
  unsearched({ field: 'price', headerName: 'Price', type: 'number' }),
  unsearched({ field: 'inStock', headerName: 'In stock', type: 'boolean', sortable: false }),
  unsearched({ field: 'releaseDate', headerName: 'Released', type: 'date' }),
  unsearched({ field: 'createdAt', headerName: 'Added', type: 'dateTime', flex: 1.7 }),
]

// The console can drive the grid through this.
window.grid = { current: null }

createRoot(document.getElementById('books')).render(
  createElement(DataGrid, {
    ...(all ? { rows: all.map(typed) } : { dataSource, pagination: true }),
    columns,
    apiRef: window.grid,
    autoHeight: true,
    showToolbar: true,
    pageSizeOptions: [10],
    initialState: { pagination: { paginationModel: { pageSize: 10 }, rowCount: 0 } },
  }),
)
