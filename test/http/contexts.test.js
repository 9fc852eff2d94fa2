import { json } from 'node:stream/consumers'
import Hapi from '@hapi/hapi'
import { getRequestListener } from '@hono/node-server'
import express from 'express'
import fastify from 'fastify'
import * as h3 from 'h3'
import { toNodeHandler } from 'h3/node'
import * as h3v1 from 'h3-v1'
import { Hono } from 'hono'
import Koa from 'koa'
import { defineQuery, f, readParams } from 'lhs-brackets'
import { tabulator } from 'lhs-brackets/grids'
import { paginate } from 'lhs-brackets/memory'
import { NextRequest } from 'next/server.js'
import { describe, expect, test } from 'vitest'
import { books } from '../support/books.js'
import { idsOf, rows } from '../support/outcomes.js'
import { useServer } from '../support/servers.js'

const grid = tabulator(books)
const load = (req) => paginate(rows, req)
const byId = defineQuery({ id: f.object({ lt: f.int() }) })

const GRID_QUERY = 'page=1&filter[0][field]=id&filter[0][type]=%3C&filter[0][value]=4'
const QUERY = `id[lt]=4&${GRID_QUERY}`
const BODY = JSON.stringify({ id: { gt: 1 }, size: 2 })
const HEADERS = { 'content-type': 'application/json' }
const POST = { method: 'POST', body: BODY, headers: HEADERS }

const FROM_URL = { parse: [1, 2, 3], validate: [1, 2, 3], query: { id: { lt: 4 } }, grid: [1, 2, 3] }
const OF_GET = { ...FROM_URL, readParams: [1, 2, 3], handle: [1, 2, 3] }
const OF_POST = { ...FROM_URL, readParams: [2, 3], handle: [1, 2] }

async function readEveryWay(input) {
  try {
    return {
      parse: idsOf(books.parse(input)),
      validate: idsOf(books['~standard'].validate(input).value),
      query: byId.parse(input),
      grid: idsOf(grid.parse(input)),
      readParams: idsOf(books.parse(await readParams(input))),
      handle: (await grid.handle(input, load)).body.data.map((row) => row.id),
    }
  } catch (error) {
    return { error: String(error) }
  }
}

const onKoa = (pick, parses) => () =>
  new Koa()
    .use(async (ctx) => {
      ctx.body = { id: 9 }
      if (parses && ctx.method === 'POST') ctx.request.body = await json(ctx.req)
      ctx.body = await readEveryWay(pick(ctx))
    })
    .callback()

const onHono = (pick, parses) => () => {
  const app = new Hono().all('/', async (c) => {
    if (parses && c.req.method === 'POST') await c.req.json()
    return c.json(await readEveryWay(pick(c)))
  })
  return getRequestListener(app.fetch, { overrideGlobalObjects: false })
}

const h3v1App = (parses) =>
  h3v1.createApp().use(
    h3v1.eventHandler(async (event) => {
      if (parses && event.method === 'POST') await h3v1.readBody(event)
      return readEveryWay(event)
    }),
  )

function hapiServer(payload) {
  const server = Hapi.server()
  server.route({ method: 'GET', path: '/', handler: readEveryWay })
  server.route({ method: 'POST', path: '/', handler: readEveryWay, options: { payload } })
  return server
}

function onHapi(payload) {
  const { listener } = hapiServer(payload)
  return (req, res) => listener.emit('request', req, res)
}

describe.each([
  ["Koa's ctx", onKoa((ctx) => ctx)],
  ["Koa's ctx, parsed", onKoa((ctx) => ctx, true)],
  ["Koa's ctx.request", onKoa((ctx) => ctx.request)],
  ["Koa's ctx.request, parsed", onKoa((ctx) => ctx.request, true)],
  ["Hono's c", onHono((c) => c)],
  ["Hono's c, parsed", onHono((c) => c, true)],
  ["Hono's c.req", onHono((c) => c.req)],
  ['an h3 1 event', () => h3v1.toNodeListener(h3v1App())],
  ['an h3 1 event, parsed', () => h3v1.toNodeListener(h3v1App(true))],
  ['an h3 2 event', () => toNodeHandler(new h3.H3().all('/', readEveryWay))],
  ['a Hapi request', () => onHapi({})],
  ['a Hapi request, as bytes', () => onHapi({ parse: false })],
  ['a Hapi request, as a stream', () => onHapi({ parse: false, output: 'stream' })],
])('%s', (_, createListener) => {
  const send = useServer(createListener)
  test('of a GET', async () => expect(await (await send(`/?${QUERY}`)).json()).toEqual(OF_GET))
  test('of a POST', async () => expect(await (await send(`/?${QUERY}`, POST)).json()).toEqual(OF_POST))
})

