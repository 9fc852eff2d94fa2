import { sql } from 'kysely'
import { agGrid, dataTables, muiDataGrid, tabulator } from 'lhs-brackets/grids'
import * as kysely from 'lhs-brackets/kysely'
import { toPageSchema } from 'lhs-brackets/openapi'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'
import { rowsOf, walk } from '../support/walks.js'

const IDS = [1, 2, 3, 4, 5, 6, 7]
const adapters = useAdapters({
  books: IDS.map((id) => ({ id, title: 'a', status: 'draft', created_at: '2024-01-01T00:00:00.000000Z' })),
})
const MATCHING = IDS.slice(1)
const CAPS = [1, 5, 6, 2 ** 40, Infinity]
const getTotal = (upTo) => ({ total: Math.min(6, upTo), totalIsExact: upTo >= 6 })
const getSchemaKeys = (model) => toPageSchema(model, {}).required.toSorted()

describe.each(adapters)('$name', (adapter) => {
  test.each(CAPS)('numbered pages from zero, counted up to %d', async (upTo) => {
    for (const paging of [undefined, 'uncounted']) {
      const model = defineBooks({ paging, firstPage: 0, count: { upTo } })
      for (const [page, pageSize] of [
        [0, 2],
        [1, 2],
        [2, 2],
        [3, 2],
        [1, 4],
        [0, 6],
        [0, 9],
        [50, 2],
      ]) {
        const result = await adapter.page(model.parse({ 'id[gt]': 1, page, pageSize }))
        expect(result).toEqual({
          data: MATCHING.slice(page * pageSize, (page + 1) * pageSize),
          page,
          pageSize,
          hasMore: (page + 1) * pageSize < 6,
          ...getTotal(upTo),
          ...(!paging && { pageCount: Math.ceil(Math.min(6, upTo) / pageSize) }),
        })
        expect(Object.keys(result).sort()).toEqual(getSchemaKeys(model))
      }
    }
  })

  test.each(CAPS)('every cursor page has the same total, counted up to %d', async (upTo) => {
    const model = defineBooks({ paging: 'cursor', count: { upTo }, names: { after: 'after' } })
    const load = (input) => adapter.page(model.parse({ 'id[gt]': 1, pageSize: 4, ...input }))
    const pages = await walk((cursor) => load({ cursor }))
    expect(rowsOf(pages)).toEqual(MATCHING)
    for (const page of [...pages, await load({ pageSize: 9 }), await load({ after: 7 })]) {
      expect(page).toMatchObject(getTotal(upTo))
      expect(Object.keys(page).sort()).toEqual(getSchemaKeys(model))
    }
  })

  test('an empty list has an exact total', async () => {
    const page = await adapter.page(defineBooks({ count: { upTo: 3 } }).parse('id=0'))
    expect(page).toMatchObject({ total: 0, totalIsExact: true, pageCount: 0, hasMore: false })
  })

  test('grids keep their own page numbers, and get exact totals', async () => {
    const model = defineBooks({ firstPage: 0, count: { upTo: 3 }, pageSize: { max: 5 } })
    const handle = (grid, input) => grid.handle(input, adapter.page)
    expect((await handle(tabulator(model), 'page=1&size=2')).body).toEqual({
      data: [1, 2],
      last_page: 4,
      last_row: 7,
    })
    expect((await handle(muiDataGrid(model), { paginationModel: { page: 1, pageSize: 2 } })).body).toEqual({
      rows: [3, 4],
      rowCount: 7,
    })
    expect((await handle(agGrid(model), { startRow: 0, endRow: 2 })).body.rowCount).toBe(7)
    const all = await handle(dataTables(model, { columns: ['id'] }), 'draw=1&start=0&length=-1')
    expect(all.body.error).toContain('at most 5 rows')
  })
})

describe.each(adapters.filter(({ isPrimary }) => isPrimary))('on $engine', ({ opened, engine }) => {
  const load = (query, upTo) => kysely.paginate(query, defineBooks({ count: { upTo } }).parse('pageSize=1'))

  test("the count stays within the query's own limit", async () => {
    const query = opened.db.selectFrom('books').select('id').orderBy('id').limit(4)
    expect(await load(query, 3)).toMatchObject({ total: 3, totalIsExact: false })
    expect(await load(query, 5)).toMatchObject({ total: 4, totalIsExact: true })
  })

  test('a join that selects two columns of one name is counted up to the cap', async () => {
    const query = opened.db
      .selectFrom('books')
      .leftJoin('authors', 'authors.id', 'author_id')
      .selectAll()
      .distinct()
    expect(await load(query, 6)).toMatchObject({ total: 6, totalIsExact: false })
    expect(await load(query, 7)).toMatchObject({ total: 7, totalIsExact: true })
  })

  if (engine === 'postgres')
    test('the count reads no more than one row above the cap', async () => {
      await load(opened.db.selectFrom('books').select('id'), 3)
      const { sql: text, parameters } = opened.statements.at(-1)
      const { rows } = await sql
        .raw(`explain analyze ${text.replace('$1', parameters[0])}`)
        .execute(opened.db)
      expect(rows.map((row) => row['QUERY PLAN']).find((line) => line.includes('on books'))).toMatch(
        /actual.* rows=4\b/,
      )
    })
})
