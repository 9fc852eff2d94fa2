import assert from 'node:assert/strict'
import { Kysely, SqliteDialect } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import { paginate } from 'lhs-brackets/kysely'
import sqlite from 'node-sqlite3-wasm'

const file = new sqlite.Database()
file.exec(`
  create table shelves (id, label);
  create table boxes (shelf_id, weight);
  insert into shelves values (1, 'Top'), (2, 'top'), (3, 'Top left'), (4, 'Top right');
  insert into boxes values (1, 5), (2, 5), (3, 7), (3, 9), (4, null)`)

const database = {
  close: () => file.close(),
  prepare: (text: string) => ({ reader: true, all: (values: never) => file.all(text, values) }),
}
const db = new Kysely<{
  shelves: { id: number; label: string }
  boxes: { shelf_id: number; weight: number | null }
}>({
  dialect: new SqliteDialect({ database: database as never }),
})

const shelves = defineFilter({
  fields: {
    id: f.int(),
    label: f.string(),
    boxes: f.many({ weight: f.int().nullable() }, { table: 'boxes', from: 'id', to: 'shelf_id' }),
  },
  sortable: ['label'],
})

const req = shelves.parse('label[startsWith]=Top&boxes.weight[in]=5,7,9&sort=-label&pageSize=1')
// With no `await`, this file is CommonJS too.
paginate(db.selectFrom('shelves').select('id').distinct(), req).then(({ data, total }) => {
  assert.deepEqual([data.map(({ id }) => id satisfies number), total], [[3], 2])
})

// @ts-expect-error: boxes has no label
;() => paginate(db.selectFrom('boxes').selectAll(), req)
