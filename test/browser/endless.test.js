import { expect, test } from 'vitest'
import { eventually, useBookshop } from '../support/browser.js'

const open = useBookshop()

test('scrolling to the end shows each book once, in order', async () => {
  const page = await open('/endless')
  await page.getByLabel('Sort by').selectOption('lowest price')
  await page.getByLabel('Search').fill('winter')
  await eventually(async () => {
    await page.locator('#end').scrollIntoViewIfNeeded()
    return page.locator('#end').textContent()
  }).toMatch(/That is all/)

  const all = await page.request.get(new URL('/api/books?q=winter&sort=price&pageSize=1000', page.url()).href)
  const expected = (await all.json()).data.map(({ id }) => `book-${id}`)
  expect(await page.locator('#books li').evaluateAll((items) => items.map(({ id }) => id))).toEqual(expected)
  expect(expected.length).toBeGreaterThan(100)
})

test('reload and Back restore the search and the sort', async () => {
  const page = await open('/endless')
  await page.getByLabel('Sort by').selectOption('lowest price')
  await page.getByLabel('Search').fill('cotton')
  await page.reload()
  await page.getByText('That is the only book.').waitFor()
  await page.getByLabel('Search').fill('no such book')
  await page.getByText('No books match.').waitFor()
  await page.goBack()
  await page.getByText('100% Cotton').waitFor()
  const values = await Promise.all(['Search', 'Sort by'].map((label) => page.getByLabel(label).inputValue()))
  expect(values).toEqual(['cotton', 'price'])
})
