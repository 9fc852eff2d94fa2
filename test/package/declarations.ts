import { integer, jsonb, pgTable } from 'drizzle-orm/pg-core'
import type { Kysely } from 'kysely'
// A library that exports what this one returns must be able to write its declarations.
import { defineFilter, defineQuery, f, readParams } from 'lhs-brackets'
import { fromDrizzle } from 'lhs-brackets/drizzle'
import { bind } from 'lhs-brackets/express'
import { dataTables } from 'lhs-brackets/grids'
import { inputSchema } from 'lhs-brackets/input'
import { checkModel } from 'lhs-brackets/kysely'
import { countFacets, paginate, toPredicate } from 'lhs-brackets/memory'
import { problemSchema, toOpenApiParameters } from 'lhs-brackets/openapi'
import { toPrismaArgs, toPrismaWhere } from 'lhs-brackets/prisma'
import { defineSchema } from 'lhs-brackets/schema'

export const fields = {
  id: f.int(),
  tags: f.array(f.string()),
  owner: f.one({ since: f.datetime() }).nullable(),
}
export const model = defineFilter({ fields, params: { all: f.boolean() } })
export const query = defineQuery({ box: f.object({ n: f.int().default(1) }) })
export const req = model.parse('')
export const { filters, where, sort } = req
export const results = [
  model.safeParse(''),
  query.parse(''),
  paginate([{ id: 1 }], req),
  toPredicate(req),
] as const
export const forPrisma = [toPrismaWhere(req), toPrismaArgs(req)] as const
export const forHttp = [
  bind(model),
  toOpenApiParameters(model),
  problemSchema,
  readParams(new Request('')),
] as const
export const typedInput = inputSchema(model)
export const cursorInput = inputSchema(defineFilter({ fields: { id: f.int() }, paging: 'cursor' }))
export const jsonSchema = typedInput['~standard'].jsonSchema.input({ target: 'draft-07' })
export const grid = dataTables(model)
export const reply = grid.handle('', (parsed) => paginate([], parsed))

export const schema = defineSchema({
  version: 1,
  models: { Box: { table: 'boxes', key: ['id'], fields: { id: { type: 'int' }, size: { type: 'float' } } } },
})
export const picked = defineFilter(schema.pick('Box', { size: true }))

export const ruled = defineFilter({
  fields: { id: f.int(), meta: f.json({ at: f.record(f.int()) }) },
  facets: { id: 'range' },
  paging: 'cursor',
})
  .where((user: { id: number }) => ({ id: user.id }))
  .virtual('mine', f.boolean(), () => ({ id: 1 }))
export const facets = countFacets([{ id: 1 }], ruled.with({ context: { id: 1 } }).parse(''))
export const { id: range } = facets

const boxes = pgTable('boxes', { id: integer().primaryKey(), notes: jsonb() })
export const fromTables = fromDrizzle({ boxes })
export const pickedFromTables = defineFilter(fromTables.pick('boxes', { id: true }))
export const check = (db: Kysely<unknown>) => checkModel(model, db, 'boxes')
