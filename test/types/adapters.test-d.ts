import { type Kysely, sql } from 'kysely'
import { defineFilter, type FilterRequest, f, type Page } from 'lhs-brackets'
import * as kysely from 'lhs-brackets/kysely'
import * as memory from 'lhs-brackets/memory'
import { paginate, toPrismaArgs, toPrismaWhere } from 'lhs-brackets/prisma'
import { expectTypeOf } from 'vitest'
import type { PrismaClient as DepotClient } from '../generated/depot/postgresql/generated/client.js'
import { db, prisma, req } from './database.js'

const query = db.selectFrom('books').select(['id', 'title'])
const byWriter = defineFilter({ fields: { id: f.int(), writer: f.string() } }).parse('')
const joined = db.selectFrom('books').innerJoin('authors', 'authors.id', 'books.author_id')
declare const unknownModel: FilterRequest

expectTypeOf(kysely.applyFilters(query, req)).toEqualTypeOf(query)
expectTypeOf(await kysely.paginate(query, req)).toEqualTypeOf<Page<{ id: number; title: string }>>()
kysely.applySort(db.selectFrom('books as b'), req, { dialect: 'sqlite' })
kysely.applyFilters(query, unknownModel)
kysely.applyFilters(joined, byWriter, { columns: { writer: 'authors.name' } })
kysely.applyFilters(query, byWriter, { columns: { writer: sql`upper(title)` } })
kysely.applyFilters(query, byWriter, { columns: { writer: (eb) => eb.fn('upper', ['title']) } })

declare const camelCased: Kysely<{ books: { releaseDate: string } }>
kysely.applyFilters(
  camelCased.selectFrom('books'),
  defineFilter({ fields: { day: f.date().column('release_date') } }).parse(''),
)

// @ts-expect-error: books has no such column
kysely.applyFilters(query, byWriter)
// @ts-expect-error: another table
kysely.paginate(db.selectFrom('authors'), req)
// @ts-expect-error: authors is not joined
kysely.applyFilters(query, byWriter, { columns: { writer: 'authors.name' } })
// @ts-expect-error: not a field
kysely.applyFilters(query, req, { columns: { writer: 'title' } })
// @ts-expect-error: not parsed
kysely.applyFilters(query, { id: 1 })

const wrongLink = defineFilter({
  fields: { author: f.one({ name: f.string() }, { table: 'authors', from: 'writer_id', to: 'id' }) },
})
// @ts-expect-error: the link names a column that books lacks
kysely.applyFilters(query, wrongLink.parse(''))
// @ts-expect-error: SQL needs a link
kysely.applyFilters(query, defineFilter({ fields: { author: f.one({ name: f.string() }) } }).parse(''))

prisma.book.findMany({ where: { ...toPrismaWhere(req), inStock: true } })
prisma.book.findMany({ where: toPrismaWhere(unknownModel) })
expectTypeOf(toPrismaWhere(req).AND).items.not.toBeAny()
expectTypeOf((await prisma.book.findMany({ ...toPrismaArgs(req), select: { id: true } }))[0]).toEqualTypeOf<
  { id: number } | undefined
>()
expectTypeOf(await paginate(prisma.book, req, { select: { id: true } })).toEqualTypeOf<Page<{ id: number }>>()
expectTypeOf((await paginate(prisma.book, req)).data[0]?.title).toEqualTypeOf<string | undefined>()
const included = await paginate(prisma.book, req, {
  where: { inStock: true },
  include: { author: true },
  provider: 'postgresql',
})
expectTypeOf(included.data[0]?.author?.name).toEqualTypeOf<string | undefined>()

// @ts-expect-error: a title is no number
prisma.book.findMany({ where: toPrismaWhere(defineFilter({ fields: { title: f.int() } }).parse('')) })
const nullableTitle = defineFilter({ fields: { title: f.string().nullable() } }).parse('')
// @ts-expect-error: a title is required
prisma.book.findMany({ where: toPrismaWhere(nullableTitle) })
// @ts-expect-error: Book has no writer
paginate(prisma.book, byWriter)
// @ts-expect-error: Book has no writer
prisma.book.findMany({ where: toPrismaWhere(byWriter) })
// @ts-expect-error: a title is required
paginate(prisma.book, nullableTitle)
const misspelt = defineFilter({
  fields: { author: f.one({ name: f.string(), nmae: f.string() }).nullable() },
}).parse('')
// @ts-expect-error: Author has no nmae
prisma.book.findMany(toPrismaArgs(misspelt))
// @ts-expect-error: Author has no nmae
paginate(prisma.book, misspelt)
// @ts-expect-error: Book has no shop
paginate(prisma.book, req, { where: { shopId: 1 } })

const rows = await prisma.book.findMany({ include: { author: true, reviews: true } })
expectTypeOf(rows.filter(memory.toPredicate(req))).toEqualTypeOf(rows)
expectTypeOf(memory.paginate(rows, req).data).toEqualTypeOf(rows)
// @ts-expect-error: a title is no number
memory.applyFilters([{ id: 1, title: 5 }], req)

const KEY = ['org', 'no'] as const
const orders = defineFilter({
  fields: {
    org: f.int(),
    no: f.int(),
    rating: f.enum(['R', 'PG_13', 'G'], { stored: { PG_13: 'PG-13' } }).nullable(),
    paid: f.boolean({ stored: 'integer' }).nullable(),
    placed: f.datetime({ stored: 'seconds' }).nullable(),
    uid: f.uuid({ stored: 'binary' }).nullable(),
    client: f.one({ no: f.int() }, { table: 'clients', from: ['org', 'client_no'], to: KEY }).nullable(),
  },
  key: KEY,
}).parse('')
declare const depot: DepotClient
type Order = Record<'org' | 'no' | 'rating' | 'paid' | 'placed' | 'uid', unknown>
declare const whole: Kysely<{ orders: Order & { client_no: number }; clients: { org: number; no: number } }>
declare const partial: Kysely<{ orders: Order; clients: { org: number; no: number } }>

paginate(depot.order, orders)
kysely.paginate(whole.selectFrom('orders'), orders)
// @ts-expect-error: a part of the link is missing
kysely.paginate(partial.selectFrom('orders'), orders)
// @ts-expect-error: the column is an integer
paginate(depot.order, defineFilter({ fields: { paid: f.boolean().nullable() } }).parse(''))
// @ts-expect-error: not a member
f.enum(['a'], { stored: { b: 'B' } })
// @ts-expect-error: not a form of a boolean
f.boolean({ stored: 'seconds' })
// @ts-expect-error: not a field
defineFilter({ fields: { a: f.int() }, key: ['a', 'b'] })

// Rows of a generic type are checked by their constraint.
export const firstPage = <Row extends { id: number }>(given: Row[]): Page<Row> => memory.paginate(given, req)
