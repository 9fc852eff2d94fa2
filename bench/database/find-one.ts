// `findOne`, from the URL to the row, beside the hand-written Kysely query.
import { deepStrictEqual } from 'node:assert/strict'
import { findOne } from 'lhs-brackets/kysely'
import { db, time, toSource } from './million.js'
import { ALL_FIELDS, fillSales, reportRatio, SALES, type SalesTables, salesModel } from './sales.js'

const MAX_RATIO = 1.3

const shop = db.withTables<SalesTables>()
const selectSale = (id: number) =>
  shop
    .selectFrom('sales')
    .select(['sales.id', 'channel', 'quantity', 'amount', 'sold_at'])
    .where('sales.id', '=', id)

/** The JSON form of a decimal has no trailing zeros. */
const toJson = <Sale extends { amount: string; sold_at: Date }>(sale: Sale) => ({
  ...sale,
  amount: String(Number(sale.amount)),
  sold_at: sale.sold_at.toISOString(),
})

const CASES = [
  {
    title: 'Five columns',
    url: 'fields=id,channel,quantity,amount,sold_at',
    byHand: async (id: number) => toJson(await selectSale(id).executeTakeFirstOrThrow()),
  },
  {
    title: "The same, and a to-one's column",
    url: ALL_FIELDS,
    async byHand(id: number) {
      const { name, ...sale } = await selectSale(id)
        .leftJoin('customers', 'customers.id', 'customer_id')
        .select('name')
        .executeTakeFirstOrThrow()
      return Object.assign(toJson(sale), { customer: name === null ? null : { name } })
    },
  },
]

export async function raceFindOne(): Promise<void> {
  await fillSales(toSource('sales'))
  console.log(`\nfindOne among ${SALES} rows, through Kysely`)
  for (const { title, url, byHand } of CASES) {
    const ours = (id: number) => findOne(shop.selectFrom('sales'), salesModel.parse(url), String(id))
    for (let id = 0; id < 100; id++) deepStrictEqual(await ours(id), await byHand(id))
    let calls = 0
    const nextId = () => (calls++ * 7919) % SALES
    const [ourTime = 0, handTime = 0] = await time([() => ours(nextId()), () => byHand(nextId())])
    reportRatio(title, ourTime, handTime, MAX_RATIO)
  }
}
