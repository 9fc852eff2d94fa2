import type { Knex } from 'knex'
import { defineFilter, f, type ListRow, type Page } from 'lhs-brackets'
import { fromDrizzle } from 'lhs-brackets/drizzle'
import { countFacets, list, paginate, toSqlOrderBy, toSqlWhere } from 'lhs-brackets/sql'
import type { Pool, RowDataPacket } from 'mysql2/promise'
import { expectTypeOf } from 'vitest'
import { schema } from '../../prisma/generated-filters/schema.js'
import { req, tables } from './database.js'

declare const knex: Knex
declare const mysql: Pool

type Value = string | number | boolean
const options = { dialect: 'postgres', table: 'books' } as const

// The values are an array, unless the placeholders are named.
expectTypeOf(toSqlWhere(req, options)).toEqualTypeOf<{ text: string; values: Value[] }>()
expectTypeOf(toSqlOrderBy(req, { ...options, placeholders: 'positional' }).values).toEqualTypeOf<Value[]>()
expectTypeOf(toSqlWhere(req, { ...options, placeholders: 'named' }).values).toEqualTypeOf<
  Record<string, Value>
>()

const { text, values } = toSqlWhere(req, options)
knex('books').whereRaw(text, values)
mysql.execute(text, values)

// A page has the rows that `execute` returns.
const source = { ...options, execute: (): { id: number }[] => [] }
expectTypeOf(await paginate(source, req)).toEqualTypeOf<Page<{ id: number }>>()
await countFacets(
  {
    dialect: 'mysql',
    table: 'books',
    execute: async (sql, bound) => (await mysql.query<RowDataPacket[]>(sql, bound))[0],
  },
  req,
)

const selectable = defineFilter({ fields: { id: f.int(), title: f.string() }, select: { fields: ['title'] } })
expectTypeOf((await list(source, selectable.parse(''))).data).toEqualTypeOf<ListRow<typeof selectable>[]>()
// @ts-expect-error The model has no `select`.
list(source, req)

// @ts-expect-error The dialect is required.
toSqlWhere(req, { table: 'books' })
// @ts-expect-error `execute` must return the rows.
paginate({ ...options, execute: async () => ({ rows: [] }) }, req)

// A picked relation has a link.
toSqlWhere(defineFilter(schema.pick('Book', { author: { name: true } })).parse(''), options)
toSqlWhere(defineFilter(fromDrizzle(tables).pick('books', { author: { name: true } })).parse(''), options)

const link = { table: 'authors', from: 'author_id', to: 'id' } as const
const unlinked = defineFilter({ fields: { author: f.one({ books: f.many({ id: f.int() }) }, link) } }).parse(
  '',
)
// @ts-expect-error The relation `author.books` lacks a link.
toSqlWhere(unlinked, options)
// @ts-expect-error The relation `author.books` lacks a link.
paginate(source, unlinked)
