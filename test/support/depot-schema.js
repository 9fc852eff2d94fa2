import { sql } from 'kysely'
import { withKeys } from './tables.js'

export const RATINGS = ['R', 'PG_13', 'G']
export const LABELS = { PG_13: 'PG-13', G: 'general audience' }

const label = (member) => LABELS[member] ?? member
const bytes = (uuid) => Buffer.from(uuid.replaceAll('-', ''), 'hex')

const STORED = {
  rating: label,
  level: String,
  paid: Number,
  vip: Number,
  placed: (instant) => Date.parse(instant) / 1000,
  shipped: Date.parse,
  uid: bytes,
  ratings: (items) => items.map(label),
  flags: (items) => items.map(Number),
  uids: (items) => items.map(bytes),
}

const write = (column, value) => STORED[column]?.(value) ?? value
const withoutArrays = (column, value) => (Array.isArray(value) ? undefined : write(column, value))

function parsed(json) {
  try {
    return typeof json === 'string' ? JSON.parse(json) : json
  } catch {
    return undefined
  }
}

/** SQLite pads nothing, but keeps the padding of rows that came from elsewhere. */
const writeSqlite = (column, value) => (column === 'code' ? value.padEnd(6) : withoutArrays(column, value))

/** About half of the valid documents are stored as JSONB. */
const isJsonb = (column, value) =>
  ['meta', 'attrs'].includes(column) && value.length % 2 === 0 && parsed(value) !== undefined

function toObjects(tables) {
  const [clients, orders, lines, labels, links] = [
    'clients',
    'orders',
    'order_lines',
    'labels',
    'order_labels',
  ].map((table) => withKeys(tables[table]))
  const find = (rows, org, no) => rows.find((row) => row.org === org && row.no === no) ?? null
  const isOf = (order) => (row) => row.org === order.org && row.orderNo === order.no
  for (const row of [...clients, ...orders])
    Object.assign(row, { meta: parsed(row.meta), attrs: parsed(row.attrs) })
  for (const order of orders) {
    order.client = find(clients, order.org, order.clientNo)
    order.lines = lines.filter(isOf(order))
    order.labels = links.filter(isOf(order)).map((link) => find(labels, link.labelOrg, link.labelNo))
  }
  for (const client of clients) client.orders = orders.filter((order) => order.client === client)
  for (const line of lines) line.order = find(orders, line.org, line.orderNo)
  return { orders, lines }
}

/** The untidy schema. Its `id` columns are for the tests to name rows by, and no model knows them. */
export const depot = {
  name: 'depot',
  table: 'orders',
  delegate: 'order',
  toObjects: (tables) => toObjects(tables).orders,
  writers: {
    postgres: write,
    mysql: withoutArrays,
    sqlite: (column, value) => (isJsonb(column, value) ? sql`jsonb(${value})` : writeSqlite(column, value)),
    sqliteForPrisma: writeSqlite,
  },
  include: { client: { include: { orders: true } }, lines: true },
}

/** The same, from its table with no key. */
export const depotLines = {
  ...depot,
  table: 'order_lines',
  delegate: 'line',
  toObjects: (tables) => toObjects(tables).lines,
  include: { order: true },
}
