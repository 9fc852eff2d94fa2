import { text } from 'node:stream/consumers'
import { expect, test } from 'vitest'
import { eventually, useBookshop } from '../support/browser.js'

const open = useBookshop()

const toNumber = (shown) => Number(shown.replace(/[€,]/g, ''))
const button = (page, name) => page.getByRole('button', { name, exact: true })
const chips = (page) => page.locator('.chip').allTextContents()
const column = (page, position) => page.locator(`#orders td:nth-child(${position})`).allTextContents()

async function readTotals(page) {
  await page.locator('#results[aria-busy=false]').waitFor()
  const [revenue, count] = (await page.locator('#totals dd').allTextContents()).map(toNumber)
  return { revenue, count }
}

async function addFilter(page, field, operator, value) {
  await page.getByLabel('Field').selectOption({ label: field })
  await page.getByLabel('Operator').selectOption({ label: operator })
  if (value) await page.getByLabel('Value').fill(value)
  await button(page, 'Add filter').click()
}

/** Clicks the first bar that has revenue, and gives that revenue. */
async function clickFirstBar(page) {
  const { position, revenue } = await page.evaluate(() => {
    const chart = Chart.getChart('chart')
    const { data } = chart.data.datasets[0]
    const index = data.findIndex((value) => value > 0)
    return { position: chart.getDatasetMeta(0).data[index].getCenterPoint(), revenue: data[index] }
  })
  const before = page.url()
  await page.locator('#chart').click({ position })
  await page.waitForURL((url) => url.href !== before)
  return revenue
}

test('the filter bar narrows the totals, the table and the download alike, and Back undoes each step', async () => {
  const page = await open('/orders')
  expect((await readTotals(page)).count).toBe(1500)

  const suggestions = () => page.locator('#suggestions option').allTextContents()
  await page.getByLabel('Field').selectOption({ label: 'Book' })
  await page.getByLabel('Value').fill('golden orch')
  await eventually(async () => (await suggestions()).map((title) => title.slice(0, 14))).toSatisfy(
    (starts) => starts.length > 0 && starts.every((start) => start === 'Golden Orchard'),
  )

  await addFilter(page, 'Status', 'is', 'shipped')
  await page.getByRole('searchbox').fill("o'brien")
  const wider = await readTotals(page)
  await addFilter(page, 'Total', 'is at least', '100')
  await button(page, 'Total').click()
  const totals = await readTotals(page)
  expect(await chips(page)).toEqual(['Status is shipped', "Search for “o'brien”", 'Total is at least 100'])
  expect(totals.count).toBeLessThan(wider.count)

  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByText('Download CSV').click(),
  ])
  const [header, ...rows] = (await text(await download.createReadStream()))
    .trim()
    .split('\r\n')
    .map((line) => line.split(','))
  const amounts = rows.map((row) => Number(row[header.indexOf('total')]))
  expect(amounts).toHaveLength(totals.count)
  expect(amounts.reduce((sum, amount) => sum + amount)).toBeCloseTo(totals.revenue)
  expect(amounts).toEqual(amounts.filter((amount) => amount >= 100).sort((a, b) => a - b))
  expect((await column(page, 8)).map(toNumber)).toEqual(amounts.slice(0, 20))

  await button(page, 'Remove Total is at least 100').click()
  expect(await readTotals(page)).toEqual(wider)
  await page.goBack()
  await eventually(() => readTotals(page)).toEqual(totals)
  await page.reload()
  expect(await readTotals(page)).toEqual(totals)
  expect(await page.getByRole('searchbox').inputValue()).toBe("o'brien")
  expect(await page.locator('[aria-sort=ascending]').textContent()).toBe('Total')
})

