import { getRequestListener } from '@hono/node-server'
import { validate } from '@readme/openapi-parser'
import express5 from 'express'
import express4 from 'express4'
import { bearerAuth } from 'hono/bearer-auth'
import { f, readParams } from 'lhs-brackets'
import { beforeAll, describe, expect, test, vi } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'
import { idsOf, rows } from '../support/outcomes.js'
import { useServer } from '../support/servers.js'
import { fixture } from '../support/tables.js'
import { loadRecipes, runRecipe } from './recipes.js'

beforeAll(() => loadRecipes('OpenAPI', 'Building URLs'))

// The NestJS recipe needs decorators and CommonJS, so `npm run check:package` runs it.

const books = defineBooks({ params: { includeDeleted: f.boolean() } })
const engine = useEngine('postgres', fixture)
const toListener = (fetch) => getRequestListener(fetch, { overrideGlobalObjects: false })

// Prisma returns a bigint for this column, which JSON cannot hold.
const openPrisma = () =>
  engine.prisma.$extends({ result: { book: { sales: { needs: { id: true }, compute: () => 0 } } } })

async function expectProblem(response) {
  expect([response.status, response.headers.get('content-type'), await response.json()]).toMatchObject([
    400,
    expect.stringContaining('application/problem+json'),
    { status: 400, issues: [{ code: 'invalid_value', param: 'price[lt]' }] },
  ])
}

function testList(send) {
  test('lists the matching rows', async () => {
    const { data, total } = await (await send('/api/books?id[in]=2,3&includeDeleted=true')).json()
    expect([data.map(({ id }) => id), total]).toEqual([[2, 3], 2])
  })

  test('answers bad input with a problem document', async () => {
    await expectProblem(await send('/api/books?price[lt]=cheap'))
  })
}

const throwUnauthorized = () => {
  throw Object.assign(new Error('Log in.'), { statusCode: 401 })
}

describe.each([
  [4, express4],
  [5, express5],
])('Express %i', (_, express) => {
  const send = useServer(() => {
    const app = express()
      .get('/own', (req, res) => res.json(idsOf(books.parse(req))))
      .get('/private', throwUnauthorized)
    return runRecipe('Express', { app, books, db: engine.db }, 'app')
  })
  testList(send)

  test('leaves out archived books unless asked', async () => {
    const { total } = await (await send('/api/books')).json()
    expect(total).toBe(idsOf(books.parse('status[ne]=archived')).length)
  })

  test('the error handler answers a FilterError, and passes other errors on', async () => {
    await expectProblem(await send('/own?price[lt]=cheap'))
    expect((await send('/private')).status).toBe(401)
  })
})

describe('Fastify', () => {
  const send = useServer(async () => {
    const app = await runRecipe('Fastify', { books, prisma: openPrisma() }, 'app')
    app.get('/private', throwUnauthorized)
    app.post('/form', async (request) => idsOf(books.parse(await readParams(request))))
    await app.ready()
    return app.routing
  })
  testList(send)

  test('keeps the status of other errors', async () => {
    expect((await send('/private')).status).toBe(401)
  })

  test('lets a form through', async () => {
    expect(await (await send('/form', { method: 'POST', body: new URLSearchParams('id=2') })).json()).toEqual(
      [2],
    )
  })
})

describe.each(['Hono', 'Standard Schema'])('%s', (heading) => {
  const send = useServer(async () => {
    const app = await runRecipe(heading, { books, rows: rows.map(({ id, price }) => ({ id, price })) }, 'app')
    app.get('/private', bearerAuth({ token: 'secret' }))
    app.get('/broken', () => Promise.reject(new Error('Broken')))
    return toListener(app.fetch)
  })
  testList(send)

  test("keeps bearerAuth's 401", async () => {
    const { status, headers } = await send('/private')
    expect([status, headers.get('www-authenticate')]).toEqual([401, expect.stringContaining('Bearer')])
  })

  test('logs any other error, and answers 500', async () => {
    const log = vi.spyOn(console, 'error').mockImplementation(() => {})
    const { status } = await send('/broken')
    const logged = log.mock.calls.map(([error]) => error.message)
    log.mockRestore()
    expect([status, logged]).toEqual([500, ['Broken']])
  })
})

describe('Next.js', () => {
  testList(
    useServer(async () => toListener(await runRecipe('Next.js', { books, prisma: openPrisma() }, 'GET'))),
  )
})

test('OpenAPI', async () => {
  const get = await runRecipe('OpenAPI', { books: defineBooks({}, 0) }, 'operation')
  const document = {
    openapi: '3.0.3',
    info: { title: 'Books', version: '1' },
    paths: { '/api/books': { get } },
    components: { schemas: { Book: { type: 'object' } } },
  }
  expect(get.parameters.map(({ name }) => name)).toContain('price')
  expect(await validate(structuredClone(document))).toMatchObject({ valid: true })
})

test('Building URLs', async () => {
  const urls = []
  await runRecipe('Building URLs', { fetch: (url) => urls.push(url) }, 'query')
  const sent = books.parse(urls[0])
  const meant = books.parse(
    'price[lt]=10&createdAt[gte]=2024-01-01T00:00Z&or[0][status]=draft&or[1][id][in]=1,2&or[2][author][null]=true&sort=-price',
  )
  expect([sent.where, sent.sort]).toEqual([meant.where, meant.sort])
})
