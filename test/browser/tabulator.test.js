import { expect, test } from 'vitest'
import { eventually, openTwins, useBookshop } from '../support/browser.js'

const open = useBookshop()

const read = (page) =>
  page
    .locator('.tabulator-cell:is([tabulator-field=id], [tabulator-field=title]), .tabulator-page-counter')
    .allTextContents()
    .then(String)
const column = (page, field) => page.locator(`.tabulator-col[tabulator-field="${field}"]`)
const type = (field, text) => async (page) => {
  await column(page, field).locator('input').pressSequentially(text)

  await page.locator('h1').click()
}
const sortBy = (page, field, modifiers) =>
  column(page, field).locator('.tabulator-col-title').click({ modifiers })

test('header filters, sorters and pages give what they do locally', async () => {
  const inBoth = await openTwins(open, '/tabulator', read)
  await inBoth(type('title', 'winter OR golden AND r'))
  await inBoth((page) => page.getByRole('button', { name: 'Next Page' }).click())
  await inBoth((page) => page.getByRole('button', { name: 'First Page' }).click())
  await inBoth(type('price', '12.5'))
  await inBoth(type('author.name', "o'NEIL"))
  await inBoth((page) => column(page, 'inStock').locator('input').click())
  await inBoth(async (page) => {
    await sortBy(page, 'id')
    await sortBy(page, 'price', ['Shift'])
  })
  await inBoth(async (page) => {
    await column(page, 'status').locator('input').click()
    await page.locator('.tabulator-edit-list-item', { hasText: 'draft' }).click()
    // The list filters when it closes, and ignores clicks elsewhere for a moment after it opens.
    await eventually(async () => {
      await page.locator('h1').click()
      return page.locator('.tabulator-edit-list').count()
    }).toBe(0)
  })
  expect(await inBoth(type('releaseDate', '2020-0'))).not.toMatch(/Winter|Golden/)
})

test('each type of filter selects what it does locally', async () => {
  const inBoth = await openTwins(open, '/tabulator', read)
  const filter = (field, type, value) => ({ field, type, value })
  for (const filters of [
    [filter('format', '!=', 'ebook')],
    [filter('title', 'keywords', 'atlas CLOCK'), filter('rating', '>', 4)],
    [[filter('title', 'starts', 'c++'), filter('title', 'ends', 'tx'), [filter('id', '<=', 2.5)]]],
    [filter('author.name', 'in', ['Ada Marsh', 'Dev Tanaka']), filter('releaseDate', '>=', '2024-01-01')],
    [filter('status', 'in', []), filter('price', '=', null)],
    [filter('title', 'regex', '^(snake_case|100% Cotton)$')],
    [filter('title', 'smart', 'and last')],
  ]) {
    await inBoth((page) => page.evaluate((list) => Tabulator.findTable('#books')[0].setFilter(list), filters))
  }
})

test('shows its user an error', async () => {
  const page = await open('/tabulator')
  await eventually(() => read(page)).toContain('3000')
  await page.evaluate(() => Tabulator.findTable('#books')[0].setFilter('title', 'regex', '^W.*'))
  await eventually(() => page.locator('.tabulator-alert').allTextContents()).toEqual(['Error'])
})
