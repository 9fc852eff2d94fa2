import { integer, pgTable } from 'drizzle-orm/pg-core'
import { defineFilter, type Field, f } from 'lhs-brackets'
import { toDrizzleWhere } from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import * as memory from 'lhs-brackets/memory'
import { paginate, toPrismaArgs } from 'lhs-brackets/prisma'
import { expectTypeOf } from 'vitest'
import { schema } from '../../prisma/generated-filters/schema.js'
import { db, prisma, tables } from './database.js'

const sql = (table: string) => `lower(${table}.title)`
const heading = f.string().formula(sql)
const books = defineFilter({
  fields: {
    id: f.int(),
    heading,
    author: f.one({ handle: heading }, { table: 'authors', from: 'author_id', to: 'id' }).nullable(),
  },
  sortable: ['heading', 'author.handle'],
})
const req = books.parse('')

// No adapter asks for a column with a formula's name.
kysely.applyFilters(db.selectFrom('books'), req)
toDrizzleWhere(tables.books, req)
toDrizzleWhere(pgTable('books', { id: integer() }), defineFilter({ fields: { heading } }).parse(''))
paginate(prisma.book, req)
prisma.book.findMany(toPrismaArgs(req))
paginate(prisma.book, defineFilter(schema.pick('Book', { id: true, heading })).parse(''))

memory.applyFilters([{ id: 1, heading: 'a', author: null }], req)
// @ts-expect-error In memory, the rows hold the value.
memory.applyFilters([{ id: 1, heading: 7, author: null }], req)

f.int().formula((table, dialect) => {
  expectTypeOf(dialect).toEqualTypeOf<'postgres' | 'mysql' | 'sqlite'>()
  return table
})

// @ts-expect-error A formula is a function.
f.int().formula('1')
// @ts-expect-error An array is not a single value.
f.array(f.int()).formula(sql)
// @ts-expect-error Nor is a relation.
f.one({ heading }).formula(sql)
// @ts-expect-error Nor is JSON.
f.json({ name: f.string() }).formula(sql)
// @ts-expect-error A formula has no column.
f.string().column('title').formula(sql)
// @ts-expect-error The same, in the other order.
heading.column('title')
// @ts-expect-error A formula is not an aggregate.
f.int().aggregate('count', 'reviews').formula(sql)
// @ts-expect-error The same, in the other order.
heading.aggregate('max', 'reviews.body')
// @ts-expect-error A formula cannot be the key.
defineFilter({ fields: { id: f.int(), heading }, key: 'heading' })

// Every field is a `Field`, and generic code can modify one.
export const fields: Field[] = [heading, f.int().column('a'), f.array(f.int()), f.one({ heading })]
export const texts: Field<'string', string>[] = [heading, f.string().nullable().column('a')]
export const widen = <Kind extends 'int' | 'array', Traits>(field: Field<Kind, unknown, Traits>): Field =>
  field
export const rename = (field: Field) => field.column('a')
export const renameAny = <F extends Field>(field: F) => field.column('a')
export const renameText = <Traits>(field: Field<'string', string, Traits>) => field.column('a')
export const count = <Traits>(field: Field<'int', number, Traits>) => field.aggregate('count', 'a')
