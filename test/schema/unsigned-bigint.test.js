import * as mysql from 'drizzle-orm/mysql-core'
import { defineFilter } from 'lhs-brackets'
import { fromDrizzle } from 'lhs-brackets/drizzle'
import { muiDataGrid } from 'lhs-brackets/grids'
import * as memory from 'lhs-brackets/memory'
import { toOpenApiParameters } from 'lhs-brackets/openapi'
import { defineSchema } from 'lhs-brackets/schema'
import { describe, expect, test } from 'vitest'
import { fromDmmf } from '../../src/schema/prisma/from-dmmf.ts'

const MAX = 2n ** 64n - 1n

const table = mysql.mysqlTable('t', { size: mysql.bigint({ mode: 'bigint', unsigned: true }).notNull() })
const field = {
  name: 'size',
  kind: 'scalar',
  type: 'BigInt',
  nativeType: ['UnsignedBigInt', []],
  isRequired: true,
}
const datamodel = { models: [{ name: 't', fields: [field], uniqueFields: [] }], enums: [] }

describe.each([
  ['Drizzle', fromDrizzle({ t: table })],
  ['Prisma', defineSchema({ version: 1, models: fromDmmf(datamodel, 'mysql', '') })],
])('BIGINT UNSIGNED, picked from %s', (_, schema) => {
  const model = defineFilter(schema.pick('t', { size: true }))

  test('takes 0 to 2^64 - 1', () => {
    const accepts = (value) => model.safeParse(`size=${value}`).success
    expect([-1n, 0n, MAX, MAX + 1n].map(accepts)).toEqual([false, true, true, false])
  })

  test('says so in OpenAPI', () => {
    const { schema } = toOpenApiParameters(model).find(({ name }) => name === 'size')
    expect(schema).toMatchObject({ type: 'string', format: 'uint64', pattern: '^[0-9]{1,20}$' })
  })

  test.each([
    ['>', '-1', 2],
    ['<', '-1', 0],
    ['<', String(MAX + 1n), 2],
    ['>', String(MAX - 1n), 1],
  ])('lets a grid compare it: %s %s', (operator, value, count) => {
    const filterModel = { items: [{ field: 'size', operator, value }] }
    const req = muiDataGrid(model).parse({ filterModel, paginationModel: { page: 0, pageSize: 9 } })
    expect(memory.applyFilters([{ size: 0n }, { size: MAX }], req)).toHaveLength(count)
  })
})
