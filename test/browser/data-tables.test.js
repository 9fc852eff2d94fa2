import { expect, test } from 'vitest'
import { eventually, openTwins, useBookshop } from '../support/browser.js'

const open = useBookshop()

const read = (page) =>
  page.locator('#books tbody td:nth-child(-n+2), .dt-info').allTextContents().then(String)
const search = (text) => (page) => page.locator('.dt-search input').fill(text)
const heading = (page, title) => page.locator('#books thead th', { hasText: title })

test('searches, sorts and turns pages as it does locally', async () => {
  const inBoth = await openTwins(open, '/datatables', read)
  await inBoth(search('winter MARSH'))
  await inBoth((page) => page.getByRole('link', { name: 'Next' }).click())
  expect(await inBoth(search('100%'))).toContain('100% Cotton')
  expect(await inBoth(search('<img'))).toContain('Showing')
  await inBoth(search('"garden and" !okafor'))
  await inBoth(async (page) => {
    await heading(page, 'Status').click()
    await heading(page, 'Id').click({ modifiers: ['Shift'] })
    await heading(page, 'Id').click({ modifiers: ['Shift'] })
  })
  await inBoth((page) => page.locator('.dt-length select').selectOption('25'))
})

/** Fills in the last criterion. Locally some values are picked from a list, and on the server they are typed. */
async function fillIn(page, field, condition, ...values) {
  const criterion = page.locator('.dtsb-criteria').last()
  await criterion.locator('.dtsb-data').selectOption({ label: field })
  await criterion.locator('.dtsb-condition').selectOption(condition)
  for (const [index, value] of values.entries()) {
    const input = criterion.locator('.dtsb-value:is(input, select)').nth(index)
    if (await input.evaluate((element) => element.matches('select'))) await input.selectOption(value)
    else await input.pressSequentially(value)
  }
  await heading(page, 'Title').hover()
}

const add = (page) => page.locator('.dtsb-add').last().click()

test("SearchBuilder's criteria select what they do locally", async () => {
  const inBoth = await openTwins(open, '/datatables', read)
  await inBoth((page) => add(page).then(() => fillIn(page, 'Price', 'between', '5', '9.5')))
  await inBoth((page) => add(page).then(() => fillIn(page, 'Status', '!=', 'published')))
  await inBoth((page) => add(page).then(() => fillIn(page, 'Title', 'starts', 'hidden')))
  await inBoth((page) => page.locator('.dtsb-logic').first().click())
})

test('nested criteria select what they do locally', async () => {
  const inBoth = await openTwins(open, '/datatables', read)
  const criterion = (data, origData, type, condition, ...value) => ({
    data,
    origData,
    type,
    condition,
    value,
  })
  const either = [
    criterion('Released', 'releaseDate', 'date', '>', '2024-06-30'),
    criterion('Author', 'author.name', 'string', 'null'),
  ]
  const criteria = [
    criterion('Title', 'title', 'string', '!contains', ' and '),
    { logic: 'OR', criteria: either },
  ]
  await inBoth((page) =>
    page.evaluate((details) => void new DataTable('#books').searchBuilder.rebuild(details).draw(), {
      logic: 'AND',
      criteria,
    }),
  )
})

test('shows its user the error', async () => {
  const messages = []
  const page = await open('/datatables', { onDialog: (message) => messages.push(message) })
  await eventually(() => read(page)).toContain('3,000')
  await search('/^war/')(page)
  await eventually(() => messages.join()).toContain('only lists whole values')
})
