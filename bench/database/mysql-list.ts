// `list` on MySQL, beside hand-written SQL through Kysely. It starts MariaDB, or the server at MYSQL_PATH.
import { deepStrictEqual } from 'node:assert/strict'
import { CompiledQuery, Kysely, MysqlDialect } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import { list } from 'lhs-brackets/kysely'
import mysql from 'mysql2'
import { startMysql } from '../../scripts/mysql.js'
import { time } from './million.js'

/** The limit for the ratio to the fastest hand-written SQL. */
const MAX_RATIO = 2
/** How much longer than predicted a larger request may take, to allow for noise. */
const TOLERANCE = 1.5

/** Each book has 12 reviews, and each review has 6 comments. The last book has 100,000 more reviews. */
const SET_UP = `
  create database shop; use shop;
  create table digits (d int); insert into digits values (0), (1), (2), (3), (4), (5), (6), (7), (8), (9);
  create table numbers as select a.d + 10 * b.d + 100 * c.d + 1000 * d.d + 10000 * e.d as n
    from digits a, digits b, digits c, digits d, digits e;
  create table books (id int primary key);
  create table reviews (id int primary key, book_id int, stars int not null, key (book_id, stars desc, id));
  create table comments (id int primary key, review_id int, body varchar(40), key (review_id, id));
  insert into books select n from numbers where n <= 1000;
  insert into reviews select n, n div 12, n % 5 from numbers where n < 12000;
  insert into reviews select 12000 + n, 1000, n % 5 from numbers;
  insert into comments select n, n div 6, concat('Comment ', n) from numbers where n < 72000;
  analyze table books, reviews, comments`

const comments = f.many({ id: f.int(), body: f.string() }, { table: 'comments', from: 'id', to: 'review_id' })
const model = defineFilter({
  fields: {
    id: f.int(),
    reviews: f.many(
      { id: f.int(), stars: f.int(), comments },
      { table: 'reviews', from: 'id', to: 'book_id' },
    ),
  },
  paging: 'uncounted',
  pageSize: { max: 1000 },
  select: {
    fields: ['id', 'reviews.id', 'reviews.stars', 'reviews.comments.id', 'reviews.comments.body'],
    default: ['id'],
    lists: { reviews: { sort: '-stars,id', limit: 10 }, 'reviews.comments': { sort: 'id', limit: 5 } },
  },
})

type Database = Kysely<{
  books: { id: number }
  reviews: { id: number; book_id: number; stars: number }
  comments: { id: number; review_id: number; body: string }
}>
type Row = { id: number; parent?: number }

const REVIEWS = {
  table: 'reviews',
  columns: 'id, stars',
  link: 'book_id',
  order: 'stars desc, id',
  limit: 10,
}
const COMMENTS = { table: 'comments', columns: 'id, body', link: 'review_id', order: 'id', limit: 5 }
type WriteList = (relation: typeof REVIEWS, ids: number[]) => string

const withRowNumber: WriteList = ({ table, columns, link, order, limit }, ids) =>
  `select parent, ${columns} from (
    select ${link} as parent, ${columns}, row_number() over (partition by ${link} order by ${order}) as place
    from ${table} where ${link} in (${ids})
  ) as ranked where place <= ${limit} order by place`

const withLateral: WriteList = ({ table, columns, link, order, limit }, ids) =>
  `select parent, ${columns} from json_table('[${ids}]', '$[*]' columns (parent int path '$')) as parents,
    lateral (select ${columns} from ${table} where ${link} = parent order by ${link}, ${order} limit ${limit}) as best
  order by ${order}`

async function loadByHand(db: Database, write: WriteList, page: string, isNested: boolean): Promise<Row[]> {
  const run = async (text: string) => (await db.executeQuery<Row>(CompiledQuery.raw(text))).rows
  async function attach(parents: Row[], relation: typeof REVIEWS): Promise<Row[]> {
    const lists = new Map(parents.map(({ id }) => [id, [] as Row[]]))
    for (const { parent = 0, ...row } of await run(write(relation, [...lists.keys()])))
      lists.get(parent)?.push(row)
    for (const parent of parents) Object.assign(parent, { [relation.table]: lists.get(parent.id) })
    return [...lists.values()].flat()
  }
  const books = await run(`select id from books ${page}`)
  const reviews = await attach(books, REVIEWS)
  if (isNested) await attach(reviews, COMMENTS)
  return books
}

