import { defineFilter, f } from 'lhs-brackets'

/** The shop's days and months are the same for everyone who works in it. */
export const timeZone = 'Europe/Dublin'

const customer = f.one(
  { name: f.string().describe('Customer'), country: f.string().describe('Country') },
  { table: 'customers', from: 'customer_id', to: 'id' },
)

const lines = f.many(
  {
    book: f.one(
      { title: f.string().ops('eq', 'icontains', 'istartsWith').describe('Book') },
      { table: 'books', from: 'book_id', to: 'id' },
    ),
    quantity: f.int().describe('Line quantity'),
    unitPrice: f.decimal().column('unit_price').describe('Unit price'),
    amount: f
      .decimal()
      .formula((line) => `${line}.unit_price * ${line}.quantity`)
      .describe('Line amount'),
  },
  { table: 'order_lines', from: 'id', to: 'order_id' },
)

const COLUMNS = [
  'id',
  'placedAt',
  'customer.name',
  'customer.country',
  'channel',
  'status',
  'items',
  'total',
] as const

/** The one model behind the whole page. The filter bar uses the descriptions as its labels. */
export const orders = defineFilter({
  fields: {
    customer,
    customerId: f.int().column('customer_id').hidden(),
    status: f.enum(['paid', 'pending', 'refunded', 'shipped']).describe('Status'),
    channel: f.enum(['phone', 'shop', 'web']).describe('Channel'),
    placedAt: f.datetime().column('placed_at').describe('Placed'),
    shippedAt: f.datetime().nullable().column('shipped_at').describe('Shipped'),
    total: f.decimal().aggregate('sum', 'lines.amount').describe('Total'),
    items: f.int().aggregate('sum', 'lines.quantity').describe('Items'),
    id: f.int().describe('Order number'),
    lines,
  },
  sortable: COLUMNS,
  defaultSort: '-placedAt',
  searchable: ['customer.name', 'lines.book.title'],
  select: {
    fields: [
      ...COLUMNS,
      'shippedAt',
      'lines.book.title',
      'lines.quantity',
      'lines.unitPrice',
      'lines.amount',
    ],
    default: [...COLUMNS, 'shippedAt'],
    lists: { lines: { sort: '-amount', limit: 100 } },
  },
  timeZone,
  // A link or a saved view that names a removed field must fail. Ignoring the field would show more orders.
  unknown: 'reject',
}).summary({
  groupBy: ['placedAt', 'customer.name', 'customer.country', 'lines.book.title'],
  measures: {
    revenue: { sum: 'total', where: { status: { ne: 'refunded' } } },
    refunds: { sum: 'total', where: { status: 'refunded' } },
    average: { avg: 'total' },
    customers: { countDistinct: 'customerId' },
  },
})
