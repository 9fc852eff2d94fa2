import { defineFilter, f } from 'lhs-brackets'
import { paginate } from 'lhs-brackets/memory'
import { expect, test } from 'vitest'

const active = { deletedAt: null, name: 'Ada' }
const deleted = { deletedAt: '2024-01-01', name: 'Bo' }
const rows = [
  { id: 1, client: active, notes: [{ author: active }] },
  { id: 2, client: deleted, notes: [{ author: deleted }] },
  { id: 3, client: null, notes: [] },
]

const person = f.one({ deletedAt: f.date().nullable(), name: f.string() }).nullable()
const invoices = defineFilter({ fields: { id: f.int(), client: person, notes: f.many({ author: person }) } })
const scopes = { client: { deletedAt: null }, 'notes.author': { deletedAt: null } }

const idsOf = (model, url = '') => paginate(rows, model.parse(url)).data.map(({ id }) => id)

test.each([
  [{ client: { deletedAt: null } }, [1, 3]],
  [{ client: { name: { ne: 'Bo' } } }, [1, 3]],
  [{ not: { client: { name: 'Bo' } } }, [1, 3]],
  [{ not: { not: { 'client.deletedAt': null } } }, [1, 3]],
  [{ notes: { author: { deletedAt: null } } }, [1]],
  [{ notes: { every: { author: { deletedAt: null } } } }, [1, 3]],
  [{ notes: { none: { author: { name: 'Bo' } } } }, [1, 3]],
])('a scope does not cancel the rule %j', (rule, ids) => {
  expect(idsOf(invoices.where(rule))).toEqual(ids)
  expect(idsOf(invoices.where(rule).scope(scopes))).toEqual(ids)
})

test.each([
  [{ client: { name: 'Bo' } }, []],
  [{ client: null }, [2, 3]],
  [{ client: { null: false } }, [1]],
])('to the rule %j, a client outside the scope is absent', (rule, ids) => {
  expect(idsOf(invoices.where(rule).scope(scopes))).toEqual(ids)
})

test('a scope does not cancel another scope', () => {
  const model = invoices.scope({ notes: { author: { deletedAt: null } } }).scope(scopes)
  expect(idsOf(model, 'notes[isEmpty]=false')).toEqual([1])
})

test("a client's filter learns nothing about a row outside the scope", () => {
  expect(idsOf(invoices.scope(scopes), 'client.name[ne]=Bo')).toEqual([1, 2, 3])
})