function report(line: string, isMet = true): void {
  console.log(`  ${line}${isMet ? '' : '   MISSED'}`)
  if (!isMet) process.exitCode = 1
}

/** Checks that all agree. Returns our time, and that of each hand-written statement. */
async function race(db: Database, writers: WriteList[], url: string, page: string): Promise<number[]> {
  const ours = async () => (await list(db.selectFrom('books'), model.parse(url))).data
  const byHand = writers.map((write) => () => loadByHand(db, write, page, url.includes('comments')))
  for (const load of byHand) deepStrictEqual(await load(), await ours())
  return time([ours, ...byHand])
}

async function raceNestedLists(db: Database, writers: WriteList[]): Promise<void> {
  console.log('\nlist, with 10 reviews for each book and 5 comments for each review')
  const times: number[] = []
  for (const size of [100, 1000]) {
    const url = `include=reviews,reviews.comments&pageSize=${size}`
    const [ours = 0, ...byHand] = await race(db, writers, url, `order by id limit ${size}`)
    const best = Math.min(...byHand)
    const line = `${size} books: ${ours.toFixed(1)} ms, ${(ours / best).toFixed(2)}× of ${best.toFixed(1)} ms`
    report(line, ours <= best * MAX_RATIO)
    times.push(ours)
  }
  const [small = 0, large = 0] = times
  report(`Ten times the books take ${(large / small).toFixed(1)}× the time`, large <= small * 10 * TOLERANCE)
}

async function raceCrowdedParent(db: Database, writers: WriteList[]): Promise<void> {
  console.log('\nlist, with 100,000 reviews for one of 20 books')
  const page = 'where id > 980 order by id limit 20'
  const [ours = 0, ...byHand] = await race(db, writers, 'include=reviews&id[gt]=980', page)
  const others = byHand.map((ms, index) => `${writers[index]?.name} ${ms.toFixed(1)} ms`)
  report(`${ours.toFixed(1)} ms. By hand: ${others.join(', ')}`)
}

/** A scoped page should take no longer than the page without the scope, plus the scope for one book. */
async function measureScopes(db: Database): Promise<void> {
  console.log('\nlist, with a scope on the reviews')
  const load = (ids: number, size: number) => {
    const scoped = model.scope({
      reviews: { id: { in: Array.from({ length: ids }, (_, index) => index * 4) } },
    })
    return () => list(db.selectFrom('books'), scoped.parse(`include=reviews&pageSize=${size}`))
  }
  for (const ids of [300, 3000]) {
    const unscoped = () => list(db.selectFrom('books'), model.parse('include=reviews&pageSize=1000'))
    const [page = 0, scope = 0, both = 0] = await time([unscoped, load(ids, 1), load(ids, 1000)])
    const parts = `${page.toFixed(1)} ms without the scope, and ${scope.toFixed(1)} ms for one book`
    report(`${ids} ids, 1000 books: ${both.toFixed(1)} ms. ${parts}`, both <= (page + scope) * TOLERANCE)
  }
}

export async function raceMysqlList(): Promise<void> {
  const server = await startMysql(process.env.MYSQL_PATH)
  const pool = mysql.createPool({ uri: server.url, connectionLimit: 1, multipleStatements: true })
  const db: Database = new Kysely({ dialect: new MysqlDialect({ pool }) })
  try {
    await pool.promise().query(SET_UP)
    const { rows } = await db.executeQuery<{ version: string }>(
      CompiledQuery.raw('select version() as version'),
    )
    const version = rows[0]?.version ?? ''
    console.log(`\nMySQL ${version}`)
    const writers = version.includes('MariaDB') ? [withRowNumber] : [withRowNumber, withLateral]
    await raceNestedLists(db, writers)
    await measureScopes(db)
    await raceCrowdedParent(db, writers)
  } finally {
    await db.destroy()
    await server.stop()
  }
}
