import { expect, test } from 'vitest'
import { eventually, useBookshop } from '../support/browser.js'

const open = useBookshop()
const textOf = (page, selector) => () => page.locator(selector).allTextContents().then(String)

test('shows every stage of a typed query, which its URL then shares', async () => {
  const page = await open('/')
  const query = 'title[in]="Paris, TX",a#b&id[lt]=100'
  await page.getByLabel('GET /api/books?').fill(query)
  await eventually(textOf(page, '#verdict')).toBe('Kysely, Drizzle, Prisma and memory agree on 1 book.')
  expect(await textOf(page, '#tree')()).toContain('["Paris, TX", "a#b"]')
  expect(await textOf(page, '#sql')()).toContain('"books"."title" in ($1, $2)')
  expect(await textOf(page, '#parameters')()).toContain('$3 = 100')
  expect(await textOf(page, '#drizzle')()).toContain('"books"."id" <')
  expect(await textOf(page, '#prisma')()).toContain('{ id: { lt: 100 } }')

  const shared = await open(page.url())
  await eventually(textOf(shared, '#rows')).toContain('Paris, TX')
  expect(await shared.locator('#query').inputValue()).toBe(query.replace('#', '%23'))
})

test('the adapters agree on every example, each picked by keyboard', async () => {
  const page = await open('/?id=0')
  await page.locator('#query').focus()
  for (const name of await page.locator('#examples button').allTextContents()) {
    await page.keyboard.press('Tab')
    const answered = page.waitForResponse(/api\/explain\?(?!id=0)/)
    await page.keyboard.press('Enter')
    const { agreed, page: found } = await (await answered).json()
    if (name !== 'Mistakes') expect([agreed, found.total > 0], name).toEqual([true, true])
  }
})

test('switches to full-text search, which its URL then shares', async () => {
  const page = await open('/')
  await page.getByLabel('Full-text search').check()
  await eventually(textOf(page, '#sql')).toContain('ts_rank')
  await page.getByLabel('GET /api/full-text/books?').fill('q=cottons')
  await eventually(textOf(page, '#verdict')).toBe('Kysely and Drizzle agree on 1 book.')
  expect(await page.locator('#prisma').isVisible()).toBe(false)

  const shared = await open(page.url())
  await eventually(textOf(shared, '#rows')).toContain('100% Cotton')
  await shared.getByLabel('Full-text search').uncheck()
  await eventually(textOf(shared, '#verdict')).toContain('Prisma and memory agree')
  expect([new URL(shared.url()).hash, await shared.locator('#prisma').isVisible()]).toEqual(['', true])
})

test('every full-text example finds books', async () => {
  const page = await open('/?id=0#full-text')
  await eventually(textOf(page, '#verdict')).toBe('Kysely and Drizzle agree on 0 books.')
  for (const button of await page.locator('#examples button').all()) {
    const answered = page.waitForResponse(/api\/full-text\/explain/)
    await button.click()
    const { agreed, page: found } = await (await answered).json()
    expect([agreed, found.total > 0], await button.textContent()).toEqual([true, true])
  }
})

test('shows an error at its parameter', async () => {
  const page = await open('/?id=1&price%5Blt%5D=<b>cheap</b>')
  await eventually(textOf(page, '#issues .bad')).toMatch(
    /^price%5Blt%5D=<b>cheap<\/b>invalid_value Expected a number/,
  )
  expect([await page.locator('#issues li').count(), await page.locator('#result').isVisible()]).toEqual([
    2,
    false,
  ])
})

test('a title that holds HTML stays text', async () => {
  const page = await open('/?title[startsWith]=<img')
  await eventually(textOf(page, '#rows')).toContain('<img src=x onerror=alert(1)>')
  expect(await page.locator('img').count()).toBe(0)
})

test('fits a narrow screen', async () => {
  const page = await open('/', { viewport: { width: 340, height: 700 } })
  await eventually(textOf(page, '#verdict')).toContain('agree')
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340)
})

test('links to Swagger UI, where "Try it out" returns rows', async () => {
  const page = await open('/')
  await page.getByRole('link', { name: 'Swagger UI' }).click()
  await page.getByText('Lists books through Kysely').click()
  await page.getByRole('button', { name: 'Try it out' }).click()
  await page.locator('[data-param-name=title] textarea').fill('{"contains": "100%"}')
  await page.getByPlaceholder('limit', { exact: true }).fill('3')
  await page.locator('[data-param-name=or] textarea').fill('{"0.id.lt": 100, "1.id": 0}')
  const answered = page.waitForResponse(/api\/books/)
  await page.getByRole('button', { name: 'Execute' }).click()
  expect(await (await answered).json()).toMatchObject({ data: [{ title: '100% Cotton' }], pageSize: 3 })
  await eventually(textOf(page, '.live-responses-table')).toContain('100% Cotton')
})

test('Swagger UI chooses fields, and shows the links to other pages', async () => {
  const page = await open('/docs')
  await page.getByText('Lists the fields and related rows that you choose').click()
  await page.getByRole('button', { name: 'Try it out' }).click()
  await page.locator('[data-param-name=fields] select').selectOption(['title', 'price'])
  await page.locator('[data-param-name=include] select').selectOption('genres')
  const answered = page.waitForResponse(/api\/catalog\/books/)
  await page.getByRole('button', { name: 'Execute' }).click()
  const { data } = await (await answered).json()
  expect(Object.keys(data[0])).toEqual(['title', 'price', 'genres'])
  await eventually(textOf(page, '.live-responses-table')).toContain('rel="next"')
})

