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

export type BookRequest = FilterRequest<typeof books> | FilterRequest<typeof fullTextBooks>

export type Adapters = Record<
  'kysely' | 'drizzle' | 'prisma' | 'memory',
  (req: BookRequest) => Promise<Page<{ id: number }>>
>

/** Four ways to the same page of books. */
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
    kysely: (req) => kysely.paginate(selectBooks(db), req),
    drizzle: (req) => drizzle.paginate(withAuthors, req),
    prisma: async (req) => shown(await withPrisma.paginate(prisma.book, req, { include: { author: true } })),
    memory: async (req) => shown(memory.paginate(rows, req)),
  }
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
