import * as mysqlCore from 'drizzle-orm/mysql-core'
import * as pgCore from 'drizzle-orm/pg-core'
import * as sqliteCore from 'drizzle-orm/sqlite-core'
import { sql } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import * as memory from 'lhs-brackets/memory'
import { beforeAll, describe, expect, test } from 'vitest'
import { useAdapters, useEngine } from '../support/adapters.js'
import { lacks } from '../support/capabilities.js'
import { depot } from '../support/depot-schema.js'
import { ENGINES } from '../support/engines.js'
import { rowsOf, walk } from '../support/walks.js'

const idsOf = (rows) => rows.map(({ id }) => id)

const objects = {
  fields: { id: f.int(), doc: f.json({ color: f.string(), tags: f.array(f.string()) }) },
  sortable: ['doc.color'],
  searchable: ['doc.color', 'doc.tags'],
  facets: { 'doc.color': 'values', 'doc.tags': 'values' },
}
const arrays = {
  fields: { id: f.int(), doc: f.json(f.array(f.string())) },
  searchable: ['doc'],
  facets: { doc: 'values' },
}

const DOCUMENTS = [
  '{"color":"red","tags":["a","b"]}',
  '{"color":"blue","tags":["b"]}',
  '{"color":7,"tags":"a"}',
  '["a","b","a"]',
  '["b",7,["a"]]',
  '[]',
  '"a"',
  null,
]

const text = (value) => sql`${value}`

/** For each engine: a name, the column's type, how a document is written, and values that are not JSON. */
const STORAGES = {
  postgres: [
    ['jsonb', 'jsonb', text, []],
    ['json', 'json', text, []],
  ],
  mysql: [
    ['json', 'json', text, []],
    ['text', 'text', text, ["''", `'{"color":'`, "'red'"]],
  ],
  sqlite: [
    ['text', 'text', text, ["''", `'{"color":'`]],
    ['text in a blob', 'blob', (value) => sql`cast(${value} as blob)`, ["x''"]],
    [
      'JSONB',
      'blob',
      (value) => sql`jsonb(${value})`,
      [
        "x''",
        "x'ff00'",
        "x'cc'",
        `substr(jsonb('${DOCUMENTS[0]}'), 1, 9)`,
        `substr(jsonb('["a","b"]'), 1, 3)`,
      ],
    ],
  ],
}

const DRIZZLE = {
  postgres: (name) => pgCore.pgTable(name, { id: pgCore.integer('id'), doc: pgCore.json('doc') }),
  mysql: (name) => mysqlCore.mysqlTable(name, { id: mysqlCore.int('id'), doc: mysqlCore.json('doc') }),
  sqlite: (name) =>
    sqliteCore.sqliteTable(name, { id: sqliteCore.integer('id'), doc: sqliteCore.blob('doc') }),
}

