import aqp from 'api-query-params'
import { and, eq, gte, inArray, like, lt } from 'drizzle-orm'
import { defineFilter, type FilterRequest, f } from 'lhs-brackets'
import { toDrizzleWhere } from 'lhs-brackets/drizzle'
import { dataTables } from 'lhs-brackets/grids'
import { applyFilters } from 'lhs-brackets/kysely'
import { toPrismaWhere } from 'lhs-brackets/prisma'
import qs from 'qs'
import { z } from 'zod'
import { importRevision } from './baseline.js'
import { contender, race } from './race.js'
import {
  below,
  books,
  booksTable,
  compiler,
  defineBooks,
  OTHER_FILTERS,
  pick,
  randomDay,
  received,
  STATUSES,
  selectBooks,
  WORDS,
} from './workload.js'

const cases = Array.from({ length: 20_000 }, () => {
  const [day, price, word, status] = [
    randomDay(),
    `${1 + below(99)}.${1 + below(9)}`,
    pick(WORDS) + below(1000),
    pick(STATUSES),
  ]
  const ids = [below(300), 300 + below(300), 600 + below(300)]
  const url = `releaseDate[gte]=${day}&authorId[in]=${ids}&price[lt]=${price}&title[contains]=${word}&status=${status}`
  return {
    ...{ day, ids, price, word, status },
    url: received(url),
    encodedUrl: received(String(new URLSearchParams(url))),
    aliasUrl: received(`from=${day}&authors=${ids}&under=${price}&named=${word}&state=${status}`),
    aqpUrl: received(`releaseDate>=${day}&authorId=${ids}&price<${price}&title=/${word}/&status=${status}`),
  }
})

type Case = (typeof cases)[number]
type Bracketed = Record<string, Record<string, unknown>>

const schema = z.object({
  releaseDate: z.object({ gte: z.iso.date() }),
  authorId: z.object({
    in: z
      .string()
      .transform((list) => list.split(',').map(Number))
      .pipe(z.array(z.int())),
  }),
  price: z.object({ lt: z.string().regex(/^\d+(\.\d+)?$/) }),
  title: z.object({ contains: z.string() }),
  status: z.enum(STATUSES),
})

const valuesIn = ({ where }: FilterRequest) =>
  where.nodes.map((node) => ('value' in node ? node.value : '')).join()
const leavesIn = (parsed: object) =>
  Object.values(parsed)
    .map((value) => (typeof value === 'object' ? Object.values(value) : value))
    .join()

export function raceRequests(): void {
  for (const [key, title] of [
    ['url', 'Whole typed parse'],
    ['encodedUrl', 'Whole typed parse, brackets and commas escaped'],
  ] as const) {
    race<Case>({
      title,
      inputs: cases,
      contenders: {
        'lhs-brackets': contender((input) => books.parse(input[key]), valuesIn),
        'URLSearchParams, split only': contender(
          (input) => [...new URLSearchParams(input[key])],
          (pairs) => pairs.map(([, value]) => value).join(),
        ),
        'qs.parse, untyped': contender((input) => qs.parse(input[key]), leavesIn),
        'qs + zod': contender((input) => schema.parse(qs.parse(input[key])), leavesIn),
        'api-query-params': contender(
          ({ aqpUrl }) => aqp(aqpUrl).filter as Bracketed,
          ({ releaseDate, authorId, price, title, status }) =>
            [
              JSON.stringify(releaseDate?.$gte).slice(1, 11),
              authorId?.$in,
              price?.$lt,
              title?.source,
              status,
            ].join(),
        ),
      },
    })
  }

  raceAliases()

  const ruled = books
    .where((user: { id: number }) => ({ id: { gt: user.id } }))
    .scope({ reviews: { stars: { gt: 0 } } })
  const asked = ({ filters }: { filters: object }) => filters
  race<Case>({
    title: 'A parse with a context, a zone and two rules',
    inputs: cases,
    contenders: {
      'lhs-brackets': contender(
        ({ url, ids: [id = 0] }) => ruled.with({ context: { id }, timeZone: 'Asia/Tokyo' }).parse(url),
        asked,
      ),
      'the same with no rules': contender(({ url }) => books.parse(url), asked),
    },
  })

  const compiled = ({ sql, parameters }: { sql: string; parameters: readonly unknown[] }) => [
    sql.replaceAll('"books".', ''),
    parameters,
  ]
  race<Case>({
    title: 'URL to compiled SQL',
    inputs: cases,
    contenders: {
      'lhs-brackets': contender(
        ({ url }) => applyFilters(compiler.selectFrom('books').selectAll(), books.parse(url)).compile(),
        compiled,
      ),
      'Kysely by hand, no parsing': contender(
        ({ day, ids, price, word, status }) =>
          compiler
            .selectFrom('books')
            .selectAll()
            .where('release_date', '>=', day)
            .where('author_id', 'in', ids)
            .where('price', '<', price)
            .where('title', 'like', `%${word}%`)
            .where('status', '=', status)
            .compile(),
        compiled,
      ),
    },
  })

  race<Case>({
    title: "URL to Drizzle's SQL",
    inputs: cases,
    contenders: {
      'lhs-brackets': contender(
        ({ url }) =>
          selectBooks()
            .where(toDrizzleWhere(booksTable, books.parse(url)))
            .toSQL(),
        (query) => query,
      ),
      'Drizzle by hand, no parsing': contender(
        ({ day, ids, price, word, status }) =>
          selectBooks()
            .where(
              and(
                gte(booksTable.releaseDate, day),
                inArray(booksTable.authorId, ids),
                lt(booksTable.price, price),
                like(booksTable.title, `%${word}%`),
                eq(booksTable.status, status),
              ),
            )
            .toSQL(),
        (query) => query,
      ),
    },
  })

  race<Case>({
    title: "URL to Prisma's where",
    inputs: cases,
    contenders: {
      'lhs-brackets': contender(
        ({ url }) => toPrismaWhere(books.parse(url)).AND,
        (conditions) => conditions,
      ),
      'qs + zod, then by hand': contender(
        ({ url }) => {
          const { releaseDate, authorId, price, title, status } = schema.parse(qs.parse(url))
          return [
            { releaseDate: { gte: new Date(releaseDate.gte) } },
            { authorId },
            { price },
            { title: { contains: title.contains, mode: 'default' } },
            { status: { equals: status } },
          ]
        },
        (conditions) => conditions,
      ),
    },
  })

  raceDataTables()
}

