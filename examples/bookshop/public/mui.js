import { DataGrid } from '@mui/x-data-grid'
import { createElement } from 'react'
import { createRoot } from 'react-dom/client'
import {
  allBooksIfLocal,
  compareText,
  readGridState,
  requestRows,
  saveGridState,
  typed,
} from './grid-page.js'

const all = await allBooksIfLocal()

const dataSource = {
  async getRows(params) {
    const { rows, rowCount } = await requestRows('/api/mui', params, () =>
      window.grid.current.dataSource.fetchRows(),
    )
    return { rows: rows.map(typed), rowCount }
  },
}

// The quick filter is on the columns that the model can search.
const unsearched = (column) => ({ getApplyQuickFilterFn: () => null, flex: 1, minWidth: 120, ...column })

const columns = [
  unsearched({ field: 'id', headerName: 'Id', type: 'number', flex: 0.5, minWidth: 80 }),
  { field: 'title', headerName: 'Title', flex: 2, minWidth: 220, sortComparator: compareText },
  {
    field: 'author.name',
    headerName: 'Author',
    flex: 1.5,
    minWidth: 150,
    sortComparator: compareText,
    valueGetter: (_, book) => book.author?.name,
  },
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
  unsearched({ field: 'createdAt', headerName: 'Added', type: 'dateTime', flex: 1.7, minWidth: 190 }),
]

const { filterModel, sortModel, page = 0 } = readGridState()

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
    initialState: {
      filter: { filterModel },
      sorting: { sortModel },
      // The number of rows is unknown at first.
      pagination: { paginationModel: { page, pageSize: 10 }, rowCount: -1 },
    },
    onFilterModelChange: (filterModel) => saveGridState({ filterModel }),
    onSortModelChange: (sortModel) => saveGridState({ sortModel }),
    onPaginationModelChange: ({ page }) => saveGridState({ page }),
  }),
)
