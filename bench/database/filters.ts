// Which index each filter uses, and its time beside hand-written SQL.
import { deepStrictEqual } from 'node:assert/strict'
import { toDrizzleOrderBy, toDrizzleWhere } from 'lhs-brackets/drizzle'
import { applyFilters, applySort } from 'lhs-brackets/kysely'
import { toPrismaArgs, toPrismaWhere } from 'lhs-brackets/prisma'
import { books, booksTable, compiler, selectBooks } from '../workload.js'
import { pool, prisma, time } from './million.js'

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

let onStatement: ((statement: Statement) => void) | undefined
prisma.$on('query', ({ query, params }) => onStatement?.({ text: query, values: JSON.parse(params) }))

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

export async function indexesOf({ text, values }: Statement): Promise<string> {
  const plan = JSON.stringify((await pool.query(`explain (format json) ${text}`, values)).rows)
  const scans = plan.matchAll(/"Index Name":"(\w+)"|"Seq Scan".*?"Relation Name":"(\w+)"/g)
  return Array.from(scans, ([, index, table]) => index ?? `all of ${table}`).join(', ')
}

export async function raceFilters(): Promise<void> {
  for (const [name, [url, ...byHand]] of Object.entries(CASES)) {
    const ours = [throughKysely(url), throughDrizzle(url), await throughPrisma(url)]
    const statements = [...ours, ...byHand.map(parameterize)]
    const found: number[][] = []
    for (const { text, values } of statements)
      found.push((await pool.query(text, values)).rows.map(({ id }) => id).sort())
    for (const ids of found) deepStrictEqual(ids, found[0])

    const times = await time(
      statements.map(
        ({ text, values }) =>
          () =>
            pool.query(text, values),
      ),
    )
    const best = Math.min(...times.slice(ours.length))
    console.log(`\n${name}: ${url} (${found[0]?.length} rows; by hand ${best.toFixed(2)} ms)`)
    for (const [at, statement] of ours.entries()) {
      const indexes = await indexesOf(statement)
      if (indexes.includes('all of books')) process.exitCode = 1
      console.log(
        `  ${['Kysely ', 'Drizzle', 'Prisma '][at]}  ${((times[at] ?? 0) / best).toFixed(2)}×  ${indexes}`,
      )
    }
  }
  onStatement = undefined
}
