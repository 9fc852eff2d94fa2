import { allBooksIfLocal } from './all-books.js'
import { postJson, typed } from './post-json.js'

const all = await allBooksIfLocal()

const datasource = {
  getRows({ startRow, endRow, sortModel, filterModel, successCallback, failCallback }) {
    postJson('/api/ag-grid', { startRow, endRow, sortModel, filterModel }).then(
      ({ rowData, rowCount }) => successCallback(rowData.map(typed), rowCount),
      failCallback,
    )
  },
}

const dateOptions = [
  'equals',
  'notEqual',
  'lessThan',
  'greaterThan',
  'inRange',
  'lastYear',
  'last24Months',
  'blank',
  'notBlank',
]

agGrid.createGrid(document.getElementById('books'), {
  ...(all ? { rowData: all.map(typed) } : { rowModelType: 'infinite', datasource }),
  domLayout: 'autoHeight',
  pagination: true,
  paginationPageSize: 10,
  paginationPageSizeSelector: false,
  defaultColDef: { filter: true, floatingFilter: true, flex: 1, cellDataType: 'text' },
  columnDefs: [
    { field: 'id', cellDataType: 'number', filter: 'agNumberColumnFilter' },
    { field: 'title', flex: 2 },
    { field: 'author.name', headerName: 'Author' },
    { field: 'status' },
    { field: 'price', cellDataType: 'number', filter: 'agNumberColumnFilter' },
    { field: 'inStock', cellDataType: 'boolean', sortable: false },
    {
      field: 'releaseDate',
      cellDataType: 'date',
      filter: 'agDateColumnFilter',
      filterParams: { filterOptions: dateOptions },
    },
    { field: 'createdAt', cellDataType: 'dateTime', filter: 'agDateColumnFilter', flex: 1.5 },
  ],
})
