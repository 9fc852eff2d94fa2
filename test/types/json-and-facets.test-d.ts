import { defineFilter, type FilterModel, type FilterRequest, f } from 'lhs-brackets'
import { toQueryString } from 'lhs-brackets/client'
import * as kysely from 'lhs-brackets/kysely'
import * as memory from 'lhs-brackets/memory'
import { countFacets, paginate, toPrismaArgs, toPrismaWhere } from 'lhs-brackets/prisma'
import { expectTypeOf } from 'vitest'
import { Prisma, type PrismaClient } from '../generated/depot/postgresql/generated/client.js'
import { schema } from '../generated/depot/postgresql/generated-filters/schema.js'
import { db, req as plainRequest } from './database.js'

declare const prisma: PrismaClient

const orders = defineFilter({
  ...schema.pick('Order', {
    region: (field) => field.param('area'),
    rating: true,
    score: true,
    meta: f.json({ color: f.string(), size: f.object({ width: f.float() }), labels: f.array(f.string()) }),
    attrs: f.json(f.record(f.int())),
  }),
  sortable: ['meta.size.width'],
  searchable: ['meta.color'],
  facets: { region: 'values', rating: 'values', score: 'range', 'meta.labels': 'values' },
}).where({ 'meta.color': { ne: 'red' }, attrs: { any: { gt: 1 } } })
const req = orders.parse('')

toQueryString<typeof orders>({
  'meta.size.width': { gt: 3 },
  meta: { labels: { has: 'a' } },
  attrs: { orderId: 7, other: { null: true } },
  sort: '-meta.size.width',
  facets: ['area', 'meta.labels'],
})
// @ts-expect-error: it is a number
toQueryString<typeof orders>({ attrs: { orderId: 'a' } })
// @ts-expect-error: no such member
toQueryString<typeof orders>({ meta: { colour: 'a' } })
// @ts-expect-error: no such facet
toQueryString<typeof orders>({ facets: ['meta.color'] })
// @ts-expect-error: no such field
defineFilter({ fields: { id: f.int() }, facets: { no: 'values' } })
// @ts-expect-error: a record has no declared member
defineFilter({ fields: { attrs: f.json(f.record(f.int())) }, sortable: ['attrs.a'] })

prisma.order.findMany({ where: toPrismaWhere(req, { Prisma }) })
prisma.order.findMany(toPrismaArgs(req, { Prisma }))
paginate(prisma.order, req, { Prisma, select: { id: true } })
// @ts-expect-error: it needs the namespace
toPrismaWhere(req)
// @ts-expect-error: it needs the namespace
toPrismaArgs(req, { provider: 'postgresql' })
// @ts-expect-error: it needs the namespace
paginate(prisma.order, req, { select: { id: true } })
const nested = defineFilter({ fields: { client: f.one({ meta: f.json({ a: f.int() }) }) } })
// @ts-expect-error: it needs the namespace, behind a relation too
toPrismaWhere(nested.parse(''))

// A generic function needs no namespace.
export const anyWhere = <Model extends FilterModel>(given: FilterRequest<Model>) => toPrismaWhere(given)
toPrismaWhere<NonNullable<(typeof plainRequest)['~schema']['model']>>(plainRequest, { provider: 'mysql' })

const facets = await countFacets(prisma.order, req, { Prisma })
expectTypeOf(facets.rating?.values[0]?.value).toEqualTypeOf<'R' | 'PG_13' | 'G' | null | undefined>()
expectTypeOf(facets.score?.max).toEqualTypeOf<number | null | undefined>()
expectTypeOf(facets.area?.truncated).toEqualTypeOf<boolean | undefined>()
expectTypeOf(memory.countFacets([{ meta: 1 }], req)).toEqualTypeOf<typeof facets>()
// @ts-expect-error: the books have none of these columns
kysely.countFacets(db.selectFrom('books').selectAll(), req)

const tagged = defineFilter({
  ...schema.pick('Order', { attrs: f.json(f.array(f.enum(['new', 'sale']))).ops('has', 'hasAny') }),
  searchable: ['attrs'],
  facets: { attrs: 'values' },
}).where({ attrs: { isEmpty: false } })
const taggedRequest = tagged.parse('')

toQueryString<typeof tagged>({ attrs: { hasAny: ['new'] }, facets: 'attrs' })
// @ts-expect-error: no such member
toQueryString<typeof tagged>({ attrs: { has: 'old' } })
// @ts-expect-error: the operator is not allowed
toQueryString<typeof tagged>({ attrs: { hasAll: ['new'] } })
paginate(prisma.order, taggedRequest, { Prisma })
prisma.order.findMany(toPrismaArgs(taggedRequest, { Prisma }))
// @ts-expect-error: JSON needs the namespace
toPrismaWhere(taggedRequest)
memory.applyFilters([{ org: 1, no: 1, attrs: '["new"]' }], taggedRequest)
memory.applyFilters(await prisma.order.findMany(), taggedRequest)
