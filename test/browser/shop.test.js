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
