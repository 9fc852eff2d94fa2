// Requests on a formula with an expression index, beside the same requests on a stored column with an index.
import { deepStrictEqual, ok } from 'node:assert/strict'
import { integer, pgTable } from 'drizzle-orm/pg-core'
import { defineFilter, type Field, type FilterRequest, f } from 'lhs-brackets'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import * as plainSql from 'lhs-brackets/sql'
import { db, orm, pool, time, toSource } from './million.js'

const MAX_RATIO = 1.1
const DEPTH = 300_000

const SET_UP = `
  create table lines (id integer primary key, cents integer not null, quantity integer not null,
    total integer not null generated always as (cents * quantity) stored);
  insert into lines select n, n::bigint * 7919 % 100000, 1 + n % 9 from generate_series(1, 1000000) n;
  create index lines_stored on lines (total, id);
  create index lines_formula on lines ((cents * quantity), id)`

const define = (total: Field<'int', number>) =>
  defineFilter({
    fields: { id: f.int(), total },
    sortable: ['total'],
    paging: 'cursor',
    pageSize: { max: Infinity },
  })

/** Each model, by the name of the index that must serve it. */
const MODELS = {
  lines_stored: define(f.int()),
  lines_formula: define(f.int().formula((table) => `${table}.cents * ${table}.quantity`)),
}

type Load = (req: FilterRequest) => Promise<{ data: unknown[]; nextCursor?: string | null }>

const lines = pgTable('lines', { id: integer(), total: integer() })
const inKysely = db.withTables<{ lines: { id: number } }>().selectFrom('lines').select('id')
const inDrizzle = orm.select({ id: lines.id }).from(lines)
const source = toSource('lines')
const ADAPTERS: Record<string, Load> = {
  Kysely: (req) => kysely.paginate(inKysely, req),
  Drizzle: (req) => drizzle.paginate(inDrizzle, req),
  'plain SQL': (req) => plainSql.paginate(source, req),
}

/** A URL, and how many rows its cursor skips. */
const CASES = [
  ['total=5040', 0],
  ['total[between]=5000,6000&sort=total', 0],
  ['sort=total', DEPTH],
] as const

async function assertUsesIndex(req: FilterRequest, index: string): Promise<void> {
  async function execute(text: string, values: unknown[]) {
    const plan = JSON.stringify(await source.execute(`explain ${text}`, values))
    ok(plan.includes(index), `${index} does not serve ${text}`)
    return source.execute(text, values)
  }
  await plainSql.paginate({ ...source, execute }, req)
}

export async function raceFormulas(): Promise<void> {
  await pool.query(SET_UP)
  await pool.query('vacuum analyze lines')
  for (const [start, depth] of CASES) {
    console.log(`\n${start}${depth > 0 ? ', by a deep cursor' : ''}`)
    const parsers: (() => FilterRequest)[] = []
    for (const [index, model] of Object.entries(MODELS)) {
      const skipped =
        depth > 0 && (await kysely.paginate(inKysely, model.parse(`${start}&limit=${depth}`) as never))
      const url = skipped ? `${start}&cursor=${(skipped as { nextCursor?: string }).nextCursor}` : start
      const parse = () => model.parse(url) as object as FilterRequest
      await assertUsesIndex(parse(), index)
      parsers.push(parse)
    }
    for (const [adapter, load] of Object.entries(ADAPTERS)) {
      const tasks = parsers.map((parse) => () => load(parse()))
      const [stored, computed] = await Promise.all(tasks.map((task) => task()))
      ok(stored?.data.length)
      deepStrictEqual(computed?.data, stored.data)
      const [storedTime = 0, formulaTime = 0] = await time(tasks)
      const ratio = formulaTime / storedTime
      if (ratio > MAX_RATIO) process.exitCode = 1
      console.log(`  ${adapter.padEnd(9)}  ${ratio.toFixed(2)}× of ${storedTime.toFixed(2)} ms`)
    }
  }
}
