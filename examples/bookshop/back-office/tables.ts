/** The tables of `migration.sql`. */
export type OrderTables = {
  customers: { id: number; name: string; country: string }
  orders: {
    id: number
    customer_id: number
    status: 'paid' | 'pending' | 'refunded' | 'shipped'
    channel: 'phone' | 'shop' | 'web'
    placed_at: Date
    shipped_at: Date | null
  }
  order_lines: { id: number; order_id: number; book_id: number; quantity: number; unit_price: string }
}
