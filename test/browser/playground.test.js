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
