import { allBooksIfLocal } from './all-books.js'

const data = await allBooksIfLocal()
const text = { type: 'string', render: DataTable.render.text(), defaultContent: '' }

new DataTable('#books', {
  ...(data ? { data } : { serverSide: true, ajax: '/api/datatables' }),
  columns: [
    { data: 'id', title: 'Id', type: 'num' },
    { data: 'title', title: 'Title', ...text },
    { data: 'author.name', title: 'Author', ...text },
    { data: 'status', title: 'Status', ...text },
    { data: 'price', title: 'Price', type: 'num' },
    { data: 'releaseDate', title: 'Released', type: 'date' },
  ],
  layout: { top1: 'searchBuilder' },
})
