// A year of sales and their customers, on any of the three engines.
import { defineFilter, f } from 'lhs-brackets'
import type { Shop } from './small-shop.js'

/** `ROWS=100000` gives a quick run. */
export const SALES = Number(process.env.ROWS ?? 1_000_000)

export type SalesTables = {
  sales: {
    id: number
    channel: string
    quantity: number
    amount: string
    sold_at: Date
    customer_id: number | null
  }
  customers: { id: number; name: string; country: string }
}

export const salesModel = defineFilter({
  fields: {
    id: f.int(),
    channel: f.string(),
    quantity: f.int(),
    amount: f.decimal(),
    sold_at: f.datetime(),
    customer: f
      .one({ name: f.string(), country: f.string() }, { table: 'customers', from: 'customer_id', to: 'id' })
      .nullable(),
  },
  timeZone: 'Europe/London',
  select: { fields: ['id', 'channel', 'quantity', 'amount', 'sold_at', 'customer.name'] },
})

export const ALL_FIELDS = 'fields=id,channel,quantity,amount,sold_at,customer.name'

/** The time of sale `n`. The sales are spread over 2024, in no order. */
const SECONDS = `n * 15485863 % ${366 * 86_400}`
const SOLD_AT = {
  postgres: ['timestamptz', `timestamptz '2024-01-01Z' + ${SECONDS} * interval '1 second'`],
  mysql: ['datetime(3)', `timestamp '2024-01-01 00:00:00' + interval (${SECONDS}) second`],
  sqlite: ['text', `strftime('%Y-%m-%dT%H:%M:%fZ', 1704067200 + ${SECONDS}, 'unixepoch')`],
}

export async function fillSales({ dialect, execute }: Pick<Shop, 'dialect' | 'execute'>): Promise<void> {
  const [timeType, soldAt] = SOLD_AT[dialect]
  const label = (text: string, number: string) =>
    dialect === 'mysql' ? `concat('${text} ', ${number})` : `'${text} ' || (${number})`
  const statements = [
    'drop table if exists numbers',
    'drop table if exists customers',
    'drop table if exists sales',
    'create table numbers (i bigint primary key)',
    `insert into numbers values ${Array.from({ length: 1000 }, (_, i) => `(${i})`)}`,
    'create table customers (id integer primary key, name varchar(40) not null, country varchar(40) not null)',
    `insert into customers select i, ${label('Customer', 'i')}, ${label('Country', 'i % 50')} from numbers`,
    `create table sales (id integer primary key, channel varchar(40) not null, quantity integer not null,
      amount decimal(10, 2) not null, sold_at ${timeType} not null, customer_id integer)`,
    `insert into sales select n, ${label('Channel', 'n % 7')}, 1 + n % 9, n * 7919 % 100000 / 100.0, ${soldAt}, n * 31 % 1000
      from (select a.i * 1000 + b.i as n from numbers a, numbers b where a.i < ${SALES / 1000}) as series order by n`,
    { postgres: 'vacuum analyze', mysql: 'analyze table sales, customers', sqlite: 'analyze' }[dialect],
  ]
  for (const statement of statements) await execute(statement, [])
}

/** Prints a time beside the hand-written one. The command fails if their ratio is above `max`. */
export function reportRatio(title: string, ours: number, byHand: number, max = Infinity): void {
  const isMissed = ours > byHand * max
  if (isMissed) process.exitCode = 1
  const ratio = `${(ours / byHand).toFixed(2)}× of ${byHand.toFixed(byHand < 10 ? 3 : 0)} ms`
  console.log(`  ${title.padEnd(40)} ${ratio}${isMissed ? `   MISSED ${max}×` : ''}`)
}
