import { eq, type SQL, sql } from 'drizzle-orm'
import { alias } from 'drizzle-orm/pg-core'
import { defineFilter, type FilterRequest, f, type Page } from 'lhs-brackets'
import { paginate, toDrizzleOrderBy, toDrizzleWhere } from 'lhs-brackets/drizzle'
import { expectTypeOf } from 'vitest'
import { orm, req, tables } from './database.js'

const { books, authors } = tables
const byWriter = defineFilter({ fields: { id: f.int(), writer: f.string() } }).parse('')
const joined = orm.select().from(books).leftJoin(authors, eq(authors.id, books.authorId))
declare const unknownModel: FilterRequest

expectTypeOf(toDrizzleWhere(alias(books, 'b'), req)).toEqualTypeOf<SQL>()
expectTypeOf(toDrizzleOrderBy(orm.select().from(books).as('sub'), req)).toEqualTypeOf<SQL[]>()
expectTypeOf(await paginate(orm.select({ id: books.id }).from(books).where(sql`true`), req)).toEqualTypeOf<
  Page<{ id: number }>
>()
expectTypeOf((await paginate(joined, req)).data).toEqualTypeOf(await joined)
toDrizzleWhere(books, unknownModel)
paginate(joined, byWriter, { columns: { writer: authors.name } })
toDrizzleWhere(books, byWriter, { columns: { writer: sql`upper(title)` } })

// @ts-expect-error: books has no such column
toDrizzleWhere(books, byWriter)
// @ts-expect-error: nor beside a join
paginate(joined, byWriter)
// @ts-expect-error: another table
paginate(orm.select().from(authors), req)
// @ts-expect-error: not a field
toDrizzleWhere(books, req, { columns: { writer: books.title } })

const via = <const Link extends { table: typeof authors; from: string; to: string }>(link: Link) =>
  defineFilter({ fields: { author: f.one({ name: f.string() }, link) } }).parse('')
toDrizzleWhere(books, via({ table: authors, from: 'authorId', to: 'id' }))
// @ts-expect-error: books has no writerId
toDrizzleWhere(books, via({ table: authors, from: 'writerId', to: 'id' }))
const misspelt = defineFilter({
  fields: { author: f.one({ nmae: f.string() }, { table: authors, from: 'author_id', to: 'id' }) },
})
// @ts-expect-error: authors has no nmae
toDrizzleWhere(books, misspelt.parse(''))
