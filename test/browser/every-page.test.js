import { expect, test } from 'vitest'
import { eventually, openTwins, useBookshop } from '../support/browser.js'

const open = useBookshop()

const search = (page) => page.getByLabel('Search').fill('winter')
const sortByTitle = (page) => page.getByText('Title', { exact: true }).click()

/** Each page, its rows, and something that makes it ask for others. */
const PAGES = [
  ['/', '#rows tbody tr', (page) => page.getByText('Either or').click()],
  ['/shop', '#books li', search],
  ['/endless', '#books li', search],
  ['/tanstack-table', 'tbody tr', sortByTitle],
  ['/ag-grid', '.ag-row [col-id=id]:not(:empty)', sortByTitle],
  ['/mui', '[role=gridcell][data-field=id]', sortByTitle],
  ['/datatables', '#books tbody td:first-child:not(.dt-empty)', sortByTitle],
  ['/tabulator', '.tabulator-cell[tabulator-field=id]', sortByTitle],
]

test.each(PAGES)('%s fits a phone, and recovers from a failed request', async (path, selector, act) => {
  const page = await open(path, { viewport: { width: 390, height: 800 } })
  const countRows = () => page.locator(selector).filter({ visible: true }).count()
  await eventually(countRows).toBeGreaterThan(5)
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390)

  await page.route('**/api/**', (route) => route.fulfill({ status: 502, body: 'Bad Gateway' }))
  await act(page)
  await eventually(() => page.locator('.alert p').allTextContents()).toEqual([expect.stringContaining('502')])
  expect(await countRows()).toBe(0)

  await page.unroute('**/api/**')
  await page.getByRole('button', { name: 'Retry' }).click()
  await eventually(countRows).toBeGreaterThan(5)
  expect(await page.locator('.alert').count()).toBe(0)
})

test.each(['/shop', '/tanstack-table'])('%s goes from a page past the end to the last one', async (path) => {
  const page = await open(`${path}?page=999`)
  await eventually(() => page.locator('#position').allTextContents().then(String)).toMatch(
    /^Page (\d+) of \1\b/,
  )
})

const GRIDS = [
  ['/ag-grid', 'Next Page', (page) => page.getByLabel('Title Filter Input').fill('winter')],
  ['/mui', 'Go to next page', (page) => page.evaluate(() => grid.current.setQuickFilterValues(['winter']))],
  ['/datatables', 'Next', (page) => page.locator('.dt-search input').fill('draft')],
  [
    '/tabulator',
    'Next Page',
    (page) => page.locator('[tabulator-field=title] input').pressSequentially('winter'),
  ],
]

test.each(GRIDS)('%s sorts alike in both modes, and reload restores it', async (path, next, filter) => {
  const [, ids] = PAGES.find(([other]) => other === path)
  const read = (page) =>
    page.evaluate((selector) => {
      const top = (cell) => cell.getBoundingClientRect().top
      const cells = [...document.querySelectorAll(selector)].sort((a, b) => top(a) - top(b))
      const count = document.querySelector(
        '.ag-paging-row-summary-panel, .MuiTablePagination-displayedRows, .dt-info, .tabulator-page-counter',
      )
      return `${cells.map((cell) => cell.textContent)} ${count?.textContent}`
    }, ids)
  const pages = []
  const openAndKeep = async (url) => pages[pages.push(await open(url)) - 1]
  const inBoth = await openTwins(openAndKeep, path, read)

  // Each is sorted up, and then down.
  for (const title of ['Title', 'Title', 'Author', 'Author', 'Price', 'Price'])
    await inBoth((page) => page.getByText(title, { exact: true }).click())
  await inBoth(filter)
  const shown = await inBoth((page) => page.getByLabel(next, { exact: true }).click())

  for (const page of pages) {
    await page.reload()
    await eventually(() => read(page)).toBe(shown)
  }
})
