import { allBooksIfLocal, compareText, readGridState, requestRows, saveGridState } from './grid-page.js'

const data = await allBooksIfLocal()

function ajax(params, draw) {
  const nothing = { draw: params.draw, data: [], recordsTotal: 0, recordsFiltered: 0 }
  requestRows('/api/datatables', params, () => table.ajax.reload(null, false)).then(draw, () => draw(nothing))
}

DataTable.type('string', 'order', { asc: compareText, desc: (a, b) => compareText(b, a) })

const text = { type: 'string', render: DataTable.render.text(), defaultContent: '' }

// The search box skips these columns, as the model does. SearchBuilder then needs another way to read them.
const unsearched = {
  searchable: false,
  render: (value) => String(value ?? ''),
  searchBuilder: { orthogonal: { search: 'display' } },
}

const table = new DataTable('#books', {
  ...(data ? { data } : { serverSide: true, ajax }),
  columns: [
    { data: 'id', title: 'Id', type: 'num', ...unsearched },
    { data: 'title', title: 'Title', ...text },
    { data: 'author.name', title: 'Author', ...text },
    { data: 'status', title: 'Status', ...text },
    { data: 'price', title: 'Price', type: 'num', ...unsearched },
    { data: 'releaseDate', title: 'Released', type: 'date', ...unsearched },
  ],
  layout: { top1: 'searchBuilder' },
  order: [],
  // Ties are in the order of their ids in both directions, as on the server.
  orderDescReverse: false,
  stateSave: true,
  stateLoadCallback: () => ({ ...readGridState(), time: Date.now() }),
  stateSaveCallback: (_, { start, length, order, search, searchBuilder }) =>
    saveGridState({
      start,
      length: length === 10 ? undefined : length,
      order,
      search: { search: search.search },
      searchBuilder,
    }),
})
