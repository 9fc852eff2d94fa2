import {
  boolean,
  date,
  doublePrecision,
  integer,
  numeric,
  pgTable,
  QueryBuilder,
  text,
  timestamp,
} from 'drizzle-orm/pg-core'
import { DummyDriver, Kysely, PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler } from 'kysely'
import * as library from 'lhs-brackets'
import { toDrizzleWhere } from 'lhs-brackets/drizzle'
import { applyFilters } from 'lhs-brackets/kysely'
import { toPredicate } from 'lhs-brackets/memory'
import { toPrismaWhere } from 'lhs-brackets/prisma'
import { seededRandom } from '../scripts/seeded-random.js'

export const STATUSES = ['draft', 'published', 'archived'] as const
export const WORDS = [
  'war',
  'peace',
  'garden',
  'river',
  'machine',
  'harbour',
  'atlas',
  'letter',
  'island',
  'clock',
]

/** Takes the library as an argument, so that another build of it can define the same model. */
export const defineBooks = ({ defineFilter, f }: typeof library) =>
  defineFilter({
    fields: {
      id: f.int(),
      title: f.string(),
      status: f.enum(STATUSES),
      price: f.decimal().nullable(),
      rating: f.float().nullable(),
      inStock: f.boolean().column('in_stock'),
      releaseDate: f.date().nullable().column('release_date'),
      createdAt: f.datetime().column('created_at'),
      authorId: f.int().nullable().column('author_id'),
      author: f.one({ name: f.string() }, { table: 'authors', from: 'author_id', to: 'id' }).nullable(),
      reviews: f.many({ stars: f.int() }, { table: 'reviews', from: 'id', to: 'book_id' }),
    },
    sortable: ['title', 'price', 'rating', 'releaseDate', 'createdAt'],
    searchable: ['title', 'author.name'],
  })

export const books = defineBooks(library)

export interface Tables {
  authors: { id: number; name: string }
  items: { id: number; meta: unknown }
  reviews: { id: number; book_id: number; stars: number }
  books: {
    id: number
    title: string
    status: string
    price: string | null
    rating: number | null
    in_stock: boolean
    release_date: string | null
    created_at: Date
    author_id: number | null
  }
}

/** Compiles for Postgres, and connects to nothing. */
export const compiler = new Kysely<Tables>({
  dialect: {
    createAdapter: () => new PostgresAdapter(),
    createDriver: () => new DummyDriver(),
    createIntrospector: (db) => new PostgresIntrospector(db),
    createQueryCompiler: () => new PostgresQueryCompiler(),
  },
})

export const booksTable = pgTable('books', {
  id: integer('id').primaryKey(),
  title: text('title').notNull(),
  status: text('status').notNull(),
  price: numeric('price'),
  rating: doublePrecision('rating'),
  inStock: boolean('in_stock').notNull(),
  releaseDate: date('release_date'),
  createdAt: timestamp('created_at', { withTimezone: true }).notNull(),
  authorId: integer('author_id'),
})

const builder = new QueryBuilder()

/** The same for Drizzle. */
export const selectBooks = () =>
  builder.select({ id: booksTable.id, title: booksTable.title }).from(booksTable)

export const { below, pick } = seededRandom(1)
export const randomDay = () => new Date(Date.UTC(2015, 0, 1 + below(3650))).toISOString().slice(0, 10)

/** Text as a server gets it: flat, and not a rope of the pieces that it was written from. */
export const received = (text: string) => Buffer.from(text).toString()

export function randomRows(count: number) {
  return Array.from({ length: count }, (_, id) => ({
    id,
    title: received(`The ${pick(WORDS).toUpperCase()} of ${pick(WORDS)} ${below(1000)}`),
    status: pick(STATUSES),
    price: below(20) === 0 ? null : (below(5000) / 100).toFixed(2),
    rating: below(20) === 0 ? null : below(50) / 10,
    inStock: below(4) > 0,
    releaseDate: below(20) === 0 ? null : randomDay(),
    createdAt: new Date(Date.UTC(2024, 0, 1) + below(1e8) * 300),
    authorId: below(20) === 0 ? null : below(12),
    author: below(20) === 0 ? null : { name: pick(WORDS) },
    reviews: Array.from({ length: below(3) }, () => ({ stars: below(6) })),
  }))
}

export const OTHER_FILTERS = [
  'id[gt]=5&title[ne]=x&inStock=true',
  'or[0][rating][null]=true&or[1][price][between]=1,20&status[nin]=draft,archived',
  'createdAt[gte]=now-7d&not[title][istartsWith]=the%20w&releaseDate[lt]=2020-01-01',
  'author.name[in]=war,peace&reviews[every][stars][gte]=2&q=war&sort=-price&page=2',
  'rating[lte]=3&authorId[ne]=3&title[endsWith]=1&price[gte]=3.5&createdAt=2024-03-01',
  'status=published&id[in]=1,2,3&title[gte]=The&utm_source=x&releaseDate[in]=2020-01-01,2021-01-01',
]

/** Runs other filters first, as on a server, so that no code is specialised to the measured one. */
export function runOtherFilters(): void {
  const rows = randomRows(300)
  for (let i = 0; i < 12_000; i++) {
    const req = books.parse(received(pick(OTHER_FILTERS)))
    applyFilters(compiler.selectFrom('books'), req).selectAll().compile()
    selectBooks().where(toDrizzleWhere(booksTable, req)).toSQL()
    toPrismaWhere(req)
    rows.filter(toPredicate(req))
    if (i % 100 === 0) books.safeParse('price[lt]=x&titel[eq]=1')
  }
}
