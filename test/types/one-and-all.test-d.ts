import { defineFilter, f, type ListRow } from 'lhs-brackets'
import { toCsv } from 'lhs-brackets/csv'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import * as memory from 'lhs-brackets/memory'
import * as prismaAdapter from 'lhs-brackets/prisma'
import * as plainSql from 'lhs-brackets/sql'
import { expectTypeOf } from 'vitest'
import { db, orm, prisma, tables } from './database.js'

const fields = { id: f.int(), title: f.string().param('name') }
const books = defineFilter({ fields, select: { fields: ['id', 'title'] } })
const filter = books.parse('')
const source = { dialect: 'postgres', table: 'books', execute: async () => [] } as const
const limits = { max: 10, signal: new AbortController().signal }
type Book = ListRow<typeof books>

expectTypeOf(kysely.findOne(db.selectFrom('books'), filter, '1')).toEqualTypeOf<Promise<Book | null>>()
expectTypeOf(drizzle.findOne(orm.select().from(tables.books), filter, 1)).toEqualTypeOf<
  Promise<Book | null>
>()
expectTypeOf(prismaAdapter.findOne(prisma.book, filter, 1, { where: { id: 1 } })).toEqualTypeOf<
  Promise<Book | null>
>()
expectTypeOf(plainSql.findOne(source, filter, 1)).toEqualTypeOf<Promise<Book | null>>()
expectTypeOf(memory.findOne([{ id: 1 }], filter, 1)).toEqualTypeOf<Book | null>()

const rows = await kysely.listAll(db.selectFrom('books'), filter, { ...limits, dialect: 'postgres' })
expectTypeOf(rows).toEqualTypeOf<AsyncIterable<Book>>()
expectTypeOf(await drizzle.listAll(orm.select().from(tables.books), filter, limits)).toEqualTypeOf(rows)
expectTypeOf(await prismaAdapter.listAll(prisma.book, filter, limits)).toEqualTypeOf(rows)
expectTypeOf(await prismaAdapter.listAll(prisma.book, filter, { max: 1, where: { id: 1 } })).toEqualTypeOf(
  rows,
)
expectTypeOf(await plainSql.listAll(source, filter, limits)).toEqualTypeOf(rows)
expectTypeOf(memory.listAll([{ id: 1 }], filter, limits)).toEqualTypeOf<Book[]>()

// @ts-expect-error `max` is required.
kysely.listAll(db.selectFrom('books'), filter, {})
// @ts-expect-error The column does not exist.
prismaAdapter.listAll(prisma.book, filter, { max: 1, where: { nothing: 1 } })
// @ts-expect-error The model has no `select`.
kysely.findOne(db.selectFrom('books'), defineFilter({ fields }).parse(''), 1)

new Response(toCsv(filter, rows, { headers: { name: 'Title' } }))
// @ts-expect-error A title is given by URL name.
toCsv(filter, rows, { headers: { title: 'Title' } })
