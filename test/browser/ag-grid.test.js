import { expect, test } from 'vitest'
import { openTwins, useBookshop } from '../support/browser.js'

const open = useBookshop()

const read = (page) =>
  page.evaluate(() => {
    const rows = [...document.querySelectorAll('.ag-row:has([col-id=id])')]
    const ids = rows
      .sort((a, b) => a.ariaRowIndex - b.ariaRowIndex)
      .map((row) => row.querySelector('[col-id=id]').textContent)
    return `${ids} ${document.querySelector('.ag-paging-row-summary-panel')?.textContent.replace(/\s+/g, ' ')}`
  })

const twins = () =>
  openTwins(open, '/ag-grid', read, {
    timezoneId: 'America/Los_Angeles',
    viewport: { width: 1500, height: 800 },
  })

test('floating filters, sorts and pages give what they do locally', async () => {
  const inBoth = await twins()
  const type = (label, text) => (page) => page.getByLabel(`${label} Filter Input`).first().fill(text)
  await inBoth(type('Title', 'WINTER'))
  await inBoth((page) => page.getByLabel('Next Page').click())
  await inBoth((page) => page.getByLabel('First Page').click())
  await inBoth((page) => page.getByText('Created At').click())
  await inBoth(type('Author', "o'neil"))
  expect(await inBoth(type('Price', '1'))).toMatch(/of 0/)
})

test('each option selects what it does locally', async () => {
  const inBoth = await twins()
  const of = (filterType, from, to) => (type, first, second) => ({
    filterType,
    type,
    [from]: first,
    [to]: second,
  })
  const [text, number, date] = [
    of('text', 'filter', 'filterTo'),
    of('number', 'filter', 'filterTo'),
    of('date', 'dateFrom', 'dateTo'),
  ]
  const each = (field, filter, options, ...values) =>
    options.split(' ').map((type) => ({ [field]: filter(type, ...values) }))
  const COMPARISONS = 'equals notEqual lessThan greaterThan inRange blank notBlank'

  for (const model of [
    ...each('author.name', text, 'equals notEqual', 'ada MARSH'),
    ...each('author.name', text, 'contains notContains startsWith endsWith blank notBlank', 'h'),
    ...each('title', text, 'contains', '%'),
    ...each('inStock', text, 'true false'),
    ...each('price', number, `${COMPARISONS} lessThanOrEqual greaterThanOrEqual`, 10, 12.5),
    ...each('id', number, 'lessThan', 7.5),
    ...each('releaseDate', date, `${COMPARISONS} lastYear last24Months`, '2020-03-08', '2020-04-01'),
    ...each('createdAt', date, 'lessThan greaterThan inRange', '2024-03-10 01:30:00', '2024-03-12 00:00:00'),
    {
      title: {
        filterType: 'text',
        operator: 'OR',
        conditions: [text('startsWith', 'c++'), text('endsWith', 'tx')],
      },
    },
    {
      price: {
        filterType: 'number',
        operator: 'AND',
        conditions: [number('greaterThan', 30), number('notEqual', 31)],
      },
      status: text('equals', 'Draft'),
    },
  ]) {
    await inBoth((page) =>
      page.evaluate((filters) => agGrid.getGridApi('#books').setFilterModel(filters), model),
    )
  }
})
