import { createServer } from 'node:http'
import { sValidator } from '@hono/standard-validator'
import express, { type Request, type RequestHandler } from 'express'
import fastify from 'fastify'
import type { H3Event } from 'h3-v1'
import { Hono } from 'hono'
import { defineFilter, defineQuery, f, readParams } from 'lhs-brackets'
import { toQueryString } from 'lhs-brackets/client'
import { bind } from 'lhs-brackets/express'
import { dataTables } from 'lhs-brackets/grids'
import { applyFilters, paginate } from 'lhs-brackets/kysely'
import { toPrismaWhere } from 'lhs-brackets/prisma'
import { expectTypeOf } from 'vitest'
import { books, db, type req as parsed, prisma } from './database.js'

const query = db.selectFrom('books').selectAll()

express().get('/shops/:shop', bind(books), async (req, res) => {
  expectTypeOf(req.params.shop).toBeString()
  expectTypeOf(res.locals.query).toEqualTypeOf<typeof parsed>()
  res.json(await applyFilters(query, req).execute())
  prisma.book.findMany({ where: toPrismaWhere(req) })
  // @ts-expect-error: the model reaches the adapter, which sees another table
  applyFilters(db.selectFrom('authors'), req)
  readParams(req)
})

declare const authenticate: RequestHandler
bind(books) satisfies RequestHandler
express().get('/', authenticate, bind(books), (req) => paginate(query, req))
express().get('/', [authenticate, bind(books)], (req: Request) => paginate(query, req))

fastify().post('/', async (request) => paginate(query, books.parse(await readParams(request))))
createServer((request) => readParams(request))

declare const event: H3Event
readParams(event)
// @ts-expect-error: text has no body
readParams('id=1')

new Hono().get('/', sValidator('query', books), async (c) => {
  expectTypeOf(c.req.valid('query')).toEqualTypeOf<typeof parsed>()
  await Promise.all([readParams(c), readParams(c.req), readParams(c.req.raw)])
  const { status, body } = await dataTables(books).handle(c.req.raw, (req) => paginate(query, req))
  return c.json(body, status)
})

expectTypeOf(dataTables(books).parse('')).toEqualTypeOf<typeof parsed>()

const url = toQueryString<typeof books>
url({
  price: { lt: '10' },
  or: [{ status: 'draft' }, { id: { in: [1, 2] } }],
  sort: ['-price', 'released'],
  page: 2,
})
url({
  released: null,
  createdAt: { gte: new Date() },
  title: { not: { contains: 'a' } },
  include_deleted: true,
})
url({
  author: { name: 'Ann' },
  reviews: { every: { stars: { between: [4, 5] } }, isEmpty: false },
  tags: { hasAny: ['a'] },
})
url({ 'author.name': { contains: 'a' }, 'reviews.stars': 5 })
// @ts-expect-error: not a field
url({ prise: 1 })
// @ts-expect-error: not a field, within a group
url({ or: [{ id: 1, prise: 1 }] })
// @ts-expect-error: not a field of the relation
url({ author: { title: 'a' } })
// @ts-expect-error: the key is not the URL name
url({ releaseDate: '2021-01-01' })
// @ts-expect-error: not an operator of numbers
url({ id: { gt: 1, contains: 1 } })
// @ts-expect-error: an operator that `ops` leaves out
url({ status: { ne: 'draft' } })
// @ts-expect-error: not a member
url({ status: 'gone' })
// @ts-expect-error: not a number
url({ id: { in: ['1'] } })
// @ts-expect-error: not sortable
url({ sort: ['title'] })

const renamed = defineFilter({ fields: { id: f.int() }, prefix: 'filter', names: { or: 'any', page: 'p' } })
toQueryString<typeof renamed>({ filter: { any: [{ id: 1 }] }, p: 2 })
// @ts-expect-error: outside the prefix
toQueryString<typeof renamed>({ id: 1 })

const product = defineQuery({ shop: f.uuid().required(), ids: f.array(f.int()) })
toQueryString<typeof product>({ shop: 'a', ids: [1] })
// @ts-expect-error: shop is required
toQueryString<typeof product>({ ids: [1] })
