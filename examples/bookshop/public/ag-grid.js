import { allBooksIfLocal, readGridState, requestRows, saveGridState, typed } from './grid-page.js'

const all = await allBooksIfLocal()

const datasource = {
  getRows({ startRow, endRow, sortModel, filterModel, successCallback, failCallback }) {
    requestRows('/api/ag-grid', { startRow, endRow, sortModel, filterModel }, () =>
      grid.purgeInfiniteCache(),
    ).then(({ rowData, rowCount }) => successCallback(rowData.map(typed), rowCount), failCallback)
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

const initialState = readGridState()

const grid = agGrid.createGrid(document.getElementById('books'), {
  ...(all ? { rowData: all.map(typed) } : { rowModelType: 'infinite', datasource }),
  initialState,
  // The grid must have room for the saved page before it knows the number of rows.
  infiniteInitialRowCount: (initialState.pagination?.page ?? 0) * 10 + 1,
  onStateUpdated: ({ state: { filter, sort, pagination } }) =>
    saveGridState({ filter, sort, pagination: pagination?.page ? pagination : undefined }),
  domLayout: 'autoHeight',
  pagination: true,
  paginationPageSize: 10,
  paginationPageSizeSelector: false,
  defaultColDef: { filter: true, floatingFilter: true, flex: 1, minWidth: 130, cellDataType: 'text' },
  columnDefs: [
    { field: 'id', cellDataType: 'number', filter: 'agNumberColumnFilter' },
    { field: 'title', flex: 2, minWidth: 220 },
    { field: 'author.name', headerName: 'Author', minWidth: 150 },
    { field: 'status' },
    { field: 'price', cellDataType: 'number', filter: 'agNumberColumnFilter' },
    { field: 'inStock', cellDataType: 'boolean', sortable: false },
    {
      field: 'releaseDate',
      cellDataType: 'date',
      minWidth: 170,
      filter: 'agDateColumnFilter',
      filterParams: { filterOptions: dateOptions },
    },
    { field: 'createdAt', cellDataType: 'dateTime', filter: 'agDateColumnFilter', flex: 1.5, minWidth: 200 },
  ],
})
