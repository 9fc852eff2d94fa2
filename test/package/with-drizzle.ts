import assert from 'node:assert/strict'
import * as orm from 'drizzle-orm'
import { integer, sqliteTable, text } from 'drizzle-orm/sqlite-core'
import { drizzle } from 'drizzle-orm/sqlite-proxy'
import { defineFilter, f } from 'lhs-brackets'
import { fromDrizzle, paginate, toDrizzleOrderBy, toDrizzleWhere } from 'lhs-brackets/drizzle'
import sqlite from 'node-sqlite3-wasm'

const file = new sqlite.Database()
file.exec(`
  create table shelves (id, label);
  create table boxes (shelf_id, weight);
  insert into shelves values (1, 'Top'), (2, 'top'), (3, 'Top left'), (4, 'Top right');
  insert into boxes values (1, 5), (2, 5), (3, 7), (3, 9), (4, null)`)

const shelves = sqliteTable('shelves', { id: integer('id').primaryKey(), label: text('label').notNull() })
const boxes = sqliteTable('boxes', { shelfId: integer('shelf_id').notNull(), weight: integer('weight') })

// The two lines of Drizzle declare relations otherwise, and this file compiles on both.
const { defineRelations } = orm as object as { defineRelations?(tables: object): object }
const config = defineRelations
  ? { relations: defineRelations({ shelves, boxes }) }
  : { schema: { shelves, boxes } }
const all = async (sql: string, values: never) => file.all(sql, values).map(Object.values)
const db = drizzle(
  (defineRelations
    ? { all }
    : async (sql: string, values: never) => ({ rows: await all(sql, values) })) as never,
  config as never,
)

const model = defineFilter({
  fields: {
    id: f.int(),
    label: f.string(),
    boxes: f.many({ weight: f.int().nullable() }, { table: boxes, from: 'id', to: 'shelfId' }),
  },
  sortable: ['label'],
})
const req = model.parse('label[startsWith]=Top&boxes.weight[in]=5,7,9&sort=-label&pageSize=1')

const query = db.selectDistinct({ id: shelves.id }).from(shelves).where(orm.sql`id = 1 or id > 2`)
assert.equal((await query).length, 3)
const { data, total } = await paginate(query, req)
assert.deepEqual([data satisfies { id: number }[], total, (await query).length], [[{ id: 3 }], 2, 3])

type Table = typeof shelves
const where = (table: Table) => toDrizzleWhere(table, req)
const relational = db.query as object as { shelves: { findMany(args: object): Promise<{ id: number }[]> } }
const found = await relational.shelves.findMany({
  where: defineRelations ? { RAW: where } : where,
  orderBy: (table: Table) => toDrizzleOrderBy(table, req),
})
assert.deepEqual(
  found.map(({ id }) => id),
  [3, 1],
)

const picked = defineFilter({
  ...fromDrizzle({ shelves }).pick('shelves', { label: true }),
  paging: 'cursor',
})
const first = await paginate(db.select().from(shelves), picked.parse('label[ne]=top&limit=2'))
const second = await paginate(db.select().from(shelves), picked.parse({ cursor: first.nextCursor }))
assert.deepEqual(second.data, [{ id: 4, label: 'Top right' }])

// @ts-expect-error: boxes has no label
;() => paginate(db.select().from(boxes), req)
