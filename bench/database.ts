// On a million rows in Postgres: which index each filter uses, and its time beside hand-written SQL.
import { deepStrictEqual } from 'node:assert/strict'
import { PrismaPg } from '@prisma/adapter-pg'
import { toDrizzleOrderBy, toDrizzleWhere } from 'lhs-brackets/drizzle'
import { applyFilters, applySort } from 'lhs-brackets/kysely'
import { toPrismaArgs, toPrismaWhere } from 'lhs-brackets/prisma'
import pg from 'pg'
import { PrismaClient } from '../prisma/generated/client.js'
import { startEmbeddedPostgres } from '../scripts/embedded-postgres.js'
import { createScratchDatabase } from '../scripts/scratch-database.js'
import { median } from './race.js'
import { books, booksTable, compiler, selectBooks } from './workload.js'

const SET_UP = `
  create extension pg_trgm;
  insert into authors select n, 'Author ' || n from generate_series(1, 10000) n;
  insert into books (id, title, status, price, release_date, created_at, author_id)
    select n, initcap(substr(md5(n::text), 1, 9) || ' ' || substr(md5(n::text), 10, 9)), 'published',
      nullif(n::bigint * 7919 % 100000, 5) / 100.0, date '2000-01-01' + (n::bigint * 104729 % 9000)::int,
      timestamptz '2020-01-01Z' + (n::bigint * 15485863 % 1000000) * interval '150 seconds', 1 + n % 10000
    from generate_series(1, 1000000) n;
  insert into reviews select n, 1 + n::bigint * 7 % 1000000, n % 6, true from generate_series(1, 500000) n;
  create index books_price on books (price, id);
  create index books_release_date on books (release_date);
  create index books_created_at on books (created_at);
  create index books_title on books (title text_pattern_ops);
  create index books_title_trigrams on books using gin (title gin_trgm_ops);
  create index authors_name on authors (name)`

const where = (condition: string) => `select id, title from books where ${condition}`

/** A URL, and the ways that a person might write it. The fastest of them is the measure. */
const CASES: Record<string, [url: string, ...byHand: string[]]> = {
  equality: ['authorId=77', where('author_id = 77')],
  list: ['authorId[in]=7,77,777', where('author_id in (7, 77, 777)'), where("author_id = any('{7,77,777}')")],
  range: ['price[between]=10,10.5', where('price between 10 and 10.5')],
  'date range': [
    'releaseDate[gte]=2021-01-01&releaseDate[lt]=2021-01-05',
    where("release_date >= '2021-01-01' and release_date < '2021-01-05'"),
  ],
  'whole day': ['createdAt=2022-03-04', where("created_at >= '2022-03-04Z' and created_at < '2022-03-05Z'")],
  startsWith: ['title[startsWith]=Abc', where("title like 'Abc%'")],
  icontains: ['title[icontains]=BEEF', where("title ilike '%beef%'")],
  negation: [
    'authorId=77&title[ne]=x&status[nin]=draft,archived',
    where("author_id = 77 and title <> 'x' and status not in ('draft', 'archived')"),
  ],
  'to-one': [
    'author.name=Author 77',
    "select books.id, title from books join authors on authors.id = author_id where name = 'Author 77'",
    where("author_id in (select id from authors where name = 'Author 77')"),
  ],
  'negated to-one': [
    'price[between]=10,10.5&author.name[ne]=Author 77',
    "select books.id, title from books left join authors on authors.id = author_id where price between 10 and 10.5 and name is distinct from 'Author 77'",
    where(
      "price between 10 and 10.5 and not exists (select from authors where id = author_id and name = 'Author 77')",
    ),
  ],
  'to-many': [
    'authorId=78&reviews.stars[gte]=4',
    where('author_id = 78 and exists (select from reviews where book_id = books.id and stars >= 4)'),
    'select distinct books.id, title from books join reviews on book_id = books.id where author_id = 78 and stars >= 4',
  ],
  'sorted first page': ['sort=price', 'select id, title from books order by price, id limit 20'],
  'the same, downward': [
    'sort=-createdAt',
    'select id, title from books order by created_at desc, id limit 20',
  ],
}

