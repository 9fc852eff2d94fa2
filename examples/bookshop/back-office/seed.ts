import { readFile } from 'node:fs/promises'
import { sql } from 'kysely'
import { seededRandom } from '../../../scripts/seeded-random.js'
import type { Clients } from '../database.js'
import type { OrderTables } from './tables.js'

const ORDERS = 1500
const DAYS = 720
const MINUTE_MS = 60_000
const DAY_MS = 86_400_000

const GIVEN_NAMES = 'Aoife Bruno Chloé Daniel Emma Felix Inês Jonas Lucía Mateo Nora Oskar'.split(' ')
const FAMILY_NAMES = "Almeida Becker Costa Dubois Jansen Keane Moreau Novak O'Brien Rossi".split(' ')
const COUNTRIES = 'Ireland Ireland Ireland Germany Germany France France Spain Italy Portugal'.split(' ')

/** Adds the back office's tables and invented orders. They end yesterday, so that `lastMonth` always has some. */
export async function seedOrders(bookshop: Clients['db']): Promise<void> {
  const db = bookshop.withTables<OrderTables>()
  const { below, pick } = seededRandom(2)
  const today = new Date().setUTCHours(0, 0, 0, 0)

  const books = await db
    .selectFrom('books')
    .select(['id', 'price'])
    .where('price', 'is not', null)
    .$narrowType<{ price: string }>()
    .orderBy('id')
    .limit(120)
    .execute()
  const customers = FAMILY_NAMES.flatMap((family) => GIVEN_NAMES.map((given) => `${given} ${family}`)).map(
    (name, index) => ({ id: index + 1, name, country: pick(COUNTRIES) }),
  )
  const times = Array.from({ length: ORDERS }, () => {
    // The shop is growing, so recent days have more orders.
    const daysAgo = 1 + Math.min(below(DAYS), below(DAYS * 1.5))
    return today - daysAgo * DAY_MS + (8 * 60 + below(13 * 60)) * MINUTE_MS
  }).sort((a, b) => a - b)
  const orders = times.map((time, index) => {
    const shippedAt = time + (1 + below(6)) * DAY_MS
    const isShipped = shippedAt < today
    const openStatus = pick(['paid', 'paid', 'pending'])
    const closedStatus = below(14) === 0 ? ('refunded' as const) : ('shipped' as const)
    return {
      id: 1001 + index,
      customer_id: pick(customers).id,
      status: isShipped ? closedStatus : openStatus,
      channel: pick(['web', 'web', 'web', 'shop', 'shop', 'phone']),
      placed_at: new Date(time),
      shipped_at: isShipped ? new Date(shippedAt) : null,
    }
  })
  const lines = orders
    .flatMap((order) => Array.from({ length: 1 + below(3) }, () => ({ order, book: pick(books) })))
    .map(({ order, book }, index) => ({
      id: index + 1,
      order_id: order.id,
      book_id: book.id,
      quantity: pick([1, 1, 1, 1, 2, 2, 3, 5]),
      unit_price: book.price,
    }))

  await sql.raw(await readFile(new URL('migration.sql', import.meta.url), 'utf8')).execute(db)
  await db.insertInto('customers').values(customers).execute()
  await db.insertInto('orders').values(orders).execute()
  await db.insertInto('order_lines').values(lines).execute()
  await sql`analyze customers, orders, order_lines`.execute(db)
}
