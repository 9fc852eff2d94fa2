import { getRequestListener } from '@hono/node-server'
import { sValidator } from '@hono/standard-validator'
import express5 from 'express'
import express4 from 'express4'
import fastify from 'fastify'
import { Hono } from 'hono'
import { defineQuery, FilterError, f, readParams } from 'lhs-brackets'
import { bind } from 'lhs-brackets/express'
import { describe, expect, test } from 'vitest'
import { books } from '../support/books.js'
import { idsOf, times } from '../support/outcomes.js'
import { useServer } from '../support/servers.js'

const PROBLEM = 'application/problem+json'

function onExpress(express, queryParser, ...bodyParsers) {
  const router = express.Router()
  router.get('/', bind(books), (req, res) => res.json(idsOf(req)))
  router.post('/', (req, res, next) =>
    readParams(req)
      .then(books.parse)
      .then((parsed) => res.json(idsOf(parsed)), next),
  )
  const app = express().set('query parser', queryParser)
  for (const parser of bodyParsers) app.use(parser)
  return app
    .use('/books', router)
    .use((error, _req, res, _next) => res.status(error.status).type(PROBLEM).json(error.toProblem()))
}

async function onFastify() {
  const app = fastify()
  app.addContentTypeParser('*', (_request, _payload, done) => done(null))
  app.setErrorHandler((error, _, reply) => reply.code(error.statusCode).type(PROBLEM).send(error.toProblem()))
  app.get('/books', (request) => idsOf(books.parse(request)))
  app.post('/books', async (request) => idsOf(books.parse(await readParams(request))))
  await app.ready()
  return app.routing
}

function onHono(readsBodyFirst) {
  const app = new Hono()
  app.onError((error, c) => c.json(error.toProblem(), error.status, { 'content-type': PROBLEM }))
  const validator = sValidator('query', books, (result) => {
    if (!result.success) throw new FilterError(result.error)
  })
  if (readsBodyFirst) app.get('/books', validator, (c) => c.json(idsOf(c.req.valid('query'))))
  else app.get('/books', (c) => c.json(idsOf(books.parse(c.req.url))))
  app.post('/books', async (c) => {
    if (readsBodyFirst)
      await (c.req.header('content-type')?.includes('form') ? c.req.formData() : c.req.text())
    return c.json(idsOf(books.parse(await readParams(readsBodyFirst ? c.req : c.req.raw))))
  })
  return getRequestListener(app.fetch, { overrideGlobalObjects: false })
}

const FRAMEWORKS = {
  'Express 4, extended': () =>
    onExpress(express4, 'extended', express4.json(), express4.urlencoded({ extended: true })),
  'Express 4, simple': () => onExpress(express4, 'simple', express4.json()),
  'Express 5, extended': () => onExpress(express5, 'extended', express5.raw({ type: '*/*' })),
  'Express 5, simple': () => onExpress(express5, 'simple'),
  'Express 5, with body parsers': () =>
    onExpress(express5, 'simple', express5.json(), express5.urlencoded(), express5.text()),
  Fastify: onFastify,
  Hono: () => onHono(false),
  'Hono, with a validator': () => onHono(true),
}

const FIELDS = { 'or[0][status]': 'draft', 'or[1][title][contains]': '100% Café' }
const JSON_BODY = JSON.stringify({ or: [{ status: 'draft' }, { title: { contains: '100% Café' } }] })

const BODIES = {
  form: () => ({ body: new URLSearchParams(FIELDS) }),
  JSON: () => ({ body: JSON_BODY, headers: { 'content-type': 'application/json' } }),
  'JSON labelled as text': () => ({ body: JSON_BODY }),
  multipart() {
    const body = new FormData()
    for (const [name, value] of Object.entries(FIELDS)) body.append(name, value)
    body.append('attachment', new Blob(['ignored']))
    return { body }
  },
}

describe.each(Object.entries(FRAMEWORKS))('%s', (_, createListener) => {
  const send = useServer(createListener)

  test('filters, however deep or long the URL', async () => {
    const deep = 'or[0][and][0][author][not][name][startsWith]=Leo'
    const response = await send(
      `/books?${deep}&${times(30, (i) => `id[in][${i}]=${i + 9}`)}&price[ne]=1&price[ne]=19.99`,
    )
    expect(await response.json()).toEqual([9, 12])
  })

  test('answers bad input with a problem document', async () => {
    const response = await send('/books?price[lt]=cheap&titel[eq]=%')
    expect([response.status, response.headers.get('content-type')]).toEqual([
      400,
      expect.stringContaining(PROBLEM),
    ])
    expect(await response.json()).toMatchObject({
      status: 400,
      issues: [{ param: 'price[lt]' }, { param: 'titel[eq]' }],
    })
  })

  test.each(Object.entries(BODIES))('reads the query and a %s body', async (_, init) => {
    const response = await send('/books?id[gt]=5', { method: 'POST', ...init() })
    expect(await response.json()).toEqual([8, 10, 11])
  })

  test('reads a POST with no body', async () => {
    expect(await (await send('/books?id=5', { method: 'POST' })).json()).toEqual([5])
  })
})

describe('bind', () => {
  const send = useServer(() =>
    express5()
      .get('/both', bind(books), bind(defineQuery({ n: f.int() })), (req, res) =>
        res.json([idsOf(req), res.locals.query]),
      )
      .get('/unbound', (req, res) => res.json(idsOf(req)))
      .use((error, _req, res, _next) => res.json(error.message)),
  )

  test('takes a query model beside a filter model', async () => {
    expect(await (await send('/both?id=1&n=2')).json()).toEqual([[1], { n: 2 }])
  })

  test('is what an adapter asks for when it is missing', async () => {
    expect(await (await send('/unbound?id=1')).json()).toContain('bind(model)')
  })
})

test('a model is a Standard Schema', () => {
  const { validate, version } = books['~standard']
  expect([version, validate({ id: 1 }).value.filters.id, validate(undefined).issues]).toEqual([
    1,
    [{ op: 'eq', value: 1 }],
    undefined,
  ])
  expect(validate({ or: [{ id: 'x' }] }).issues).toMatchObject([{ path: ['or', 0, 'id'] }])
  expect(validate({ url: '/', method: 'GET', id: 1 }).value.filters.id).toHaveLength(1)
  expect(validate(5).issues).toHaveLength(1)
})

test.each([
  new Date(),
  /a/,
  new Error(),
  Promise.resolve(),
  new Response(),
  new Uint8Array(1),
  new ArrayBuffer(1),
  new WeakMap(),
  new Set([1]),
  { run() {} },
  () => {},
  Symbol(),
  1n,
])('a Standard Schema returns an issue for %o', (value) => {
  for (const model of [books, defineQuery({ id: f.int() })])
    expect(model['~standard'].validate(value).issues).toMatchObject([{ code: 'malformed', path: [] }])
})
