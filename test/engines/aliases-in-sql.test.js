import { sql as drizzleSql } from 'drizzle-orm'
import * as mysqlCore from 'drizzle-orm/mysql-core'
import * as pgCore from 'drizzle-orm/pg-core'
import * as sqliteCore from 'drizzle-orm/sqlite-core'
import { sql } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import * as plainSql from 'lhs-brackets/sql'
import { beforeAll, describe, expect, test } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { ENGINES } from '../support/engines.js'
import { times } from '../support/outcomes.js'

// No table or relation can have a name that makes an alias in the generated SQL hide it.

const LONG_KEYS = ['親'.repeat(21), 'a'.repeat(62), 'aB'.repeat(40)]
const TABLE_NAMES = [
  'tags_link_1',
  'Tags_1',
  'parent_1',
  'json_item',
  'span',
  'ranks',
  'listpage',
  'matching',
]

function defineNodes(table, key = 'parent') {
  const up = (fields) => f.one(fields, { table, from: 'parent_id', to: 'id' }).nullable()
  return defineFilter({
    fields: {
      id: f.int(),
      value: f.datetime(),
      key: f.json({ codes: f.array(f.int()) }),
      [key]: up({ id: f.int(), [key]: up({ id: f.int() }) }),
      tags: f.many(
        { id: f.int() },
        { table: 'tag', from: 'id', to: 'id', through: { table: 'node_tag', from: 'node_id', to: 'tag_id' } },
      ),
    },
    sortable: [`${key}.${key}.id`],
    select: { fields: ['id', 'tags.id', `${key}.${key}.id`], lists: { tags: { sort: 'id', limit: 5 } } },
  })
}

describe.each(ENGINES)('on %s', (name) => {
  const engine = useEngine(name, {})
  const core = { postgres: pgCore, mysql: mysqlCore, sqlite: sqliteCore }[name]
  const column = core.text
  const defineTable = (table) =>
    (core.pgTable ?? core.mysqlTable ?? core.sqliteTable)(table, {
      id: column('id'),
      parentId: column('parent_id'),
      value: column('value'),
      key: column('key'),
    })
  const LISTERS = {
    kysely: (table, req) => kysely.list(engine.db.selectFrom(table), req),
    drizzle: (table, req) =>
      drizzle.list(engine.orm.select({ one: drizzleSql`1` }).from(defineTable(table)), req),
    'plain SQL': (table, req) => plainSql.list({ dialect: name, table, execute: engine.execute }, req),
  }

  beforeAll(async () => {
    await engine.execute('create table tag (id integer)')
    await engine.execute('create table node_tag (id integer, node_id integer, tag_id integer)')
    await engine.execute('insert into tag values (7), (8)')
    await engine.execute('insert into node_tag values (2, 2, 7), (9, 3, 8)')
    const [instant, json] = name === 'sqlite' ? ['text', 'text'] : ['timestamp', 'json']
    for (const table of ['node', ...TABLE_NAMES]) {
      const columns = sql`id integer, parent_id integer, value ${sql.raw(instant)}, ${sql.id('key')} ${sql.raw(json)}`
      await sql`create table ${sql.id(table)} (${columns})`.execute(engine.db)
      await sql`insert into ${sql.id(table)} values
        (1, null, '2024-01-01 12:00:00', '{"codes":[1]}'),
        (2, 1, '2024-01-02 12:00:00', '{"codes":[2]}'),
        (3, 2, '2024-01-04 12:00:00', '{"codes":[]}')`.execute(engine.db)
    }
  })

  describe.each(Object.entries(LISTERS))('%s', (_, list) => {
    const select = async (table, model, query) => (await list(table, model.parse(query))).data
    const idsOf = (rows) => rows.map(({ id }) => id)

    test.each(LONG_KEYS)('a relation can have the key %s', async (key) => {
      const model = defineNodes('node', key)
      const path = `${key}.${key}.id`
      expect(await select('node', model, `${path}=1&fields=id,${path}`)).toEqual([
        { id: 3, [key]: { [key]: { id: 1 } } },
      ])
      expect(idsOf(await select('node', model, `sort=${path}`))).toEqual([3, 1, 2])
    })

    test.each(TABLE_NAMES)('a table can have the name %s', async (table) => {
      const model = defineNodes(table)
      const manyDays = `2024-01-02,${times(40, (i) => 1900 + i * 2, ',')}`
      for (const query of ['tags.id=7', 'parent.id=1', 'key.codes[has]=2', `value[in]=${manyDays}`])
        expect(await select(table, model, `${query}&include=tags`), query).toEqual([
          { id: 2, tags: [{ id: 7 }] },
        ])
    })
  })
})
