import { defineFilter, f } from 'lhs-brackets'
import { tabulator } from 'lhs-brackets/grids'
import { paginate } from 'lhs-brackets/memory'
import { toOpenApiParameters, toPageSchema } from 'lhs-brackets/openapi'
import { expect, test } from 'vitest'
import { problemsOf } from '../support/outcomes.js'

const fields = { id: f.int(), title: f.string() }
const rows = [1, 2, 3].map((id) => ({ id, title: 'a' }))
const names = { page: 'page[number]', after: 'page[after]', before: 'page[before]' }
const byKey = defineFilter({ fields, paging: 'cursor', names, prefix: 'filter', unknown: 'reject' })
const fromZero = defineFilter({ fields, firstPage: 0 })
const getSchema = (model, name) => toOpenApiParameters(model).find((item) => item.name === name)?.schema

test.each([
  [{ names }, "need paging: 'cursor'"],
  [{ names, paging: 'cursor', key: ['id', 'title'] }, 'a key of one field'],
  [{ names: { after: 'title' }, paging: 'cursor' }, '"title"'],
  [{ firstPage: 2 }, '0 or 1'],
  [{ firstPage: 0, paging: 'cursor' }, 'no page numbers'],
  ...[null, 5, {}, { upTo: 0 }, { upTo: 1.5 }, { upTo: '5' }, { upTo: true }, { upTo: 5, max: 5 }].map(
    (count) => [{ count }, '"count" must be'],
  ),
])('%j is not a valid model', (options, message) => {
  expect(() => defineFilter({ fields, ...options })).toThrow(message)
})

test('"after" and "before" are reserved only when they are named', () => {
  const model = defineFilter({ fields: { ...fields, before: f.int() }, paging: 'cursor' })
  expect(model.parse('before=1').filters.before).toEqual([{ op: 'eq', value: 1 }])
  expect(paginate(rows, model.parse('after=1')).data).toEqual(rows)
  expect(getSchema(model, 'after')).toBeUndefined()
})

test('a request has at most one cursor', () => {
  expect(problemsOf(byKey, 'page[after]=1&page[before]=1')).toEqual(['malformed page[before]'])
  expect(problemsOf(byKey, 'page[after]=1&page[after]=2')).toEqual(['malformed page[after]'])
  expect(problemsOf(byKey, 'page[after]=1&cursor=x')).toEqual(['malformed cursor'])
  expect(problemsOf(byKey, 'cursor=x&page[after]=1')).toEqual(['malformed page[after]'])
  expect(problemsOf(byKey, 'page[after]=1&page[after]=1&page[before]=+&cursor=')).toEqual([])
})

test('a key cursor can come from an object', () => {
  expect(paginate(rows, byKey.parse({ page: { before: 2 } })).data).toEqual([rows[0]])
})

test('a condition that the server adds to a parsed request also applies to the look-up', () => {
  const req = byKey.parse('page[after]=1')
  const nodes = [{ kind: 'condition', field: 'id', op: 'gt', value: 1 }]
  expect(() => paginate(rows, { ...req, where: { kind: 'and', nodes } })).toThrow('the key of a row')
})

test('pages can be numbered from zero', () => {
  const inputs = ['', 'page=0', 'page=1', 'page=0&offset=5', 'page=2&offset=40']
  expect(inputs.map((input) => fromZero.parse(input).offset)).toEqual([0, 0, 20, 5, 40])
  expect(problemsOf(fromZero, 'page=-1')).toEqual(['invalid_value page'])
  expect(paginate(rows, fromZero.parse(''))).toEqual({
    data: rows,
    total: 3,
    page: 0,
    pageSize: 20,
    pageCount: 1,
  })
})

test('OpenAPI follows the options', () => {
  expect(getSchema(byKey, 'page[before]')).toMatchObject({ type: 'integer' })
  expect(getSchema(fromZero, 'page')).toMatchObject({ minimum: 0, default: 0 })
  expect(toPageSchema(fromZero, {}).properties.page.minimum).toBe(0)
  const getMaximum = (upTo) =>
    toPageSchema(defineFilter({ fields, count: { upTo } }), {}).properties.total.maximum
  expect([9, Infinity].map(getMaximum)).toEqual([9, undefined])
})

test('a grid throws if its callback returns a capped total', async () => {
  const capped = defineFilter({ fields, count: { upTo: 1 } })
  const response = tabulator(capped).handle('page=1&size=1', () => paginate(rows, capped.parse('')))
  await expect(response).rejects.toThrow('exact total')
})
