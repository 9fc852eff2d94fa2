import { expect, test } from 'vitest'
import { eventually, useBookshop } from '../support/browser.js'

const open = useBookshop()

/** Waits until the URL has this query, and the table shows what the API returns for it. */
async function expectShown(page, query) {
  await eventually(() => new URL(page.url()).search).toBe(query)
  const response = await fetch(new URL(`/api/books${query}`, page.url()))
  const { data, total, page: number, pageCount } = await response.json()
  expect(data).not.toEqual([])
  await eventually(() => page.locator('tbody td:first-child').allTextContents()).toEqual(
    data.map(({ id }) => String(id)),
  )
  await eventually(() => page.locator('#position').textContent()).toContain(
    `Page ${number} of ${pageCount}, ${total} books`,
  )
}

async function enter(page, label, text) {
  await page.getByLabel(label).fill(text)
  await page.getByLabel(label).press('Enter')
}

const readControls = async (page) => [
  await page.getByLabel('Search').inputValue(),
  await page.getByLabel('Price from').inputValue(),
  await page.getByLabel('published').isChecked(),
  await page.locator('th[aria-sort]').allTextContents(),
]

test('the filters, sort and page are in the URL, and reload and Back restore them', async () => {
  const page = await open('/shop')
  await page.getByRole('link', { name: 'TanStack Table' }).click()
  await expectShown(page, '')

  const click = (name) => page.getByRole('button', { name }).click()
  const filters = 'status[in]=published&price[gte]=10&q=a'
  const steps = [
    [() => page.getByLabel('published').click(), '?status[in]=published&page=1&pageSize=20'],
    [() => enter(page, 'Price from', '10'), '?status[in]=published&price[gte]=10&page=1&pageSize=20'],
    [() => enter(page, 'Search', 'a'), `?${filters}&page=1&pageSize=20`],
    [() => click('Author'), `?${filters}&sort=author.name&page=1&pageSize=20`],
    [() => click('Author'), `?${filters}&sort=-author.name&page=1&pageSize=20`],
    [() => click('Next'), `?${filters}&sort=-author.name&page=2&pageSize=20`],
  ]
  for (const [act, query] of steps) {
    await act()
    await expectShown(page, query)
  }

  await page.reload()
  await expectShown(page, steps.at(-1)[1])
  expect(await readControls(page)).toEqual(['a', '10', true, ['Author ↓']])

  await enter(page, 'Price from', '')
  await expectShown(page, '?status[in]=published&q=a&sort=-author.name&page=1&pageSize=20')

  for (const query of [...steps.map((step) => step[1]).reverse(), '']) {
    await page.goBack()
    await expectShown(page, query)
  }
  expect(await readControls(page)).toEqual(['', '', false, []])
})

test("an invalid URL shows the API's message, and can be corrected", async () => {
  const page = await open('/tanstack-table?price[gte]=cheap')
  expect(await page.getByRole('alert').textContent()).toContain('cheap')
  await enter(page, 'Price from', '5')
  await expectShown(page, '?price[gte]=5&page=1&pageSize=20')
})
