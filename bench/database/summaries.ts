// `summarize`, from the URL to the result, beside hand-written SQL and a hand-written loop.
import { deepStrictEqual } from 'node:assert/strict'
import * as memory from 'lhs-brackets/memory'
import * as plainSql from 'lhs-brackets/sql'
import { timeBriefly } from './million.js'
import { fillSales, reportRatio, SALES, salesModel } from './sales.js'
import { openMysqlShop, openPostgresShop, openSqliteShop, type Shop } from './small-shop.js'

const model = salesModel.summary({
  groupBy: ['channel', 'customer.country', 'sold_at'],
  measures: { revenue: { sum: 'amount' }, units: { sum: 'quantity' } },
})

const DAYS = 'sold_at=2024&groupBy=sold_at:day'
const SUMMER = ['2024-03-31 01:00:00', '2024-10-27 01:00:00'] as const

/** The key, the count and the sum of each group, and then of the total. */
type Table = [key: unknown, count: number, sum: number][]

function toTable({ groups, total }: { groups: readonly { key: object }[]; total: object }): Table {
  return [...groups, { key: { total: null }, ...total }].map(({ key, ...measures }) => {
    const [count, sum] = Object.values(measures)
    return [Object.values(key)[0], Number(count), Number(sum)]
  })
}

/** Adding up the groups is faster than `rollup`, which Postgres does not run in parallel. */
function withTotal(groups: Table): Table {
  const count = groups.reduce((total, group) => total + group[1], 0)
  const cents = groups.reduce((total, group) => total + Math.round(group[2] * 100), 0)
  return [...groups, [null, count, cents / 100]]
}

interface Case {
  readonly title: string
  readonly url: string
  readonly byHand: string
  readonly maxRatio?: number
}

const groupSales = (key: string, sum: string, rest = '') =>
  `select ${key} as label, count(*) as n, sum(${sum}) as total from sales ${rest} group by 1 order by 1`

/** MySQL needs its zone tables to convert a time, and SQLite has none. So their SQL knows when summer is. */
const CASES: Record<Shop['dialect'], Case[]> = {
  postgres: [
    {
      title: 'A sum by one column',
      url: 'groupBy=channel&measures=revenue',
      byHand: groupSales('channel', 'amount'),
      maxRatio: 1.1,
    },
    {
      title: "A sum by a to-one's column",
      url: 'groupBy=customer.country&measures=revenue',
      byHand: groupSales('country', 'amount', 'left join customers on customers.id = customer_id'),
      maxRatio: 1.1,
    },
    {
      title: 'The days of a year',
      url: `${DAYS}&measures=revenue`,
      byHand: `select to_char(label, 'YYYY-MM-DD') as label, n, total
          from (${groupSales("date_trunc('day', sold_at at time zone 'Europe/London')", 'amount', "where sold_at >= '2024-01-01Z' and sold_at < '2025-01-01Z'")}) as days order by 1`,
      maxRatio: 1.2,
    },
  ],
  mysql: [
    {
      title: 'The days of a year',
      url: `${DAYS}&measures=revenue`,
      byHand: `select cast(label as char) as label, n, total from (${groupSales(
        `date(sold_at + interval (sold_at >= '${SUMMER[0]}' and sold_at < '${SUMMER[1]}') hour)`,
        'amount',
        "where sold_at >= '2024-01-01' and sold_at < '2025-01-01'",
      )}) as days order by 1`,
    },
  ],
  // SQLite adds decimals as doubles, so it sums an int.
  sqlite: [
    {
      title: 'The days of a year',
      url: `${DAYS}&measures=units`,
      byHand: groupSales(
        `case when sold_at >= '${SUMMER[0].replace(' ', 'T')}' and sold_at < '${SUMMER[1].replace(' ', 'T')}'
            then date(sold_at, '+1 hour') else substr(sold_at, 1, 10) end`,
        'quantity',
        "where sold_at >= '2024-01-01' and sold_at < '2025-01-01'",
      ),
    },
  ],
}

async function race(title: string, ours: () => unknown, byHand: () => unknown, max?: number): Promise<void> {
  deepStrictEqual(await ours(), await byHand())
  const [time = 0, handTime = 0] = await timeBriefly([async () => ours(), async () => byHand()])
  reportRatio(title, time, handTime, max)
}

async function raceInDatabase(shop: Shop): Promise<void> {
  const { dialect, execute } = shop
  await fillSales(shop)
  console.log(`\nSummaries of ${SALES} rows, ${shop.name}`)
  for (const { title, url, byHand, maxRatio } of CASES[dialect])
    await race(
      title,
      async () => toTable(await plainSql.summarize({ dialect, execute, table: 'sales' }, model.parse(url))),
      async () =>
        withTotal((await execute(byHand)).map(({ label, n, total }) => [label, Number(n), Number(total)])),
      maxRatio,
    )
}

async function raceInMemory(): Promise<void> {
  const [HOUR, DAY, START] = [3_600_000, 86_400_000, Date.UTC(2024, 0, 1)]
  const sales = Array.from({ length: 200_000 }, (_, id) => ({
    id,
    channel: `Channel ${id % 7}`,
    quantity: 1 + (id % 9),
    amount: (((id * 7919) % 100_000) / 100).toFixed(2),
    sold_at: new Date(START + ((id * 15_485_863_000) % (366 * DAY))),
    customer: null,
  }))
  const midnights = Array.from({ length: 367 }, (_, day) => START + day * DAY)
  const [spring, autumn] = SUMMER.map((time) => Date.parse(`${time}Z`)) as [number, number]
  const edges = midnights.map((time) => (time > spring && time < autumn ? time - HOUR : time))
  const labels = midnights.slice(0, -1).map((time) => new Date(time).toISOString().slice(0, 10))

  function loop(isDecimal: boolean): Table {
    const counts = new Float64Array(labels.length)
    const sums = new Float64Array(labels.length)
    for (const sale of sales) {
      const time = sale.sold_at.getTime()
      if (time < START || time >= (edges[labels.length] as number)) continue
      let day = 0
      for (let after = labels.length; after - day > 1; ) {
        const middle = (day + after) >> 1
        if (time < (edges[middle] as number)) after = middle
        else day = middle
      }
      counts[day] = (counts[day] as number) + 1
      sums[day] = (sums[day] as number) + (isDecimal ? Math.round(Number(sale.amount) * 100) : sale.quantity)
    }
    const scale = isDecimal ? 100 : 1
    return withTotal(
      labels.map((label, day) => [label, counts[day] as number, (sums[day] as number) / scale]),
    )
  }

  console.log(`\nSummaries of ${sales.length} rows in memory`)
  for (const measure of ['units', 'revenue'])
    await race(
      `The days of a year, summing ${measure === 'units' ? 'an int' : 'a decimal'}`,
      () => toTable(memory.summarize(sales, model.parse(`${DAYS}&measures=${measure}`))),
      () => loop(measure === 'revenue'),
      3,
    )
}

export async function raceSummaries(serverUrl: string): Promise<void> {
  await raceInMemory()
  for (const open of [openPostgresShop, openMysqlShop, openSqliteShop]) {
    const shop = await open(serverUrl)
    try {
      await raceInDatabase(shop)
    } finally {
      await shop.close()
    }
  }
}