describe.each(ENGINES)('on %s', (name) => {
  const engine = useEngine(name, {})
  let tableCount = 0

  /** Creates a table whose rows hold `values`, with ids from 1. Each adapter comes with the rows as it takes them. */
  async function createTable(type, values) {
    const table = `docs${++tableCount}`
    await sql.raw(`create table ${table} (id integer not null primary key, doc ${type})`).execute(engine.db)
    await engine.db
      .insertInto(table)
      .values(values.map((doc, at) => ({ id: at + 1, doc })))
      .execute()
    const rows = await engine.db.selectFrom(table).selectAll().orderBy('id').execute()
    const columns = DRIZZLE[name](table)
    const adapters = [
      [kysely, () => engine.db.selectFrom(table).select('id')],
      [drizzle, () => engine.orm.select({ id: columns.id }).from(columns)],
      [memory, () => rows],
    ]
    return { table, rows, adapters }
  }

  async function expectIds({ adapters }, options, url, expected) {
    const req = defineFilter(options).parse(url)
    for (const [adapter, rows] of adapters)
      expect(idsOf((await adapter.paginate(rows(), req)).data), url).toEqual(expected)
  }

  async function errorsOf({ table }, options) {
    const problems = await kysely.checkModel(defineFilter(options), engine.db, table)
    return problems.filter(({ severity }) => severity === 'error').map(({ message }) => message)
  }

  describe.each(STORAGES[name])('stored as %s', (_, type, write, broken) => {
    const brokenIds = broken.map((_, at) => DOCUMENTS.length + at + 1)
    let docs
    beforeAll(async () => {
      const values = DOCUMENTS.map((document) => document && write(document))
      docs = await createTable(type, [...values, ...broken.map((value) => sql.raw(value))])
    })

    test.each([
      ['doc.color=red', objects, [1]],
      ['doc.color[in]=red,blue', objects, [1, 2]],
      ['doc.color[icontains]=LU', objects, [2]],
      ['doc.color[null]=true', objects, [3, 4, 5, 6, 7, 8, ...brokenIds]],
      ['doc.tags[has]=a', objects, [1]],
      ['doc.tags[hasAny]=a,b', objects, [1, 2]],
      ['doc.tags[hasAll]=a,b', objects, [1]],
      ['doc.tags[not][has]=b', objects, [3, 4, 5, 6, 7, 8, ...brokenIds]],
      ['q=a', objects, [1]],
      ['doc=a', arrays, [4]],
      ['doc[has]=7', arrays, []],
      ['doc[hasAny]=a,b', arrays, [4, 5]],
      ['doc[hasAll]=a,b', arrays, [4]],
      ['doc[not][has]=a', arrays, [1, 2, 3, 5, 6, 7, 8, ...brokenIds]],
      ['doc[isEmpty]=true', arrays, [1, 2, 3, 6, 7, 8, ...brokenIds]],
      ['doc[isEmpty]=false', arrays, [4, 5]],
      ['q=b', arrays, [4, 5]],
    ])('%s', (url, options, expected) => expectIds(docs, options, url, expected))

    test.each([
      ['same.doc.tags[has]=a', objects, [1]],
      ['all[some][doc.tags][hasAll]=a,b', objects, [1]],
      ['all[none][doc][has]=b', arrays, [1, 2, 3, 6, 7, 8, ...brokenIds]],
    ])('through a relation, %s', async (url, { fields }, expected) => {
      const link = { table: docs.table, from: 'id', to: 'id' }
      const related = { id: f.int(), same: f.one(fields, link), all: f.many(fields, link) }
      const adapters = docs.adapters.filter(([adapter]) => adapter !== memory)
      await expectIds({ adapters }, { fields: related }, url, expected)
    })

    test("in the caller's join", async () => {
      const query = engine.db
        .selectFrom(`${docs.table} as own`)
        .innerJoin(`${docs.table} as other`, 'other.id', 'own.id')
        .select('own.id')
      const req = defineFilter(arrays).parse('doc[has]=b')
      const page = await kysely.paginate(query, req, { columns: { doc: 'other.doc' } })
      expect(idsOf(page.data)).toEqual([4, 5])
    })

    test('a cursor walks the rows in the order of a leaf', async () => {
      const model = defineFilter({ ...objects, paging: 'cursor' })
      for (const [adapter, rows] of docs.adapters) {
        const pages = await walk((cursor) =>
          adapter.paginate(
            rows(),
            model.parse({ sort: 'doc.color', pageSize: 1, ...(cursor && { cursor }) }),
          ),
        )
        expect(idsOf(rowsOf(pages))).toEqual([2, 1, 3, 4, 5, 6, 7, 8, ...brokenIds])
      }
    })

    test.each([
      ['doc.tags', objects],
      ['doc', arrays],
    ])('the facet %s counts each row once, also under distinct', async (facet, options) => {
      const req = defineFilter(options).parse({ facets: facet })
      const distinct = [kysely, () => engine.db.selectFrom(docs.table).select('id').distinct()]
      for (const [adapter, rows] of [...docs.adapters, distinct])
        expect((await adapter.countFacets(rows(), req))[facet].values).toEqual([
          { value: 'b', count: 2 },
          { value: 'a', count: 1 },
        ])
    })

    test('checkModel accepts the column', async () => {
      expect([...(await errorsOf(docs, objects)), ...(await errorsOf(docs, arrays))]).toEqual([])
    })
  })

  test('checkModel rejects a JSON array on a column of numbers', async () => {
    expect(await errorsOf(await createTable('integer', [1]), arrays)).toEqual([
      expect.stringContaining('f.json()'),
    ])
  })

  if (name === 'postgres')
    test.each([
      ['jsonb_ops', 'doc.color=red', objects],
      ['jsonb_path_ops', 'doc.color[in]=red,blue', objects],
      ['jsonb_path_ops', 'doc.tags[hasAll]=a,b', objects],
      ['jsonb_ops', 'doc[hasAny]=a,b', arrays],
      ['jsonb_path_ops', 'doc[has]=a', arrays],
    ])('a GIN index with %s serves %s', async (operatorClass, url, options) => {
      const { table } = await createTable('jsonb', DOCUMENTS)
      await sql`insert into ${sql.table(table)} select n, jsonb_build_object('n', n) from generate_series(100, 5000) as n`.execute(
        engine.db,
      )
      await sql
        .raw(`create index ${table}_gin on ${table} using gin (doc ${operatorClass})`)
        .execute(engine.db)
      await sql.raw(`analyze ${table}`).execute(engine.db)
      const query = kysely.applyFilters(
        engine.db.selectFrom(table).select('id'),
        defineFilter(options).parse(url),
      )
      expect(JSON.stringify(await query.explain('json'))).toContain(`"Index Name":"${table}_gin"`)
    })

  if (name === 'mysql') {
    test.each(["date '2024-01-01'", "time '09:30:00'", "timestamp '2024-01-01 09:30:00'", "x'6162'"])(
      'the SQL value %s is the string that clients see',
      async (value) => {
        const docs = await createTable('json', [
          sql.raw(`json_object('color', ${value}, 'tags', json_array(${value}))`),
          DOCUMENTS[0],
        ])
        const [{ doc }] = docs.rows
        const { color } = typeof doc === 'string' ? JSON.parse(doc) : doc
        for (const key of ['doc.color', 'doc.color[startsWith]', 'doc.tags[has]'])
          await expectIds(docs, objects, { [key]: color }, [1])
      },
    )

    test('text in another character set is read', async () => {
      const docs = await createTable('text character set latin1', ['{"color":"é","tags":["é"]}', ''])
      await expectIds(docs, objects, 'doc.color=é&doc.tags[has]=é', [1])
    })

    test('a BLOB fails no query, and checkModel rejects it', async () => {
      const docs = await createTable('blob', ['{"color":"red"}', '', sql`x'ff'`])
      await expectIds(docs, objects, 'doc.color[ne]=blue&doc.tags[not][has]=a&id[gt]=0', [1, 2, 3])
      await expectIds(docs, arrays, 'doc[has]=a', [])
      expect(await errorsOf(docs, objects)).toEqual([expect.stringContaining('is blob')])
    })
  }

  if (name === 'sqlite') {
    test.each([0, 3, 4, 5, 200, 300, 70_000])('JSONB with %i bytes of padding is read', async (length) => {
      const padding = 'x'.repeat(length)
      const values = [{ color: 'a', '': padding }, ['a', padding]].map(
        (doc) => sql`jsonb(${JSON.stringify(doc)})`,
      )
      const docs = await createTable('blob', values)
      await expectIds(docs, objects, 'doc.color=a', [1])
      await expectIds(docs, arrays, 'doc[has]=a', [2])
    })

    test.each([
      [String.raw`jsonb('["\u00e9\n\"\\"]')`, f.string(), 'é\n"\\'],
      [String.raw`jsonb('[''\x41\''b'']')`, f.string(), "A'b"],
      [String.raw`jsonb_array('a"\n')`, f.string(), 'a"\\n'],
      ["jsonb('[-0x1F]')", f.int(), -31],
      ["jsonb('[.5]')", f.float(), 0.5],
      ["jsonb('[1e2, null]')", f.float(), 100],
      ["jsonb('[false]')", f.boolean(), false],
    ])('%s holds its item', async (value, item, expected) => {
      const docs = await createTable('blob', [sql.raw(value), sql`jsonb('[true]')`])
      const fields = { id: f.int(), doc: f.json(f.array(item)) }
      await expectIds(docs, { fields }, { doc: { hasAny: [expected] } }, [1])
    })
  }
})