const viaWeb = (handler) => async (request) => (await handler(request)).json()

test.each([
  ['a NextRequest', (request) => readEveryWay(new NextRequest(request))],
  ['{ url, request }', (request) => readEveryWay({ url: new URL(request.url), request })],
  ['{ request, params }', (request) => readEveryWay({ request, params: {} })],
  ['an h3 1 event', viaWeb(h3v1.toWebHandler(h3v1App()))],
  ['an h3 1 event, parsed', viaWeb(h3v1.toWebHandler(h3v1App(true)))],
  ['an h3 2 event', viaWeb(new h3.H3().all('/', readEveryWay).fetch)],
])('reads %s around a Fetch request', async (_, read) => {
  expect(await read(new Request(`http://localhost/?${QUERY}`))).toEqual(OF_GET)
  expect(await read(new Request(`http://localhost/?${QUERY}`, POST))).toEqual(OF_POST)
})

describe('Lambda', () => {
  const decoded = [...new URLSearchParams(QUERY)]
  const encoded = String(new URLSearchParams(QUERY))
    .split('&')
    .map((pair) => pair.split('='))
  const lists = (pairs) => Object.fromEntries(pairs.map(([key, value]) => [key, [value]]))
  const v1 = {
    httpMethod: 'POST',
    path: '/',
    requestContext: {},
    headers: { 'Content-Type': 'application/json' },
  }
  const alb = { ...v1, requestContext: { elb: {} } }

  test.each([
    ['1.0', { ...v1, queryStringParameters: {}, multiValueQueryStringParameters: lists(decoded) }],
    ['2.0', { version: '2.0', rawPath: '/', rawQueryString: QUERY, requestContext: {}, headers: HEADERS }],
    ['ALB', { ...alb, queryStringParameters: Object.fromEntries(encoded) }],
    ['multi-value ALB', { ...alb, multiValueQueryStringParameters: lists(encoded) }],
  ])('reads a %s event', async (_, event) => {
    expect(await readEveryWay({ ...event, body: null })).toEqual(OF_GET)
    expect(await readEveryWay({ ...event, body: BODY })).toEqual(OF_POST)
    expect(await readEveryWay({ ...event, body: btoa(BODY), isBase64Encoded: true })).toEqual(OF_POST)
  })

  test("an event's members are not the model's parameters", () => {
    const event = { ...v1, queryStringParameters: null, body: 'a' }
    expect(defineQuery({ path: f.string(), body: f.string() }).parse(event)).toEqual({})
  })

  test('refuses a body that is not base64', async () => {
    await expect(readParams({ ...v1, body: '%', isBase64Encoded: true })).rejects.toMatchObject({
      status: 400,
    })
  })
})

describe('a response', () => {
  const send = useServer(() => express().get('/', async (_req, res) => res.json(await readEveryWay(res))))
  const MISTAKE = { error: expect.stringMatching(/^TypeError.*Pass the request/) }

  test('of Express', async () => expect(await (await send('/?id=1')).json()).toEqual(MISTAKE))

  test('of Fastify', async () => {
    const app = fastify().get('/', (_request, reply) => readEveryWay(reply))
    expect((await app.inject('/?id=1')).json()).toEqual(MISTAKE)
  })

  test('of fetch', async () => {
    const response = await send('/?id=1')
    await expect(readParams(response)).rejects.toThrow('Pass the request')
    await expect(grid.handle(response, load)).rejects.toThrow('Pass the request')
  })
})

test.each([undefined, 'id=1', { id: 1 }, new URL('http://localhost/')])(
  'readParams does not take %o',
  (input) => expect(readParams(input)).rejects.toThrow(TypeError),
)

test.each([
  { raw: 'a' },
  { bodyUsed: true },
  { iterator: 1 },
  { raw: { bodyUsed: true } },
  { __is_event__: true },
])("a client's %j does not break a grid", async (sent) => {
  expect((await grid.handle({ url: '/', method: 'GET', ...sent }, load)).status).toBe(200)
})