/** Shows that a model pays nothing for the features that it does not use, which the revision may lack. */
export async function raceBaseline(revision: string | undefined): Promise<void> {
  if (!revision) {
    console.log('\nTo race an earlier version too, set BASELINE to a git revision.')
    return
  }
  const earlier = defineBooks(await importRevision(revision))
  // As `runOtherFilters` has done for this build.
  for (let i = 0; i < 12_000; i++) {
    earlier.parse(received(pick(OTHER_FILTERS)))
    if (i % 100 === 0) earlier.safeParse('price[lt]=x&titel[eq]=1')
  }

  const summarize = ({ where, sort, offset }: FilterRequest) => [where, sort, offset]
  const workloads = {
    'five filters': cases.map(({ url }) => url),
    'a group, a search and a sort': cases.map(({ price, word }) =>
      received(`or[0][price][lt]=${price}&or[1][author][name]=${word}&q=${word}&sort=-price,title&page=2`),
    ),
  }
  for (const [name, inputs] of Object.entries(workloads)) {
    race<string>({
      title: `A parse against the baseline: ${name}`,
      inputs,
      contenders: {
        'lhs-brackets': contender((url) => books.parse(url), summarize),
        [revision]: contender((url) => earlier.parse(url), summarize),
      },
    })
  }
}

function raceAliases(): void {
  const aliased = defineFilter({
    fields: {
      releaseDate: f.date(),
      authorId: f.int(),
      price: f.decimal(),
      title: f.string(),
      status: f.enum(STATUSES),
    },
    aliases: {
      from: 'releaseDate[gte]',
      authors: 'authorId[in]',
      under: 'price[lt]',
      named: 'title[contains]',
      state: 'status',
    },
  })
  race<Case>({
    title: 'Five aliases',
    inputs: cases,
    contenders: {
      'lhs-brackets': contender(
        ({ aliasUrl }) => aliased.parse(aliasUrl),
        ({ where }) => where,
      ),
      'their targets': contender(
        ({ url }) => aliased.parse(url),
        ({ where }) => where,
      ),
    },
  })
}

function raceDataTables(): void {
  const grid = dataTables(books)
  const column = (data: string) => ({
    data,
    name: '',
    searchable: true,
    orderable: true,
    search: { value: '', regex: false },
  })
  const columns = ['title', 'price', 'releaseDate', 'status', 'author.name', 'id'].map(column)
  const inputs = cases.slice(0, 2000).map(({ word }, draw) =>
    received(
      qs.stringify({
        draw,
        columns,
        order: [{ column: 1, dir: 'desc' }],
        start: below(50) * 10,
        length: 10,
        search: { value: word, regex: false },
      }),
    ),
  )
  race<string>({
    title: 'A DataTables request with six columns',
    inputs,
    contenders: {
      'lhs-brackets': contender(grid.parse, ({ offset, where }) => [
        offset,
        /"value":"(\w+)"/.exec(JSON.stringify(where))?.[1],
      ]),
      'qs.parse, untyped': contender(
        (url) => qs.parse(url) as Bracketed,
        ({ start, search }) => [Number(start), search?.value],
      ),
    },
  })
}
