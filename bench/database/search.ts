// A page of full-text results, from the URL to the rows, beside hand-written SQL on the bare driver.
import { deepStrictEqual } from 'node:assert/strict'
import { count, desc, sql } from 'drizzle-orm'
import { customType, integer, pgTable, text } from 'drizzle-orm/pg-core'
import { defineFilter, f } from 'lhs-brackets'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import * as plainSql from 'lhs-brackets/sql'
import { db, orm, pool, time, toSource } from './million.js'

const MAX_RATIO = 1.2
const ROWS = 1_000_000

const EXPRESSION = "to_tsvector('simple', coalesce(title, ''))"

// Each title has one of 101 colours, one of 211 animals and one of 997 places. The table is unlogged, and has
// no primary key until it is full, so that it loads quickly.
const SET_UP = `
  set maintenance_work_mem = '256MB';
  create unlogged table articles (id integer, title text not null, words tsvector generated always as (${EXPRESSION}) stored);
  insert into articles select n, 'colour' || n % 101 || ' animal' || n % 211 || ' place' || n % 997 from generate_series(1, ${ROWS}) n;
  alter table articles add primary key (id);
  create index on articles using gin (words);
  create index on articles using gin (${EXPRESSION});
  reset maintenance_work_mem`

const articles = pgTable('articles', {
  id: integer('id').primaryKey(),
  title: text('title').notNull(),
  words: customType({ dataType: () => 'tsvector' })('words'),
})

const defineArticles = (column: { column?: string }) =>
  defineFilter({
    fields: { id: f.int(), title: f.string() },
    searchable: ['title'],
    sortable: ['relevance'],
    search: { mode: 'fullText', ...column },
  })

/** A model, and the vector that a person would search. */
const INDEXES = {
  'a stored column': [defineArticles({ column: 'words' }), 'words'],
  'an expression': [defineArticles({}), EXPRESSION],
} as const

/** What the client types, and the same as a `tsquery`. */
const SEARCHES = {
  animal7: 'animal7',
  'colour3 animal7': 'colour3 & animal7',
  'place99* -colour3': 'place99:* & !colour3',
}

export async function raceSearch(): Promise<void> {
  await pool.query(SET_UP)
  await pool.query('vacuum analyze articles')
  const kyselyQuery = db
    .withTables<{ articles: { id: number; title: string } }>()
    .selectFrom('articles')
    .select(['id', 'title'])
  const drizzleQuery = orm.select({ id: articles.id, title: articles.title }).from(articles)
  const source = toSource('articles')

  for (const [indexName, [model, vector]] of Object.entries(INDEXES)) {
    console.log(`\nfull text, on ${indexName}`)
    for (const [search, tsquery] of Object.entries(SEARCHES)) {
      for (const isRanked of [false, true]) {
        const url = `q=${search}${isRanked ? '&sort=relevance' : ''}`
        await racePage(url, {
          byHand: () => loadByHand(vector, tsquery, isRanked),
          byHandInDrizzle: () => loadByHandInDrizzle(vector, tsquery, isRanked),
          Kysely: () => kysely.paginate(kyselyQuery, model.parse(url)),
          Drizzle: () => drizzle.paginate(drizzleQuery, model.parse(url)),
          'plain SQL': () => plainSql.paginate(source, model.parse(url)),
        })
      }
    }
  }
}

async function loadByHand(vector: string, tsquery: string, isRanked: boolean) {
  const matches = `from articles where ${vector} @@ to_tsquery('simple', $1)`
  const order = isRanked ? `ts_rank(${vector}, to_tsquery('simple', $1)) desc, id` : 'id'
  const page = await pool.query(`select id, title ${matches} order by ${order} limit 20`, [tsquery])
  const counted = await pool.query(`select count(*) ${matches}`, [tsquery])
  return { data: page.rows, total: Number(counted.rows[0].count) }
}

async function loadByHandInDrizzle(vector: string, tsquery: string, isRanked: boolean) {
  const [words, query] = [sql.raw(vector), sql`to_tsquery('simple', ${tsquery})`]
  const matches = sql`${words} @@ ${query}`
  const order = isRanked ? [desc(sql`ts_rank(${words}, ${query})`), articles.id] : [articles.id]
  const columns = { id: articles.id, title: articles.title }
  const data = await orm
    .select(columns)
    .from(articles)
    .where(matches)
    .orderBy(...order)
    .limit(20)
  const [counted] = await orm.select({ total: count() }).from(articles).where(matches)
  return { data, total: counted?.total ?? 0 }
}

type LoadPage = () => Promise<{ data: { id: number; title: string }[]; total: number }>

type Lane = 'byHand' | 'byHandInDrizzle' | 'Kysely' | 'Drizzle' | 'plain SQL'

async function racePage(url: string, lanes: Record<Lane, LoadPage>): Promise<void> {
  const expected = await lanes.byHand()
  for (const load of Object.values(lanes)) {
    const { data, total } = await load()
    // Plain SQL also returns the stored vector.
    deepStrictEqual({ data: data.map(({ id, title }) => ({ id, title })), total }, expected)
  }
  const times = await time(Object.values(lanes))
  const getTime = (lane: Lane) => times[Object.keys(lanes).indexOf(lane)] ?? 0
  const compare = (lane: Lane, baseline: Lane = 'byHand') => getTime(lane) / getTime(baseline)

  // Drizzle's own builder uses most of the margin on a quick search, so its limit is against that builder.
  const limited = [compare('Kysely'), compare('plain SQL'), compare('Drizzle', 'byHandInDrizzle')]
  if (limited.some((ratio) => ratio > MAX_RATIO)) process.exitCode = 1
  const results = (['Kysely', 'plain SQL', 'Drizzle'] as const).map(
    (lane) => `${lane} ${compare(lane).toFixed(2)}×`,
  )
  console.log(`  ${url} (${expected.total} rows, by hand ${getTime('byHand').toFixed(2)} ms)`)
  console.log(`    ${results.join('   ')} (${limited[2]?.toFixed(2)}× hand-written Drizzle)`)
}