test('a plain form gets the rows that it asks for', async () => {
  const page = await open('/')
  await eventually(textOf(page, '#verdict')).toContain('agree')
  await page.setContent(`<form action="/api/books">
    <input name="createdAt" type="month" value="2024-03"> <input name="createdAt[gte]" type="week" value="2024-W11">
    <input name="price[between][0]" type="number" value="20"> <input name="price[between][1]" type="number">
    <input name="title[icontains]"> <select name="status"><option value="">any</option></select>
    <input name="inStock" type="checkbox" checked> <input name="tags" type="radio" value="signed" checked>
    <textarea name="authorId[nin]">1\n2</textarea> <button>Go</button></form>`)
  const answered = page.waitForResponse(/api\/books/)
  await page.getByRole('button').click()
  const usual =
    'createdAt[between]=2024-03-11,2024-03-31&price[gte]=20&inStock=true&tags[has]=signed&authorId[nin]=1,2'
  const expected = await (
    await page.request.get(new URL(`/api/books?${usual}`, (await answered).url()).href)
  ).json()
  expect([await (await answered).json(), expected.total > 0]).toEqual([expected, true])
})

test.each([
  ['price[lt]=10&autor.name=Ada Marsh&srot=price', ['autor.name', 'srot']],
  ['status=&id[in]=', ['status']],
])('says what %s has that was ignored', async (query, ignored) => {
  const page = await open(`/?${query}`)
  await eventually(() => page.locator('#issues .warning code').allTextContents()).toEqual(ignored)
  expect(await textOf(page, '#verdict.warning')()).toContain(`Ignored ${ignored.length} parameter`)
})

test('returns the chosen fields, and shows the statements that ran', async () => {
  const page = await open('/?fields=title&include=reviews&pageSize=5')
  await eventually(textOf(page, '#rows th')).toBe('title,reviews')
  expect(await textOf(page, '#verdict.good')()).toContain('Prisma and memory agree')
  expect(await page.locator('#rows tbody tr').count()).toBe(5)
  expect(await textOf(page, '#sql')()).toMatch(/from "reviews".*"title".*limit 5/s)
  expect(await textOf(page, '#more-sql')()).toContain('count(*)')
})

test('runs a summary and shows its SQL, and a group opens its books', async () => {
  const page = await open('/?releaseDate=2021&groupBy=releaseDate:quarter,author.country')
  await eventually(textOf(page, '#groups')).toContain('2021-Q4')
  for (const id of ['#summary-sql', '#summary-drizzle'])
    expect(await textOf(page, id)()).toContain('group by')
  expect(await textOf(page, '#summary-note')()).toContain('Kysely, Drizzle and memory agree. Prisma declines')

  const group = page.locator('#groups tr', { hasText: 'null' }).getByRole('button').first()
  const count = await group.textContent()
  await group.click()
  await eventually(textOf(page, '#verdict')).toContain(`agree on ${count} book`)
  expect(await page.locator('#summary').isVisible()).toBe(false)
  await page.goBack()
  await page.locator('#summary').waitFor()
  expect(await page.locator('#query').inputValue()).toContain('groupBy=releaseDate:quarter')
})

test('builds a query from its list of fields, keeps it for full text, and has the rows in view', async () => {
  const page = await open('/?q=garden', { viewport: { width: 1280, height: 800 } })
  await page.locator('#fields dt:has-text("decimal") + dd').getByText('lt', { exact: true }).click()
  await page.keyboard.type('5')
  await page.getByLabel('Full-text search').check()
  await eventually(textOf(page, '#verdict.good')).toContain('Kysely and Drizzle agree')
  expect(await page.locator('#query').inputValue()).toBe('q=garden&price[lt]=5')
  expect((await page.locator('#rows tbody tr').nth(4).boundingBox()).y).toBeLessThan(750)
})

test('each example in Swagger UI finds books, and it sends numbers and lists as they are typed', async () => {
  const page = await open('/docs')
  const get = async (path) => (await fetch(new URL(path, page.url()))).json()
  const { paths } = await get('/openapi.json')
  for (const path of ['/api/books', '/api/books/summary', '/api/catalog/books']) {
    for (const { name, description, style } of paths[path].get.parameters) {
      const [, example] = /Example: `(.*)`$/.exec(description)
      const pairs =
        style === 'deepObject'
          ? Object.entries(JSON.parse(example)).map(([key, value]) => [`${name}[${key}]`, value])
          : [[name, example]]
      const { data, total } = await get(`${path}?${new URLSearchParams(pairs)}`)
      expect(data?.length ?? total?.count, name).toBeGreaterThan(0)
    }
  }

  await page.getByText('Lists books through Kysely').click()
  await page.getByRole('button', { name: 'Try it out' }).click()
  await page.locator('[data-param-name=price] textarea').fill('{"lt":10}')
  await page.locator('[data-param-name=authorId] textarea').fill('{"in":[1,2]}')
  const answered = page.waitForResponse(/api\/books/)
  await page.getByRole('button', { name: 'Execute' }).click()
  expect(await (await answered).json()).toEqual(await get('/api/books?price[lt]=10&authorId[in]=1,2'))
})
