import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import express from 'express'
import { defineFilter, f } from 'lhs-brackets'
import { toTableState } from 'lhs-brackets/client'
import { bind } from 'lhs-brackets/express'
import { paginate } from 'lhs-brackets/memory'
import { createElement } from 'react'
import { renderToString } from 'react-dom/server'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { loadRecipes, runRecipe } from './recipes.js'

beforeAll(() => loadRecipes('Keep table state in the URL', 'Write a hook'))

describe('the guide to table state', () => {
  test('prints the query string that its first example writes', async () => {
    const query = await runRecipe('Keep table state in the URL', {}, 'query')
    expect(readFileSync('docs/guides/keep-table-state-in-the-url.md', 'utf8')).toContain(`// ${query}\n`)
  })

  test('has a hook that connects a table to the URL', async () => {
    const location = { search: '?price[lt]=10&page=3' }
    const history = { pushState: (_state, _title, search) => Object.assign(location, { search }) }
    const hooks = await runRecipe('Write a hook', { location, history }, 'exports')
    let table
    function Table() {
      table = hooks.useBookTable(hooks.useUrlState().options, { data: [], total: 100 })
      return null
    }
    renderToString(createElement(Table))
    expect(table.state).toMatchObject(toTableState(location.search))
    table.nextPage()
    expect(location.search).toBe('?price[lt]=10&page=4&pageSize=20')
    table.setSorting([{ id: 'title', desc: true }])
    expect(location.search).toBe('?price[lt]=10&sort=-title&page=1&pageSize=20')
  })
})

describe('the react-admin data provider', () => {
  const model = defineFilter({
    fields: { id: f.int(), title: f.string(), authorId: f.int() },
    sortable: ['id'],
    searchable: ['title'],
  })
  const rows = Array.from({ length: 250 }, (_, id) => ({ id, title: `Book, no. ${id}`, authorId: id % 50 }))
  const byId = { sort: { field: 'id', order: 'DESC' }, pagination: { page: 2, perPage: 2 } }
  const base = { create: async (_, { data }) => ({ data }) }
  let server
  let provider

  beforeAll(async () => {
    const app = express().get('/api/books', bind(model), (_, res) =>
      res.json(paginate(rows, res.locals.query)),
    )
    server = app.listen(0, '127.0.0.1')
    await once(server, 'listening')
    const create = await runRecipe('The data provider', {}, 'createDataProvider')
    provider = create(`http://127.0.0.1:${server.address().port}/api`, base)
  })
  afterAll(() => server.close().closeAllConnections())

  test.each([
    [{}, [247, 246], 250],
    [{ title: '', authorId: [], id: { lt: 10, gt: '' } }, [7, 6], 10],
    [{ title: ['Book, no. 1', 'Book, no. 2', 'Book, no. 3'] }, [1], 3],
    [{ q: '24', authorId: 24 }, [24], 3],
  ])('lists %j', async (filter, ids, total) => {
    expect(await provider.getList('books', { ...byId, filter })).toEqual({
      data: ids.map((id) => rows[id]),
      total,
    })
  })

  test('gets records by id, even more than a page holds', async () => {
    expect(await provider.getOne('books', { id: 0 })).toEqual({ data: rows[0] })
    expect(await provider.getMany('books', { ids: rows.map(({ id }) => id) })).toEqual({ data: rows })
    expect(await provider.getMany('books', { ids: [] })).toEqual({ data: [] })
  })

  test('gets the records that refer to another', async () => {
    const params = { ...byId, target: 'authorId', id: 7, filter: { id: { lt: 200 } } }
    expect(await provider.getManyReference('books', params)).toEqual({ data: [rows[57], rows[7]], total: 4 })
  })

  test('rejects with the status and the message', async () => {
    await expect(provider.getOne('books', { id: 999 })).rejects.toMatchObject({ status: 404 })
    await expect(provider.getList('books', { filter: { id: 'x' } })).rejects.toMatchObject({
      status: 400,
      message: expect.stringContaining('"x"'),
    })
  })

  test('keeps the methods that write', () => expect(provider.create).toBe(base.create))
})
