import { relations as declareRelations } from 'drizzle-orm'
import * as mysql from 'drizzle-orm/mysql-core'
import * as pg from 'drizzle-orm/pg-core'
import * as sqlite from 'drizzle-orm/sqlite-core'
import * as v1 from 'drizzle-orm-v1'
import * as pg1 from 'drizzle-orm-v1/pg-core'
import { defineFilter, type FilterOperations, f, type TimeSpan } from 'lhs-brackets'
import { toQueryString } from 'lhs-brackets/client'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import * as withPrisma from 'lhs-brackets/prisma'
import { expectTypeOf } from 'vitest'
import { schema } from '../../prisma/generated-filters/schema.js'
import { schema as clinic } from '../data/clinic-schema-1.js'
import { db, orm, prisma, tables } from './database.js'

const books = defineFilter({
  ...schema.pick('Book', {
    title: true,
    status: (field) => field.ops('eq'),
    price: true,
    releaseDate: true,
    tags: true,
    authorId: (field) => field.hidden(),
    author: { name: (field) => field.param('n'), books: { reviews: { stars: true } } },
  }),
  sortable: ['title', 'author.name'],
  paging: 'cursor',
}).where((user: { id: number }) => ({ authorId: user.id, id: { gt: 0 } }))
const req = books.with({ context: { id: 1 } }).parse('')

expectTypeOf(req.filters.price).toEqualTypeOf<FilterOperations<string>>()
expectTypeOf(req.filters).not.toHaveProperty('id')
;(await withPrisma.paginate(prisma.book, req)).nextCursor
kysely.paginate(db.selectFrom('books').selectAll(), req)
toQueryString<typeof books>({
  status: 'a',
  'author.n': 'b',
  author: { books: { reviews: { stars: { gt: 1 } } } },
})
// @ts-expect-error: it takes only `eq`
toQueryString<typeof books>({ status: { ne: 'a' } })
// @ts-expect-error: it was not picked
toQueryString<typeof books>({ subtitle: 'a' })
// @ts-expect-error: no such model
schema.pick('Boook', {})
// @ts-expect-error: no such field
schema.pick('Book', { title: true, titel: true })
// @ts-expect-error: no such field, beside a function
schema.pick('Book', { title: (field) => field, author: { name: true, nmae: true } })
// @ts-expect-error: there is no "all"
schema.pick('Book', { author: true })
// @ts-expect-error: no such operator
schema.pick('Book', { price: (field) => field.ops('contains') })
// @ts-expect-error: it is JSON
clinic.pick('Doctor', { notes: true })

const doctors = defineFilter(clinic.pick('Doctor', { grade: true, letters: f.int(), fee: f.decimal() }))
expectTypeOf(doctors.parse('').filters.grade).toEqualTypeOf<FilterOperations<'JUNIOR' | 'SENIOR'>>()
expectTypeOf(doctors.parse('').filters.letters).toEqualTypeOf<FilterOperations<number>>()

const picked = defineFilter({
  ...drizzle
    .fromDrizzle(tables)
    .pick('books', { format: true, createdAt: true, tags: true, author: { books: { price: true } } }),
  sortable: ['createdAt'],
})
expectTypeOf(picked.parse('').filters.createdAt).toEqualTypeOf<FilterOperations<TimeSpan>>()
expectTypeOf(picked.parse('').filters.tags).toEqualTypeOf<FilterOperations<string[]>>()
drizzle.paginate(orm.select().from(tables.books), picked.parse(''))
toQueryString<typeof picked>({ format: 'ebook', author: { books: { price: { lt: 1 } } } })
// @ts-expect-error: the authors have no format
drizzle.paginate(orm.select().from(tables.authors), picked.parse(''))
// @ts-expect-error: no such member
toQueryString<typeof picked>({ format: 'scroll' })

