import { type CursorPage, defineFilter, f, type Page, type UncountedPage } from 'lhs-brackets'
import { toQueryString } from 'lhs-brackets/client'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import * as memory from 'lhs-brackets/memory'
import * as withPrisma from 'lhs-brackets/prisma'
import { expectTypeOf } from 'vitest'
import { db, orm, prisma, tables } from './database.js'

const fields = {
  id: f.int(),
  reviews: f.many({ stars: f.int().nullable() }, { table: 'reviews', from: 'id', to: 'book_id' }),
}
const counted = defineFilter({ fields, sortable: ['reviews.count'], names: { order: 'sortOrder' } })
const uncounted = defineFilter({ fields, paging: 'uncounted', ties: 'follow', nulls: 'last' })
const endless = defineFilter({ fields, paging: 'cursor' }).where({ id: { gt: 0 } })

type Row = { id: number }
const ids = db.selectFrom('books').select('id')
const req = endless.with({ timeZone: 'UTC' }).parse('')

expectTypeOf(await kysely.paginate(ids, counted.parse(''))).toEqualTypeOf<Page<Row>>()
expectTypeOf(await kysely.paginate(ids, uncounted.parse(''))).toEqualTypeOf<UncountedPage<Row>>()
expectTypeOf(await kysely.paginate(ids, req)).toEqualTypeOf<CursorPage<Row>>()
expectTypeOf(
  await drizzle.paginate(orm.select({ id: tables.books.id }).from(tables.books), req),
).toEqualTypeOf<CursorPage<Row>>()
const fromPrisma = await withPrisma.paginate(prisma.book, req, { select: { id: true } })
expectTypeOf(fromPrisma).toExtend<CursorPage<Row>>()
expectTypeOf(fromPrisma.data.map(({ id }) => id)).toEqualTypeOf<number[]>()
expectTypeOf(memory.paginate([] as Row[], req, { collator: new Intl.Collator() })).toEqualTypeOf<
  CursorPage<Row>
>()

toQueryString<typeof counted>({ sort: '-reviews.count', sortOrder: 'desc', page: 2 })
toQueryString<typeof endless>({ cursor: 'text', pageSize: 5 })
// @ts-expect-error: it has no numbered pages
toQueryString<typeof endless>({ page: 2 })
// @ts-expect-error: it has no cursors
toQueryString<typeof counted>({ cursor: 'text' })
// @ts-expect-error: only a to-many has a count
defineFilter({ fields, sortable: ['id.count'] })
// @ts-expect-error: no such kind of page
defineFilter({ fields, paging: 'keyset' })

type Total = { total: number; totalIsExact: boolean }
const count = { upTo: 1000 }
const capped = defineFilter({ fields, count, firstPage: 0 }).where({ id: { gt: 0 } })
const byKey = defineFilter({ fields, paging: 'cursor', count, names: { after: 'startingAfter' } })
const cappedFeed = defineFilter({ fields, paging: 'uncounted', count })

expectTypeOf(await kysely.paginate(ids, capped.parse(''))).toEqualTypeOf<
  Page<Row> & { hasMore: boolean } & Total
>()
expectTypeOf(await kysely.paginate(ids, byKey.parse(''))).toEqualTypeOf<CursorPage<Row> & Total>()
expectTypeOf(await kysely.paginate(ids, cappedFeed.parse(''))).toEqualTypeOf<UncountedPage<Row> & Total>()

toQueryString<typeof byKey>({ startingAfter: 42 })
// @ts-expect-error: only `after` is named
toQueryString<typeof byKey>({ before: 42 })
// @ts-expect-error: it has no key cursors
toQueryString<typeof endless>({ after: 42 })
// @ts-expect-error: key cursors need paging by cursor
defineFilter({ fields, names: { after: 'startingAfter' } })
// @ts-expect-error: pages start at 0 or 1
defineFilter({ fields, firstPage: 2 })
// @ts-expect-error: the cap is `upTo`
defineFilter({ fields, count: 1000 })
