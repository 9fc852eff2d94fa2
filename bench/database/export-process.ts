// `listAll` and `toCsv`, beside a hand-written keyset loop that writes the same CSV. Both go through Kysely.
import { strictEqual } from 'node:assert/strict'
import { createHash } from 'node:crypto'
import { Kysely, PostgresDialect } from 'kysely'
import { toCsv } from 'lhs-brackets/csv'
import { listAll } from 'lhs-brackets/kysely'
import pg from 'pg'
import { ALL_FIELDS, reportRatio, SALES, type SalesTables, salesModel } from './sales.js'

const MAX_RATIO = 1.5
/** How much more time for each row, or more memory, the larger export may take, to allow for noise. */
const TOLERANCE = 1.25

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, max: 1, options: '-c timezone=UTC' })
const db = new Kysely<SalesTables>({ dialect: new PostgresDialect({ pool }) })

type Export = (rows: number) => AsyncIterable<Uint8Array>

async function* exportWithLibrary(rows: number): AsyncIterable<Uint8Array> {
  const filter = salesModel.parse(`${ALL_FIELDS}&id[lt]=${rows}`)
  yield* toCsv(filter, await listAll(db.selectFrom('sales'), filter, { max: SALES }))
}

function toCell(text: string): string {
  const safe = /^[=+\-@\t\r]/.test(text) ? `'${text}` : text
  return /[",\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe
}

async function* exportByHand(rows: number): AsyncIterable<Uint8Array> {
  yield Buffer.from('id,channel,quantity,amount,sold_at,customer.name\r\n')
  for (let last = -1; ; ) {
    const batch = await db
      .selectFrom('sales')
      .leftJoin('customers', 'customers.id', 'customer_id')
      .select(['sales.id', 'channel', 'quantity', 'amount', 'sold_at', 'name'])
      .where('sales.id', '<', rows)
      .where('sales.id', '>', last)
      .orderBy('sales.id')
      .limit(1000)
      .execute()
    if (batch.length === 0) return
    let chunk = ''
    for (const { id, channel, quantity, amount, sold_at, name } of batch) {
      chunk += `${id},${toCell(channel)},${quantity},${Number(amount)},${sold_at.toISOString()},${toCell(name ?? '')}\r\n`
      last = id
    }
    yield Buffer.from(chunk)
  }
}

async function measureTime(run: Export, rows: number): Promise<{ ms: number; digest: string }> {
  const hash = createHash('sha1')
  const start = performance.now()
  for await (const chunk of run(rows)) hash.update(chunk)
  return { ms: performance.now() - start, digest: hash.digest('hex') }
}

/** The most megabytes that survive a garbage collection, which runs after each megabyte of CSV. */
async function measureHeap(rows: number): Promise<number> {
  let [peak, unmeasured] = [0, Infinity]
  for await (const chunk of exportWithLibrary(rows)) {
    unmeasured += chunk.length
    if (unmeasured < 1e6) continue
    unmeasured = 0
    ;(gc as NodeJS.GCFunction)()
    peak = Math.max(peak, process.memoryUsage().heapUsed / 1e6)
  }
  return peak
}

async function race(rows: number, rounds: number, maxRatio?: number): Promise<{ ms: number; heap: number }> {
  let [ms, handMs] = [Infinity, Infinity]
  for (let round = 0; round < rounds; round++) {
    const ours = await measureTime(exportWithLibrary, rows)
    const byHand = await measureTime(exportByHand, rows)
    strictEqual(ours.digest, byHand.digest, 'The two files differ')
    ms = Math.min(ms, ours.ms)
    handMs = Math.min(handMs, byHand.ms)
  }
  const heap = await measureHeap(rows)
  reportRatio(`${rows} rows, with ${heap.toFixed(1)} MB in use`, ms, handMs, maxRatio)
  return { ms, heap }
}

console.log('\nA CSV export with a to-one, through Kysely')
const small = await race(SALES / 10, 3)
const large = await race(SALES, 1, MAX_RATIO)
const [time, memory] = [large.ms / small.ms, large.heap / small.heap]
const isMissed = time > 10 * TOLERANCE || memory > TOLERANCE
if (isMissed) process.exitCode = 1
console.log(
  `  Ten times the rows take ${time.toFixed(1)}× the time and ${memory.toFixed(2)}× the memory${isMissed ? '   MISSED' : ''}`,
)
await db.destroy()
