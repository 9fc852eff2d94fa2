import type { NodePgDatabase } from 'drizzle-orm/node-postgres'
import { integer, pgTable, text } from 'drizzle-orm/pg-core'
import type { Kysely } from 'kysely'
import { defineFilter, f, type ListRow } from 'lhs-brackets'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import { expectTypeOf } from 'vitest'

declare const db: Kysely<{ books: { id: number; title: string }; authors: { id: number } }>
declare const orm: NodePgDatabase
const table = pgTable('books', { id: integer().notNull(), title: text().notNull() })

const fields = { id: f.int(), title: f.string() }
const books = defineFilter({ fields, select: { fields: ['title'] } })
const request = books.parse('')
const withoutSelect = defineFilter({ fields }).parse('')

expectTypeOf((await kysely.list(db.selectFrom('books'), request)).data).toEqualTypeOf<
  ListRow<typeof books>[]
>()
expectTypeOf((await drizzle.list(orm.select().from(table), request)).data).toEqualTypeOf<
  ListRow<typeof books>[]
>()

// @ts-expect-error The model has no `select`.
kysely.list(db.selectFrom('books'), withoutSelect)
// @ts-expect-error The model has no `select`.
drizzle.list(orm.select().from(table), withoutSelect)
// @ts-expect-error The table has no `title`.
kysely.list(db.selectFrom('authors'), request)
