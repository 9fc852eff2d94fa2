import { integer, pgTable } from 'drizzle-orm/pg-core'
import { defineFilter, f } from 'lhs-brackets'
import { toQueryString } from 'lhs-brackets/client'
import { toDrizzleWhere } from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import * as memory from 'lhs-brackets/memory'
import { paginate, toPrismaArgs } from 'lhs-brackets/prisma'
import { db, prisma } from './database.js'

const books = defineFilter({
  fields: {
    id: f.int(),
    reviews: f.many({ stars: f.int().nullable() }, { table: 'reviews', from: 'id', to: 'book_id' }),
    reviewCount: f.int().aggregate('count', 'reviews'),
    averageStars: f.float().aggregate('avg', 'reviews.stars'),
  },
  sortable: ['reviewCount'],
})
const req = books.parse('')

// No adapter asks for a column with an aggregate's name.
kysely.applyFilters(db.selectFrom('books'), req)
toDrizzleWhere(pgTable('books', { id: integer() }), req)
paginate(prisma.book, req)
prisma.book.findMany(toPrismaArgs(req))
memory.applyFilters([{ id: 1, reviews: [{ stars: 5 }] }], req)
// @ts-expect-error An aggregate has no column to map.
kysely.applyFilters(db.selectFrom('books'), req, { columns: { reviewCount: 'books.id' } })

books.where({ averageStars: null, reviewCount: { gte: 3 } })
toQueryString<typeof books>({ reviewCount: { gte: 3 }, sort: '-reviewCount' })
// @ts-expect-error A count is a number.
books.where({ reviewCount: true })
// @ts-expect-error An average is not a whole number.
f.int().aggregate('avg', 'reviews.stars')
// @ts-expect-error Text has no sum.
f.string().aggregate('sum', 'reviews.body')
// @ts-expect-error A UUID has no order.
f.uuid().aggregate('max', 'reviews.id')