describe('an array at the root', () => {
  const orders = ['["PG-13",1]', '["R",true]', '[]', '{"0":"R"}', '"R"', '1', 'null', '[null]', null].map(
    (meta, at) => ({ id: at + 1, org: 1, no: at + 1, meta, attrs: meta }),
  )
  const adapters = useAdapters({ orders }, { schema: depot }).filter(({ filtersJson }) => filtersJson)
  const rating = f.enum(['R', 'PG_13'], { stored: { PG_13: 'PG-13' } })
  const modelOf = (key, item) =>
    defineFilter({ fields: { [key]: f.json(f.array(item)), id: f.int() }, facets: { [key]: 'values' } })

  describe.each(adapters)('$name', (adapter) => {
    test.each([
      ['[has]=PG_13', rating, [1]],
      ['[not][has]=R', rating, [1, 3, 4, 5, 6, 7, 8, 9]],
      ['[isEmpty]=true', rating, [3, 4, 5, 6, 7, 9]],
      ['[isEmpty]=false', rating, [1, 2, 8]],
      ['[has]=1', f.int(), [1]],
      ['[has]=true', f.boolean(), [2]],
    ])('%s', async (condition, item, expected) => {
      for (const key of ['meta', 'attrs'])
        expect(await adapter.select(modelOf(key, item).parse(key + condition)), key).toEqual(expected)
    })

    test('is counted', async () => {
      expect((await adapter.facets(modelOf('meta', rating).parse('facets=meta'))).meta.values).toEqual([
        { value: 'R', count: 1 },
        { value: 'PG_13', count: 1 },
      ])
    })

    test('takes a rule, even one that selects nothing', async () => {
      const model = defineFilter({ fields: { meta: f.json(f.array(f.string())) } })
      expect(await adapter.select(model.where({ meta: { has: 'R' } }).parse(''))).toEqual([2])
      expect(await adapter.select(model.where({ meta: { hasAny: [] } }).parse(''))).toEqual([])
    })
  })
})

if (ENGINES.includes('postgres'))
  describe('Prisma on a Postgres json column', () => {
    const orders = [{ id: 1, org: 1, no: 1, attrs: '{"color":"red"}' }]
    const adapter = useAdapters({ orders }, { engines: ['postgres'], schema: depot }).find(
      lacks('filtersNullInPlainJson'),
    )
    const model = defineFilter({ fields: { id: f.int(), attrs: f.json({ color: f.string() }) } })

    test('filters, but rejects a filter that selects null', async () => {
      expect((await adapter.page(model.parse('attrs.color=red'))).data).toEqual([1])
      await expect(adapter.page(model.parse('attrs.color[null]=true'))).rejects.toMatchObject({
        issues: [{ code: 'invalid_operator' }],
      })
    })
  })
