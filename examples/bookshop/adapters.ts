import { eq, getTableColumns } from 'drizzle-orm'
import { jsonObjectFrom } from 'kysely/helpers/postgres'
import type { FilterRequest, Page } from 'lhs-brackets'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import * as memory from 'lhs-brackets/memory'
import * as withPrisma from 'lhs-brackets/prisma'
import type { Prisma } from '../../prisma/generated/client.js'
import type { Clients } from './database.js'
import * as tables from './drizzle-schema.js'
import type { books, fullTextBooks } from './model.js'

export type BookModel = typeof books | typeof fullTextBooks

export type BookRequest = FilterRequest<typeof books> | FilterRequest<typeof fullTextBooks>

export interface Adapter {
  /** A page of whole books, as the server's own query selects them. */
  paginate(req: BookRequest): Promise<Page<{ id: number }>>
  /** A page with the fields and related rows that the client chose. */
  list(req: BookRequest): Promise<Page<object>>
  summarize(req: BookRequest): Promise<object>
}

export type Adapters = Record<'Kysely' | 'Drizzle' | 'Prisma' | 'memory', Adapter>

/** Four ways to the same books. */
export async function openAdapters({ db, orm, prisma }: Clients): Promise<Adapters> {
  const rows = await prisma.book.findMany({ include: { author: true, reviews: true, genres: true } })
  const shown = (page: Page<BookWithAuthor>) => ({ ...page, data: page.data.map(toJson) })
  const { name, country } = tables.authors
  // One builder serves every request.
  const withAuthors = orm
    .select({ ...getTableColumns(tables.books), author: { name, country } })
    .from(tables.books)
    .leftJoin(tables.authors, eq(tables.authors.id, tables.books.authorId))
  return {
    Kysely: {
      paginate: (req) => kysely.paginate(selectBooks(db), req),
      list: (req) => kysely.list(db.selectFrom('books'), req),
      summarize: (req) => kysely.summarize(db.selectFrom('books'), req),
    },
    Drizzle: {
      paginate: (req) => drizzle.paginate(withAuthors, req),
      list: (req) => drizzle.list(orm.select().from(tables.books), req),
      summarize: (req) => drizzle.summarize(orm.select().from(tables.books), req),
    },
    Prisma: {
      paginate: async (req) =>
        shown(await withPrisma.paginate(prisma.book, req, { include: { author: true } })),
      list: (req) => withPrisma.list(prisma.book, req),
      summarize: (req) => withPrisma.summarize(prisma.book, req),
    },
    memory: {
      paginate: async (req) => shown(memory.paginate(rows, req)),
      list: async (req) => memory.list(rows, req),
      summarize: async (req) => memory.summarize(rows, req),
    },
  }
}

/** A client gets whole books, unless its query string chooses fields. */
export function loadPage(adapter: Adapter, req: BookRequest, query: string): Promise<Page<object>> {
  return hasParam(query, /^(fields|include)\b/i) ? adapter.list(req) : adapter.paginate(req)
}

export function hasParam(query: string, pattern: RegExp): boolean {
  return [...new URLSearchParams(query)].some(([name, value]) => pattern.test(name) && value !== '')
}

export function selectBooks(db: Clients['db']) {
  return db
    .selectFrom('books')
    .select(['id', 'title', 'status', 'format', 'price', 'rating', 'in_stock as inStock'])
    .select(['release_date as releaseDate', 'created_at as createdAt', 'tags', 'author_id as authorId'])
    .select((eb) =>
      jsonObjectFrom(
        eb.selectFrom('authors').select(['name', 'country']).whereRef('authors.id', '=', 'books.author_id'),
      ).as('author'),
    )
}

type BookWithAuthor = Prisma.BookGetPayload<{ include: { author: true } }>

/** Gives Prisma's row the shape that `selectBooks` selects. */
function toJson({ id, title, status, format, price, rating, inStock, ...book }: BookWithAuthor) {
  return {
    ...{ id, title, status, format, price: price?.toFixed(2) ?? null, rating, inStock },
    releaseDate: book.releaseDate?.toISOString().slice(0, 10) ?? null,
    createdAt: book.createdAt,
    tags: book.tags,
    authorId: book.authorId,
    author: book.author && { name: book.author.name, country: book.author.country },
  }
}
