import { expect, test } from 'vitest'
import { eventually, useBookshop } from '../support/browser.js'

const open = useBookshop()
const totalOf = (page) => async () => Number.parseInt(await page.locator('#total').textContent(), 10)
const choice = (page, name) => page.locator('#facets label', { hasText: name })
const countOf = async (page, name) => Number(/\d+/.exec(await choice(page, name).textContent())[0])

test("each count is the total once it is chosen, and the side bar's state is in the URL", async () => {
  const page = await open('/shop')
  const totals = []
  for (const name of ['ebook', 'French', 'Poetry', 'signed']) {
    const count = await countOf(page, name)
    await choice(page, name).click()
    await eventually(totalOf(page)).toBe(count)
    totals.push(count)
  }
  expect(totals.at(-1)).toBeGreaterThan(0)

  await page.goBack()
  await page.goBack()
  await eventually(totalOf(page)).toBe(totals[1])
  const other = await countOf(page, 'Swedish')
  await choice(page, 'Swedish').click()
  await eventually(totalOf(page)).toBe(totals[1] + other)

  await page.getByLabel('From').fill('30')
  await page.getByLabel('From').blur()
  await eventually(totalOf(page)).toBeLessThan(totals[1])
  const shared = await open(page.url())
  await eventually(totalOf(shared)).toBe(await totalOf(page)())
  expect([
    await shared.getByLabel('French').isChecked(),
    await shared.getByLabel('From').inputValue(),
  ]).toEqual([true, '30'])
  expect(Number(await shared.getByLabel('From').getAttribute('placeholder'))).toBeLessThan(5)
})

test('the controls match the URL through a search, a price, a click and Back', async () => {
  const page = await open('/shop?q=garden&rating[gte]=2')
  const params = () => Object.fromEntries(new URL(page.url()).searchParams)
  const start = { q: 'garden', 'rating[gte]': '2' }
  expect(await page.getByLabel('Search').inputValue()).toBe('garden')

  await page.getByLabel('From').pressSequentially('12.5')
  await choice(page, 'ebook').click({ delay: 200 })
  expect(params()).toEqual({ ...start, 'price[gte]': '12.5', format: 'ebook' })

  await page.getByLabel('From').fill('20')
  await page.keyboard.press('Enter')
  await page.goBack()
  await eventually(() => page.getByLabel('From').inputValue()).toBe('12.5')
  await page.goBack()
  await page.goBack()
  await eventually(() => page.getByLabel('From').inputValue()).toBe('')
  expect([params(), await page.getByLabel('ebook').isChecked()]).toEqual([start, false])
})

test('a slow answer does not replace a later one', async () => {
  const page = await open('/shop')
  const held = new Promise((resolve) => page.route(/api\/shop\?q=winter/, resolve))
  await page.getByLabel('Search').fill('winter')
  const slow = await held
  await page.getByLabel('Search').fill('no such book')
  await page.getByText('No books match').waitFor()
  await slow.fulfill({ response: await slow.fetch() })
  await page.evaluate(() => fetch('/api/shop'))
  expect([await totalOf(page)(), await page.getByRole('alert').count()]).toEqual([0, 0])
})
