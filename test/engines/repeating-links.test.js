import * as orm from 'drizzle-orm'
import * as mysql from 'drizzle-orm/mysql-core'
import * as pg from 'drizzle-orm/pg-core'
import * as sqlite from 'drizzle-orm/sqlite-core'
import { sql } from 'kysely'
import { defineFilter } from 'lhs-brackets'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import { beforeAll, describe, expect, test } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { ENGINES } from '../support/engines.js'

const CORES = {
  postgres: [pg, pg.pgTable, pg.pgView, pg.integer],
  mysql: [mysql, mysql.mysqlTable, mysql.mysqlView, mysql.int],
  sqlite: [sqlite, sqlite.sqliteTable, sqlite.sqliteView, sqlite.integer],
}

const SET_UP = [
  'create table items (id integer primary key, org integer, code integer)',
  'create table kinds (id integer primary key, org integer, code integer, lang integer, name varchar(9), unique (org, code, lang))',
  'create table item_kinds (item integer, kind integer, primary key (item, kind))',
  'create view kind_view as select id, code, name from kinds',
  'insert into items values (1, 1, 10), (2, 1, 20), (3, 1, 30), (4, 1, 10)',
  "insert into kinds values (1, 1, 10, 1, 'z'), (2, 1, 10, 2, 'b'), (3, 1, 10, 3, null), (4, 1, 20, 1, 'c'), (5, 1, 20, 2, 'c')",
  'insert into item_kinds values (1, 1), (1, 2), (1, 3), (2, 4), (2, 5), (4, 2), (4, 1)',
]

/** Every to-one but `exact` and `self` finds several rows for items 1, 2 and 4, and none for item 3. */
function defineSchema(engine) {
  const [core, table, view, int] = CORES[engine]
  const items = table('items', { id: int().primaryKey(), org: int(), code: int() })
  const kinds = table(
    'kinds',
    { id: int().primaryKey(), org: int(), code: int(), lang: int(), name: core.text() },
    ({ org, code, lang }) => [core.unique().on(org, code, lang)],
  )
  const links = table('item_kinds', { item: int(), kind: int() }, ({ item, kind }) => [
    core.primaryKey({ columns: [item, kind] }),
  ])
  const kindView = view('kind_view', { id: int(), code: int(), name: core.text() }).existing()
  const tables = { items, kinds, links, kindView }

  if (orm.defineRelations) {
    const relations = orm.defineRelations(tables, ({ one, items, kinds, links, kindView }) => ({
      items: {
        single: one.kinds({ from: items.code, to: kinds.code }),
        composite: one.kinds({ from: [items.org, items.code], to: [kinds.org, kinds.code] }),
        exact: one.kinds({
          from: [items.org, items.code, items.id],
          to: [kinds.org, kinds.code, kinds.lang],
        }),
        self: one.items({ from: items.id, to: items.id }),
        viewed: one.kindView({ from: items.code, to: kindView.code }),
        bridged: one.kinds({ from: items.id.through(links.item), to: kinds.id.through(links.kind) }),
      },
    }))
    return { items, schema: drizzle.fromDrizzle(relations) }
  }
  const relations = orm.relations(items, ({ one }) => ({
    single: one(kinds, { fields: [items.code], references: [kinds.code] }),
    composite: one(kinds, { fields: [items.org, items.code], references: [kinds.org, kinds.code] }),
    exact: one(kinds, {
      fields: [items.org, items.code, items.id],
      references: [kinds.org, kinds.code, kinds.lang],
    }),
    self: one(items, { fields: [items.id], references: [items.id] }),
  }))
  return { items, schema: drizzle.fromDrizzle({ ...tables, ofItems: relations }) }
}

// Only Drizzle 1.0 has relations to a view, or through a join table.
const RELATIONS = ['single', 'composite', ...(orm.defineRelations ? ['viewed', 'bridged'] : [])]
const PATHS = [...RELATIONS, 'self.single']

describe.each(ENGINES)('on %s', (name) => {
  const engine = useEngine(name, {})
  const { items, schema } = defineSchema(name)
  const related = Object.fromEntries([...RELATIONS, 'exact'].map((key) => [key, { name: true }]))
  const picked = schema.pick('items', { id: true, ...related, self: { single: { name: true } } })
  const idsOf = ({ data }) => data.map(({ id }) => id)

  beforeAll(async () => {
    for (const statement of SET_UP) await sql.raw(statement).execute(engine.db)
  })

  describe.each([
    ['Kysely', kysely, () => engine.db.selectFrom('items').select('id')],
    ['Drizzle', drizzle, () => engine.orm.select({ id: items.id }).from(items)],
  ])('through %s', (_, { paginate, countFacets }, query) => {
    test.each(PATHS)('a sort, a cursor and a facet through %s take each row once', async (path) => {
      const key = `${path}.name`
      const options = { ...picked, sortable: [key], facets: { [key]: 'values' } }
      const model = defineFilter(options)

      const page = await paginate(query(), model.parse(`sort=${key}`))
      expect([idsOf(page), page.total]).toEqual([[1, 4, 2, 3], 4])
      expect(idsOf(await paginate(query(), model.parse(`sort=-${key}`)))).toEqual([3, 2, 1, 4])
      expect(idsOf(await paginate(query(), model.parse(`${key}=z`)))).toEqual([1, 4])

      const endless = defineFilter({ ...options, paging: 'cursor' })
      const walked = []
      for (let cursor = ''; cursor !== null && walked.length < 9; ) {
        const next = await paginate(query(), endless.parse({ sort: key, pageSize: 1, cursor }))
        walked.push(...idsOf(next))
        cursor = next.nextCursor
      }
      expect(walked).toEqual([1, 4, 2, 3])

      expect((await countFacets(query(), model.parse(`facets=${key}`)))[key].values).toEqual([
        { value: 'b', count: 2 },
        { value: 'c', count: 1 },
        { value: null, count: 1 },
      ])
    })
  })

  test('a link onto a unique key is still joined', () => {
    const { fields } = defineFilter(picked).parse('')['~schema'].model
    expect(Object.keys(fields).filter((key) => fields[key].link?.mayRepeat)).toEqual(RELATIONS)
  })

  test('checkModel names each link that can find several rows', async () => {
    const problems = await kysely.checkModel(defineFilter(picked), engine.db, 'items')
    const repeating = problems.filter(({ message }) => message.startsWith('More than one row'))
    expect(repeating.map(({ field }) => field)).toEqual(PATHS)
  })
})
