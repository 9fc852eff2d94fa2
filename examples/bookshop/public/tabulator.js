import { allBooksIfLocal } from './all-books.js'

const data = await allBooksIfLocal()
const remote = {
  ajaxURL: '/api/tabulator',
  filterMode: 'remote',
  sortMode: 'remote',
  paginationMode: 'remote',
}
const statuses = { values: ['draft', 'published', 'archived'], multiselect: true }

new Tabulator('#books', {
  ...(data ? { data } : remote),
  layout: 'fitColumns',
  pagination: true,
  paginationSize: 10,
  paginationCounter: 'rows',
  columns: [
    { field: 'id', title: 'Id', sorter: 'number', width: 80 },
    { field: 'title', title: 'Title', headerFilter: 'input', headerFilterFunc: 'smarter', widthGrow: 2 },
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
      sorter: 'string',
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
