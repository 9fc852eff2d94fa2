import { validate } from '@readme/openapi-parser'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { runBookshop } from '../../scripts/run-bookshop.js'
import { SLOW } from '../support/slow.js'

let shop
beforeAll(async () => {
  shop = await runBookshop()
})
afterAll(() => shop.stop())

const get = async (path) => (await fetch(shop.origin + path)).json()

test('every URL that it prints answers', SLOW, async () => {
  const urls = shop.output.match(/(?<= {2}\S.{10} )http\S+/g)
  expect(urls.length).toBeGreaterThan(5)
  for (const url of urls) expect((await fetch(url)).status, url).toBe(200)
})

test.each([
  'releaseDate[gte]=2021-01-01&authorId[in]=1,2,3&price[lt]=10',
  'q=winter&sort=-price,author.name&page=2&pageSize=7',
  'reviews[every][stars][gte]=4&genres.name=Poetry&tags[has]=signed&sort=status',
])('its four routes give the same books for %s', async (query) => {
  const page = await get(`/api/books?${query}`)
  expect(page.data.length).toBeGreaterThan(5)
  for (const adapter of ['drizzle', 'prisma', 'memory'])
    expect(await get(`/api/${adapter}/books?${query}`)).toEqual(page)
})

test.each([
  ['?fields=title&include=reviews&pageSize=5', 'data', ['title', 'reviews']],
  ['/summary?groupBy=format&measures=totalPrice', 'groups', ['key', 'count', 'totalPrice']],
])('its four routes give the same answer for %s', async (rest, list, keys) => {
  const answer = await get(`/api/books${rest}`)
  expect(Object.keys(answer[list][0])).toEqual(keys)
  for (const adapter of ['drizzle', 'prisma', 'memory'])
    expect(await get(`/api/${adapter}/books${rest}`)).toEqual(answer)
})

test("its route with rules shows one author's books, whatever is asked", async () => {
  const own = await get('/api/my/books?or[0][authorId][gt]=0&or[1][loved]=true')
  expect(own).toEqual(await get('/api/books?authorId=7&status[ne]=archived'))
  expect(own.total).toBeGreaterThan(5)
})

test('its full-text route matches word forms, and puts the best match first', async () => {
  const found = await get('/api/full-text/books?q=gardens+-winter&sort=relevance')
  const expected = await get('/api/books?title[contains]=Garden&not[title][contains]=Winter')
  expect(found.total).toBe(expected.total)
  expect(found.data[0].title).toMatch(/Garden and Garden$/)
  expect(found.data.at(-1).title).not.toMatch(/Garden and Garden$/)
})

test('its other routes match substrings, and have no relevance', async () => {
  expect((await get('/api/books?q=gardens')).total).toBe(0)
  expect((await get('/api/books?q=arde')).total).toBeGreaterThan(5)
  expect((await get('/api/books?q=garden&sort=relevance')).status).toBe(400)
})

test('its catalog returns the chosen fields, and its Link headers lead through every book', async () => {
  const query = 'reviews[stars]=5&authorId[in]=1,2,3&sort=-id'
  const expected = await get(`/api/books?${query}&pageSize=1000`)
  expect(expected.total).toBeGreaterThan(4)

  const rows = []
  let link = `?${query}&fields=title,author.name&include=reviews&pageSize=4`
  while (link) {
    const response = await fetch(`${shop.origin}/api/catalog/books${link}`)
    expect(response.headers.get('x-total-count')).toBe(String(expected.total))
    rows.push(...(await response.json()).data)
    link = /<([^>]*)>; rel="next"/.exec(response.headers.get('link'))?.[1]
  }
  const reviews = expect.arrayContaining([{ stars: 5, verified: expect.any(Boolean) }])
  expect(rows).toEqual(
    expected.data.map(({ title, author }) => ({ title, author: { name: author.name }, reviews })),
  )
})

test('its catalog also takes a typed input, and rejects an unknown key in it', async () => {
  const post = (input) =>
    fetch(`${shop.origin}/api/catalog/books`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(input),
    })
  expect(await (await post({ price: { lt: 10 }, fields: ['title'] })).json()).toEqual(
    await get('/api/catalog/books?price[lt]=10&fields=title'),
  )
  expect((await post({ colour: 'red' })).status).toBe(400)
})

test('its legacy route has aliases, a flag and pages from zero, and its feed has key cursors', async () => {
  const { data } = await get('/api/books?authorId[in]=1,2,3&reviews[isEmpty]=false&sort=-createdAt,title')
  expect(data.length).toBeGreaterThan(5)
  expect(await get('/api/legacy/books?authors=1,2,3&reviewed=true&sort=newest')).toMatchObject({
    data,
    page: 0,
  })
  expect(await get('/api/feed/books?after=42&pageSize=1')).toMatchObject({
    data: [{ id: 43 }],
    totalIsExact: false,
    links: { next: '?after=43&pageSize=1' },
  })
  expect(await get('/api/feed/books?after=0')).toMatchObject({ status: 400, issues: [{ param: 'after' }] })
})

test("its OpenAPI document describes the catalog's parameters, rows and headers", async () => {
  const { parameters, responses } = (await get('/openapi.json')).paths['/api/catalog/books'].get
  expect(parameters.map(({ name }) => name)).toEqual(expect.arrayContaining(['fields', 'include']))
  expect(Object.keys(responses[200].headers)).toEqual(['Link', 'X-Total-Count'])
  expect(responses[200].content['application/json'].schema.properties.data.items.properties).toHaveProperty(
    'reviews',
  )
})

test('its OpenAPI document is valid', async () => {
  expect(await validate(await get('/openapi.json'))).toMatchObject({ valid: true })
})

test('Ctrl-C leaves nothing running', SLOW, async () => {
  expect(await shop.stop()).toBe(0)
  expect(() => process.kill(-shop.process.pid, 0)).toThrow('ESRCH')
})
