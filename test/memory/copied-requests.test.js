import { applyFilters, countFacets, paginate } from 'lhs-brackets/memory'
import { toPrismaWhere } from 'lhs-brackets/prisma'
import { toSqlWhere } from 'lhs-brackets/sql'
import { expect, test } from 'vitest'
import { defineBooks } from '../support/books.js'
import { idsOf, rows } from '../support/outcomes.js'

const model = defineBooks({ facets: { status: 'values' } }).where({ id: { gt: 1 } })
const req = model.parse('not[createdAt][gte]=2030-01-01&status=published&facets=status')
const throughJson = (value) => JSON.parse(JSON.stringify(value))

test.each([
  ['applyFilters', (copy) => applyFilters(rows, copy)],
  ['paginate', (copy) => paginate(rows, copy)],
  ['countFacets', (copy) => countFacets(rows, copy)],
  ['toPrismaWhere', (copy) => toPrismaWhere(copy)],
  ['toSqlWhere', (copy) => toSqlWhere(copy, { dialect: 'postgres', table: 'books' })],
])('%s refuses a request, or a filter tree, that went through JSON', (_, run) => {
  for (const copy of [throughJson(req), { ...req, where: throughJson(req.where) }]) {
    expect(() => run(copy)).toThrow(TypeError)
    expect(() => run(copy)).toThrow('Store the input instead')
  }
})

test('a structured clone selects the same rows and facets', () => {
  const copy = structuredClone(req)
  expect(idsOf(req).length).toBeGreaterThan(0)
  expect(idsOf(copy)).toEqual(idsOf(req))
  expect(countFacets(rows, copy)).toEqual(countFacets(rows, req))
})