test('a bar opens exactly its orders, within the bars that were opened before it', async () => {
  // The orders end yesterday, and cover about two years.
  const year = new Date().getUTCFullYear() - 1
  const page = await open(`/orders?status=shipped&pageSize=100&inGroup[placedAt]=${year}`)
  const whole = await readTotals(page)
  expect(await page.locator('#chart-title').textContent()).toBe('Revenue by week')
  for (const depth of [1, 2]) {
    const revenue = await clickFirstBar(page)
    expect((await readTotals(page)).revenue).toBe(revenue)
    expect((await column(page, 8)).reduce((sum, shown) => sum + toNumber(shown), 0)).toBeCloseTo(revenue)
    expect(await chips(page)).toHaveLength(2 + depth)
  }
  await page.goBack()
  await page.goBack()
  await eventually(() => readTotals(page)).toEqual(whole)
})

test('an order opens with its lines on a phone, and a link to it restores the page behind it', async () => {
  const page = await open('/orders?items[gte]=11&sort=id', { viewport: { width: 390, height: 800 } })
  await button(page, 'Next').click()
  await page.getByText('Page 2 of').waitFor()
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390)
  const [[id], [total]] = [await column(page, 1), await column(page, 8)]

  await button(page, id).click()
  await page.reload()
  const detail = page.getByRole('dialog', { name: `Order ${id}` })
  await detail.locator('tfoot').waitFor()
  const amounts = await detail.locator('tbody td:last-child').allTextContents()
  expect(amounts.reduce((sum, amount) => sum + toNumber(amount), 0)).toBeCloseTo(toNumber(total))
  await page.getByText('Page 2 of').waitFor()

  await page.keyboard.press('Escape')
  await eventually(() => page.url()).not.toContain('open=')
  await page.goBack()
  await detail.waitFor()
  await page.goBack()
  await detail.waitFor({ state: 'hidden' })

  await page.goto(new URL('?page=999&open=7', page.url()).href)
  await page.getByText('Page 75 of 75').waitFor()
  expect(await page.getByRole('alert').textContent()).toContain('There is no such order.')
})

test('a saved view outlasts a reload, and one that names a removed field says so', async () => {
  const page = await open('/orders?channel=web')
  await addFilter(page, 'Shipped', 'is empty')
  const totals = await readTotals(page)
  await button(page, 'Save view').click()
  await page.getByLabel('Name').fill('<b>Waiting</b>')
  await page.keyboard.press('Enter')
  await page.evaluate(() => {
    const views = JSON.parse(localStorage['bookshop.views'])
    localStorage['bookshop.views'] = JSON.stringify([
      ...views,
      { name: 'Old', query: 'margin=0&channel=web' },
    ])
  })
  await button(page, 'All orders').click()
  await page.reload()
  await button(page, '<b>Waiting</b>').click()
  expect(await readTotals(page)).toEqual(totals)
  expect(await chips(page)).toEqual(['Channel is web', 'Shipped is empty'])

  await button(page, 'Old').click()
  expect(await page.getByRole('alert').textContent()).toMatch(/^The saved view “Old” no longer works.*margin/)
  expect(await page.locator('#results').isVisible()).toBe(false)
  await page.locator('.chip.refused').click()
  expect((await readTotals(page)).count).toBeGreaterThan(totals.count)
  await button(page, 'Delete Old').click()
  expect(await button(page, 'Old').count()).toBe(0)
})

test('a failed request hides the old figures and the download, and Retry brings the new ones', async () => {
  const page = await open('/orders')
  const all = await readTotals(page)
  await page.route('**/api/orders/summary?*', (route) => route.abort())
  await button(page, 'Large orders').click()
  expect(await page.getByRole('alert').textContent()).toContain('The server did not answer.')
  expect(await page.locator('#results').isVisible()).toBe(false)
  expect(await page.locator('#download').getAttribute('href')).toBe(null)

  await page.unroute('**/api/orders/summary?*')
  await button(page, 'Retry').click()
  expect((await readTotals(page)).count).toBeLessThan(all.count)
  expect(await page.getByRole('alert').count()).toBe(0)
})
