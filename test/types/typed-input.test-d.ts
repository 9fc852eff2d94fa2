import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec'
import { createTRPCClient } from '@trpc/client'
import { initTRPC } from '@trpc/server'
import { tool } from 'ai'
import { defineFilter, defineQuery, type FilterModel, f } from 'lhs-brackets'
import type { FilterInput } from 'lhs-brackets/client'
import { inputSchema } from 'lhs-brackets/input'
import { paginate } from 'lhs-brackets/kysely'
import { expectTypeOf } from 'vitest'
import { books, db } from './database.js'

const ruled = books
  .where((user: { id: number }) => ({ id: { eq: user.id } }))
  .flag('reviewed', { reviews: { isEmpty: false } })
const schema = inputSchema(ruled)
schema satisfies StandardSchemaV1 & StandardJSONSchemaV1
expectTypeOf<StandardSchemaV1.InferOutput<typeof schema>>().toEqualTypeOf<FilterInput<typeof ruled>>()
books satisfies FilterModel

expectTypeOf(books.parseInput({ price: { lt: 10 } })).toEqualTypeOf(books.parse(''))
// @ts-expect-error: there is no such field
books.parseInput({ id: 1, prise: { lt: 10 } })
// @ts-expect-error: the rules need a context
ruled.parseInput({})
// @ts-expect-error: the parameter is required
defineQuery({ q: f.string().required() }).parseInput({})

const query = db.selectFrom('books').select('id')
const t = initTRPC.context<{ user: { id: number } }>().create()
const router = t.router({
  books: t.procedure
    .input(schema)
    .query(({ input, ctx }) => paginate(query, ruled.with({ context: ctx.user }).parseInput(input))),
})
const client = createTRPCClient<typeof router>({ links: [] })
const page = await client.books.query({ reviewed: true, or: [{ 'author.name': 'Ann' }], sort: '-price' })
expectTypeOf(page.data).toEqualTypeOf<{ id: number }[]>()
// @ts-expect-error: there is no such field
client.books.query({ id: 1, prise: { lt: 10 } })
// @ts-expect-error: there is no such field in a group either
client.books.query({ or: [{ id: 1, prise: 10 }] })

tool({ inputSchema: inputSchema(books), execute: (input) => paginate(query, books.parseInput(input)) })

const feed = defineFilter({
  fields: { id: f.int(), note: f.string().nullable(), secret: f.int().nullable().hidden() },
  aliases: { noted: 'note', bySecret: 'secret' },
  paging: 'cursor',
})
const feedRouter = t.router({
  feed: t.procedure.input(inputSchema(feed)).query(({ input }) => {
    expectTypeOf(input.cursor).toEqualTypeOf<string | undefined>()
    return feed.parseInput(input).filters.id
  }),
})
const feedClient = createTRPCClient<typeof feedRouter>({ links: [] })
feedClient.feed.query({ id: 1, cursor: null, direction: 'forward' })
feed.parseInput({ cursor: null, direction: 'backward', noted: null })
// @ts-expect-error: there is no such direction
feedClient.feed.query({ direction: 'up' })
// @ts-expect-error: there is no such field
feedClient.feed.query({ cursor: null, prise: 1 })
// @ts-expect-error: the model does not page by cursor
client.books.query({ id: 1, direction: 'forward' })
// @ts-expect-error: the target is hidden
feed.parseInput({ bySecret: null })
