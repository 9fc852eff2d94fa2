import { expect, test } from 'vitest'
import { openTwins, useBookshop } from '../support/browser.js'

const open = useBookshop()

const read = (page) =>
  page
    .locator('[role=gridcell][data-field=id], .MuiTablePagination-displayedRows')
    .allTextContents()
    .then(String)

const twins = () =>
  openTwins(open, '/mui', read, { timezoneId: 'America/Los_Angeles', viewport: { width: 1500, height: 900 } })

test('the quick filter, the filter panel, sorts and pages give what they do locally', async () => {
  const inBoth = await twins()
  await inBoth((page) => page.getByLabel('Go to next page').click())
  await inBoth((page) => page.getByLabel('Go to previous page').click())
  await inBoth((page) => page.getByText('Added').click())
  await inBoth(async (page) => {
    await page.getByRole('button', { name: 'Search' }).click()
    await page.getByRole('searchbox').fill("WINTER o'neil")
  })
  const shown = await inBoth(async (page) => {
    await page.evaluate(() => grid.current.showFilterPanel('releaseDate'))
    await page.evaluate(() =>
      grid.current.upsertFilterItem({ ...grid.current.state.filter.filterModel.items[0], operator: 'after' }),
    )
    await page.locator('input[type=date]').fill('2020-03-08')
  })
  expect(shown).toMatch(/of [1-9]/)
})

test('each operator selects what it does locally', async () => {
  const inBoth = await twins()
  const each = (field, operators, value) =>
    operators.split(' ').map((operator) => ({ items: [{ field, operator, value }] }))
  const response = await (await open('/')).evaluate(() =>
    fetch('/api/books?releaseDate[null]=false').then((reply) => reply.json()),
  )
  const { releaseDate, createdAt } = response.data[0]

  for (const model of [
    ...each('author.name', 'equals doesNotEqual', ' ada MARSH '),
    ...each('author.name', 'contains doesNotContain startsWith endsWith isEmpty isNotEmpty', 'h'),
    ...each('author.name', 'isAnyOf', ['ada marsh', 'Dev Tanaka ']),
    ...each('price', '= != > >= < <= isEmpty isNotEmpty', 10),
    ...each('price', 'isAnyOf', [10, 12.5]),
    ...each('format', 'is not', 'ebook'),
    ...each('format', 'isAnyOf', ['ebook', 'hardcover']),
    ...each('inStock', 'is', true),
    ...each('inStock', 'is', false),
    ...each(
      'releaseDate',
      'is not after onOrAfter before onOrBefore isEmpty isNotEmpty',
      new Date(releaseDate),
    ),
    ...each('createdAt', 'is not after before onOrAfter onOrBefore', new Date(createdAt)),
    { items: [], quickFilterValues: ['tanaka', '100%'], quickFilterLogicOperator: 'or' },
    ...each('title', 'contains', ''),
  ]) {
    await inBoth((page) => page.evaluate((filters) => grid.current.setFilterModel(filters), model))
  }
})