interface Statement {
  readonly text: string
  readonly values: unknown[]
}

const server = await startEmbeddedPostgres()
const pool = new pg.Pool({
  connectionString: (await createScratchDatabase(server.url)).url,
  max: 1,
  options: '-c timezone=UTC',
})
const prisma = new PrismaClient({ adapter: new PrismaPg(pool), log: [{ level: 'query', emit: 'event' }] })

let onStatement: (statement: Statement) => void
prisma.$on('query', ({ query, params }) => onStatement({ text: query, values: JSON.parse(params) }))

function throughKysely(url: string): Statement {
  const req = books.parse(url)
  const filtered = applyFilters(compiler.selectFrom('books').select(['id', 'title']), req)
  const { sql, parameters } = (
    url.startsWith('sort') ? applySort(filtered, req).limit(req.limit) : filtered
  ).compile()
  return { text: sql, values: [...parameters] }
}

function throughDrizzle(url: string): Statement {
  const req = books.parse(url)
  const query = url.startsWith('sort')
    ? selectBooks()
        .orderBy(...toDrizzleOrderBy(booksTable, req))
        .limit(req.limit)
    : selectBooks().where(toDrizzleWhere(booksTable, req))
  const { sql, params } = query.toSQL()
  return { text: sql, values: params }
}

/** The statement that Prisma sends, so that what is timed is the database and not the client. */
async function throughPrisma(url: string): Promise<Statement> {
  const req = books.parse(url)
  const logged = new Promise<Statement>((resolve) => {
    onStatement = resolve
  })
  const args = url.startsWith('sort') ? toPrismaArgs(req) : { where: toPrismaWhere(req) }
  await prisma.book.findMany({ ...args, select: { id: true, title: true } })
  return logged
}

/** By hand, values are parameters too. */
function parameterize(sql: string): Statement {
  const values: string[] = []
  const text = sql.replace(/'([^']*)'|\b\d[\d.]*/g, (literal, quoted) => `$${values.push(quoted ?? literal)}`)
  return { text, values }
}

async function indexesOf({ text, values }: Statement): Promise<string> {
  const plan = JSON.stringify((await pool.query(`explain (format json) ${text}`, values)).rows)
  if (plan.includes('Seq Scan')) process.exitCode = 1
  return plan.includes('Seq Scan')
    ? 'SEQUENTIAL SCAN'
    : Array.from(plan.matchAll(/"Index Name":"(\w+)"/g), ([, name]) => name).join(', ')
}

async function time(statements: readonly Statement[]): Promise<number[]> {
  const lanes = statements.map((statement) => ({ statement, times: [] as number[] }))
  for (let round = 0; round < 300; round++) {
    for (const { statement, times } of [
      ...lanes.slice(round % lanes.length),
      ...lanes.slice(0, round % lanes.length),
    ]) {
      const start = performance.now()
      await pool.query(statement.text, statement.values)
      times.push(performance.now() - start)
    }
  }
  return lanes.map(({ times }) => median(times))
}

try {
  await pool.query(SET_UP)
  await pool.query('vacuum analyze')
  console.log((await pool.query('select version()')).rows[0].version)
  for (const [name, [url, ...byHand]] of Object.entries(CASES)) {
    const ours = [throughKysely(url), throughDrizzle(url), await throughPrisma(url)]
    const statements = [...ours, ...byHand.map(parameterize)]
    const found: number[][] = []
    for (const { text, values } of statements)
      found.push((await pool.query(text, values)).rows.map(({ id }) => id).sort())
    for (const ids of found) deepStrictEqual(ids, found[0])

    const times = await time(statements)
    const best = Math.min(...times.slice(ours.length))
    console.log(`\n${name}: ${url} (${found[0]?.length} rows; by hand ${best.toFixed(2)} ms)`)
    for (const [index, statement] of ours.entries()) {
      console.log(
        `  ${['Kysely ', 'Drizzle', 'Prisma '][index]}  ${((times[index] ?? 0) / best).toFixed(2)}×  ${await indexesOf(statement)}`,
      )
    }
  }
} finally {
  await pool.end()
  await server.stop()
}
