// Every path but Kysely's and Drizzle's loads through `require`, with no peer installed.
const assert = require('node:assert/strict')
const { defineFilter, f } = require('lhs-brackets')
const { toQueryString } = require('lhs-brackets/client')
const { bind } = require('lhs-brackets/express')
const { tabulator } = require('lhs-brackets/grids')
const { applyFilters } = require('lhs-brackets/memory')
const { toOpenApiParameters } = require('lhs-brackets/openapi')
const { toPrismaWhere } = require('lhs-brackets/prisma')

const model = defineFilter({ fields: { id: f.int() } })
const req = model.parse(toQueryString({ id: { gt: 1 } }))

assert.deepEqual(applyFilters([{ id: 1 }, { id: 2 }], req), [{ id: 2 }])
assert.deepEqual(toPrismaWhere(req), { AND: [{ id: { gt: 1 } }] })
assert.equal(tabulator(model).parse('page=2&size=5').offset, 5)
assert.ok(toOpenApiParameters(model).some(({ name }) => name === 'id[gt]'))
assert.equal(bind(model).length, 3)
assert.throws(() => require('lhs-brackets/kysely'), /kysely/)
