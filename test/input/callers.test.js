// Runs the guides to tRPC and AI tools as printed, with the real packages.
import { readFileSync } from 'node:fs'
import { Client } from '@modelcontextprotocol/sdk/client/index.js'
import { InMemoryTransport } from '@modelcontextprotocol/sdk/inMemory.js'
import { createTRPCClient, httpLink } from '@trpc/client'
import { createExpressMiddleware } from '@trpc/server/adapters/express'
import { asSchema } from 'ai'
import express from 'express'
import { sql } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import { inputSchema } from 'lhs-brackets/input'
import { paginate } from 'lhs-brackets/kysely'
import { beforeAll, describe, expect, test } from 'vitest'
import { loadRecipes, runRecipe } from '../docs/recipes.js'
import { useEngine } from '../support/adapters.js'
import { useServer } from '../support/servers.js'

beforeAll(() => loadRecipes('A tool for the AI SDK', 'A tool for an MCP server'))

const engine = useEngine('postgres', {})
beforeAll(() => sql.raw(readFileSync('test/docs/sample-data.sql', 'utf8')).execute(engine.db))

const listIds = ({ data }) => data.map(({ id }) => id)

describe('tRPC', () => {
  const server = useServer(async () => {
    const app = express()
    const { t, procedure } = await runRecipe('The router', { app, db: engine.db }, '{ t, procedure }')
    const model = defineFilter({
      fields: { id: f.int() },
      paging: 'cursor',
      names: { after: 'after' },
    }).virtual('code', f.string(), (code) => ({ id: { eq: Number(BigInt(code)) } }))
    const router = t.router({
      invoices: procedure
        .input(inputSchema(model))
        .query(({ input }) =>
          paginate(engine.db.selectFrom('invoices').select('id'), model.parseInput(input)),
        ),
      broken: procedure.query(() => JSON.parse('{')),
    })
    const feedRouter = await runRecipe('Infinite queries', { db: engine.db }, 'feedRouter')
    app.use('/feed', createExpressMiddleware({ router: feedRouter }))
    return app.use('/other', createExpressMiddleware({ router }))
  })
  const connect = (path) => createTRPCClient({ links: [httpLink({ url: server.urlOf(path) })] })

  test("returns only the tenant's rows", async () => {
    const { query } = connect('/trpc').invoices
    expect(listIds(await query({ status: { in: ['draft', 'sent'] }, sort: '-id' }))).toEqual([2, 1])
    expect(listIds(await query({ or: [{ id: 3 }, { status: 'sent' }] }))).toEqual([1])
    expect(listIds(await query())).toEqual([1, 2])
  })

  test.each([
    ['/trpc', { staus: 'sent' }, 'Did you mean "status"?'],
    ['/trpc', { orgId: 2 }, 'one of the keys'],
    ['/trpc', { id: 2 ** 40 }, 'a whole number'],
    ['/trpc', [], 'an object'],
    ['/other', { code: 'x' }, 'code: Expected a value that this filter can use'],
    ['/other', { after: 99 }, 'after: '],
  ])('%s answers %j with BAD_REQUEST', async (path, input, advice) => {
    await expect(connect(path).invoices.query(input)).rejects.toMatchObject({
      message: expect.stringContaining(advice),
      data: { code: 'BAD_REQUEST', httpStatus: 400 },
    })
  })

  test('pages in both directions with the input of an infinite query', async () => {
    const load = (cursor, direction) => connect('/feed').feed.query({ pageSize: 2, cursor, direction })
    const first = await load(null, 'forward')
    const second = await load(first.nextCursor, 'forward')
    const back = await load(second.previousCursor, 'backward')
    expect([first, second, back].map(listIds)).toEqual([
      [1, 2],
      [3, 4],
      [1, 2],
    ])
  })

  test("does not blame the client for the server's error", async () => {
    await expect(connect('/other').broken.query()).rejects.toMatchObject({ data: { httpStatus: 500 } })
  })
})

describe('AI tools', () => {
  const input = { price: { lt: 10 }, sort: ['-price'] }
  const misspelled = { prise: { lt: 10 } }
  const issues = [{ path: ['prise'], message: expect.stringContaining('Did you mean "price"?') }]
  const defineTool = () => runRecipe('A tool for the AI SDK', { db: engine.db }, '{ books, findBooks }')

  test('the AI SDK', async () => {
    const { findBooks } = await defineTool()
    expect(findBooks.strict).toBe(false)
    const schema = asSchema(findBooks.inputSchema)
    expect(await schema.jsonSchema).toMatchObject({
      type: 'object',
      properties: { price: { description: 'In euros.' } },
    })
    expect(listIds(await findBooks.execute((await schema.validate(input)).value))).toEqual([1, 2])
    const { error } = await schema.validate(misspelled)
    expect(error.cause).toMatchObject(issues)
    expect(error.message).toContain('Did you mean')
  })

  test('an MCP server', async () => {
    const { books } = await defineTool()
    const server = await runRecipe('A tool for an MCP server', { db: engine.db, books }, 'server')
    const client = new Client({ name: 'test', version: '1.0.0' })
    const [near, far] = InMemoryTransport.createLinkedPair()
    await Promise.all([server.connect(far), client.connect(near)])
    async function call(args) {
      const { isError, content } = await client.callTool({ name: 'find_books', arguments: args })
      return { isError, body: JSON.parse(content[0].text) }
    }
    try {
      expect((await client.listTools()).tools[0].inputSchema.properties.pageSize.maximum).toBe(50)
      expect(listIds((await call(input)).body)).toEqual([1, 2])
      expect(listIds((await call(undefined)).body)).toEqual([1, 2, 3, 4])
      expect(await call(misspelled)).toMatchObject({ isError: true, body: issues })
    } finally {
      await client.close()
    }
  })
})