type Kinds<Picked extends { fields: Record<string, { '~type': { kind: unknown } }> }> = {
  [K in keyof Picked['fields']]: Picked['fields'][K]['~type']['kind']
}
const ALL = { a: true, b: true, c: true, d: true, e: true, g: true, h: true, i: true } as const
const kinds = drizzle.fromDrizzle({
  pg: pg.pgTable('p', {
    a: pg.varchar(),
    b: pg.uuid(),
    c: pg.date(),
    d: pg.time(),
    e: pg.real(),
    g: pg.bigint({ mode: 'number' }),
    h: pg.bigint({ mode: 'bigint' }),
    i: pg.numeric({ mode: 'number' }),
  }),
  mysql: mysql.mysqlTable('m', {
    a: mysql.varchar({ length: 1 }),
    b: mysql.mysqlEnum(['x']),
    c: mysql.date(),
    d: mysql.datetime(),
    e: mysql.double(),
    g: mysql.year(),
    h: mysql.boolean(),
    i: mysql.decimal(),
  }),
  sqlite: sqlite.sqliteTable('s', {
    a: sqlite.text(),
    b: sqlite.text({ enum: ['x'] }),
    c: sqlite.integer(),
    d: sqlite.integer({ mode: 'timestamp' }),
    e: sqlite.real(),
    g: sqlite.numeric(),
    h: sqlite.integer({ mode: 'boolean' }),
    i: sqlite.blob({ mode: 'bigint' }),
  }),
})
const [onPg, onMysql, onSqlite] = [kinds.pick('pg', ALL), kinds.pick('mysql', ALL), kinds.pick('sqlite', ALL)]
expectTypeOf<Kinds<typeof onPg>>().toEqualTypeOf<{
  a: 'string'
  b: 'uuid'
  c: 'date'
  d: 'time'
  e: 'float'
  g: 'int'
  h: 'bigint'
  i: 'decimal'
}>()
expectTypeOf<Kinds<typeof onMysql>>().toEqualTypeOf<{
  a: 'string'
  b: 'enum'
  c: 'date'
  d: 'datetime'
  e: 'float'
  g: 'int'
  h: 'boolean'
  i: 'decimal'
}>()
expectTypeOf<Kinds<typeof onSqlite>>().toEqualTypeOf<{
  a: 'string'
  b: 'enum'
  c: 'int'
  d: 'datetime'
  e: 'float'
  g: 'decimal'
  h: 'boolean'
  i: 'bigint'
}>()

const shelves = pg1.pgTable('shelves', {
  a: pg1.varchar(),
  b: pg1.text({ enum: ['x'] }),
  c: pg1.date(),
  d: pg1.timestamp(),
  e: pg1.real(),
  g: pg1.integer(),
  h: pg1.uuid().array(),
  i: pg1.numeric(),
  j: pg1.jsonb(),
})
const relations = v1.defineRelations({ shelves }, (r) => ({
  shelves: { next: r.one.shelves({ from: r.shelves.g, to: r.shelves.g }) },
}))
const onV1 = drizzle.fromDrizzle(relations).pick('shelves', { ...ALL, next: { next: { a: true } } })
expectTypeOf<Kinds<typeof onV1>>().toEqualTypeOf<{
  a: 'string'
  b: 'enum'
  c: 'date'
  d: 'date' | 'datetime'
  e: 'float'
  g: 'int'
  h: 'array'
  i: 'decimal'
  next: 'one'
}>()
const fromV1 = defineFilter(onV1)
toQueryString<typeof fromV1>({ d: { gt: new Date() }, b: 'x', h: { has: '' }, 'next.next.a': '' })
drizzle.fromDrizzle({ shelves, relations }).pick('shelves', { a: true, next: { g: true } })
// @ts-expect-error: it is JSON
drizzle.fromDrizzle(relations).pick('shelves', { j: true })

// A column and a relation of the same name.
const owners = pg.pgTable('owners', { id: pg.integer().primaryKey(), name: pg.text() })
const passes = pg.pgTable('passes', { owner: pg.integer().primaryKey() })
const ofPasses = declareRelations(passes, ({ one }) => ({
  owner: one(owners, { fields: [passes.owner], references: [owners.id] }),
}))
const sharing = drizzle.fromDrizzle({ owners, passes, ofPasses })
const byColumn = defineFilter(sharing.pick('passes', { owner: true }))
expectTypeOf(byColumn.parse('').filters.owner).toEqualTypeOf<FilterOperations<number>>()
defineFilter(sharing.pick('passes', { owner: (field) => field.ops('gt') }))
const pickedRelation = sharing.pick('passes', { owner: { name: (field) => field.ops('eq') } })
expectTypeOf(pickedRelation.key).toEqualTypeOf<readonly 'ownerKey'[]>()
const byRelation = defineFilter({ ...pickedRelation, sortable: ['owner.name'] })
drizzle.paginate(orm.select().from(passes), byRelation.parse(''))
// @ts-expect-error: no such field
sharing.pick('passes', { owner: { name: true, nmae: true } })
