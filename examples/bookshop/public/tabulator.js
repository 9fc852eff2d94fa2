import { allBooksIfLocal, compareText, readGridState, requestRows, saveGridState } from './grid-page.js'

const data = await allBooksIfLocal()
const remote = {
  ajaxURL: '/api/tabulator',
  ajaxRequestFunc: (url, _config, params) => requestRows(url, params, () => table.setPage(params.page)),
  filterMode: 'remote',
  sortMode: 'remote',
  paginationMode: 'remote',
}
const statuses = { values: ['draft', 'published', 'archived'], multiselect: true }

const { filters, sort, page = 1 } = readGridState()

const table = new Tabulator('#books', {
  ...(data ? { data } : remote),
  initialHeaderFilter: filters,
  initialSort: sort,
  paginationInitialPage: page,
  placeholder: 'No books match.',
  columnDefaults: { minWidth: 130, sorter: compareText },
  layout: 'fitColumns',
  pagination: true,
  paginationSize: 10,
  paginationCounter: 'rows',
  columns: [
    { field: 'id', title: 'Id', sorter: 'number', width: 80, minWidth: 80 },
    {
      field: 'title',
      title: 'Title',
      headerFilter: 'input',
      headerFilterFunc: 'smarter',
      widthGrow: 2,
      minWidth: 220,
    },
    { field: 'author.name', title: 'Author', headerFilter: 'input' },
    {
      field: 'status',
      title: 'Status',
      headerFilter: 'list',
      headerFilterFunc: 'in',
      headerFilterParams: statuses,
    },
    {
      field: 'price',
      title: 'Price',
      // A decimal arrives as text, which Tabulator would compare letter by letter.
      mutator: (price) => price && Number(price),
      formatter: 'money',
      sorter: 'number',
      headerFilter: 'number',
      headerFilterFunc: '>=',
      headerFilterPlaceholder: 'at least',
    },
    {
      field: 'releaseDate',
      title: 'Released',
      headerFilter: 'input',
      headerFilterFunc: '=',
      headerFilterPlaceholder: 'YYYY-MM-DD',
    },
    {
      field: 'inStock',
      title: 'In stock',
      formatter: 'tickCross',
      headerFilter: 'tickCross',
      headerFilterParams: { tristate: true },
      headerSort: false,
    },
  ],
})

table.on('pageLoaded', (page) =>
  saveGridState({
    filters: table.getHeaderFilters(),
    sort: table.getSorters().map(({ field, dir }) => ({ column: field, dir })),
    page: page > 1 ? page : undefined,
  }),
)
