import { sql as drizzleSql } from 'drizzle-orm'
import { sql } from 'kysely'
import { defineFilter, FilterError, f } from 'lhs-brackets'
import * as kysely from 'lhs-brackets/kysely'
import * as memory from 'lhs-brackets/memory'
import { beforeAll, describe, expect, test } from 'vitest'
import { useAdapters, useEngine } from '../support/adapters.js'
import { lacks } from '../support/capabilities.js'
import { depot } from '../support/depot-schema.js'
import { ENGINES } from '../support/engines.js'
import { SCALE } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { rowsOf, walk } from '../support/walks.js'

const booksWith = (column, values) => ({
  books: values.map((value, at) => ({
    id: at + 1,
    title: 'aAb'[at % 3],
    status: 'draft',
    created_at: '2024-01-01T00:00:00.000Z',
    [column]: value,
  })),
})

const onMysql = ENGINES.filter((engine) => engine === 'mysql')

/** Runs a Kysely query as a prepared statement, which mysql2 does not do by itself. */
async function selectPrepared(db, req) {
  const { sql: text, parameters } = kysely.applyFilters(db.selectFrom('books').select('id'), req).compile()
  return db.connection().execute(async (connection) => {
    const names = parameters.map((_, at) => `@p${at}`)
    for (const [at, name] of names.entries())
      await sql`set ${sql.raw(name)} = ${parameters[at]}`.execute(connection)
    await sql`prepare probe from ${text}`.execute(connection)
    const { rows } = await sql.raw(`execute probe using ${names}`).execute(connection)
    return rows.map(({ id }) => id).sort()
  })
}

/** Pages of one row take most of the time, so a short run leaves them out. */
const PAGE_SIZES = SCALE < 1 ? [2, 4] : [1, 2, 4]

/** Checks numbered pages, and a walk by cursor in each direction. */
async function expectOrder(adapter, options, sort, expected, { numbered = true, sizes = PAGE_SIZES } = {}) {
  for (const pageSize of sizes) {
    const query = `sort=${sort}&pageSize=${pageSize}`
    const load = (cursor) =>
      adapter.page(defineFilter({ ...options, paging: 'cursor' }).parse(`${query}&cursor=${cursor ?? ''}`))
    const pages = await walk(load)
    expect(rowsOf(pages)).toEqual(expected)
    const back = await walk(load, { way: 'previousCursor', cursor: pages.at(-1).previousCursor })
    expect([...rowsOf(back.toReversed()), ...pages.at(-1).data]).toEqual(expected)
    for (const [at, { data }] of numbered ? pages.entries() : []) {
      const req = defineFilter({ ...options, ties: 'follow' }).parse(`${query}&page=${at + 1}`)
      expect((await adapter.page(req)).data).toEqual(data)
    }
  }
}

const NUMBERS = [2, 0, -1, 1, null, 0, 2, -1, 0]

const BOOLEANS = [
  {
    key: 'inStock',
    field: f.boolean().nullable().column('in_stock'),
    tables: booksWith('in_stock', NUMBERS),
    engines: ENGINES.filter((engine) => engine !== 'postgres'),
    text: 'title',
  },
  {
    key: 'paid',
    field: f.boolean({ stored: 'integer' }).nullable(),
    tables: {
      orders: NUMBERS.map((paid, at) => ({ id: at + 1, org: 1, no: at, region: 'aAb'[at % 3], paid })),
    },
    schema: depot,
    text: 'region',
  },
].filter(({ engines = ENGINES }) => engines.length > 0)

describe.each(BOOLEANS)('a boolean of 2 or -1 in $key', SLOW, ({ key, field, tables, text, ...where }) => {
  const options = {
    fields: { id: f.int(), [key]: field, [text]: f.string() },
    sortable: [key, text],
    facets: { [key]: 'values' },
  }
  const model = defineFilter(options)

  describe.each(useAdapters(tables, where))('$name', (adapter) => {
    test.each([
      ['=true', [1, 3, 4, 7, 8]],
      ['=false', [2, 6, 9]],
      ['[ne]=true', [2, 5, 6, 9]],
      ['[ne]=false', [1, 3, 4, 5, 7, 8]],
    ])('is true in the filter %s', async (filter, ids) => {
      expect(await adapter.select(model.parse(key + filter))).toEqual(ids)
    })

    test('is true in a facet', async () => {
      expect((await adapter.facets(model.parse(`facets=${key}`)))[key].values).toEqual([
        { value: true, count: 5 },
        { value: false, count: 3 },
        { value: null, count: 1 },
      ])
    })

    test('is true in a sort', async () => {
      await expectOrder(adapter, options, key, [2, 6, 9, 1, 3, 4, 7, 8, 5])
      await expectOrder(adapter, options, `-${key},${text}`, [5, 8, 1, 4, 7, 3, 2, 6, 9])
      const numbered = adapter.normalizesBooleans
      await expectOrder(adapter, options, `${text},${key}`, [2, 8, 5, 1, 4, 7, 6, 9, 3], { numbered })
    })
  })
})

describe.each(onMysql)('a boolean after text that ties in its collation, on %s', SLOW, (engine) => {
  const [{ key, field, tables }] = BOOLEANS
  const options = { fields: { id: f.int(), title: f.string(), [key]: field }, sortable: ['title', key] }
  const adapters = useAdapters(tables, { engines: [engine], collation: 'utf8mb4_general_ci' })
  test.each(adapters.filter(({ rows }) => !rows))('$name walks in order', (adapter) =>
    expectOrder(adapter, options, `title,${key}`, [2, 1, 4, 7, 8, 5, 6, 9, 3], { numbered: false }),
  )
})

describe.each(ENGINES.filter((engine) => engine === 'sqlite'))('indexes on a boolean, on %s', (name) => {
  const [{ key, field, tables }] = BOOLEANS
  const engine = useEngine(name, tables)
  const model = defineFilter({ fields: { id: f.int(), [key]: field }, sortable: [key] })

  test.each([
    ['by_value', 'in_stock', kysely.applyFilters, `${key}=true`],
    ['by_truth', 'in_stock <> 0, id', kysely.applySort, `sort=${key}`],
  ])('%s is used', async (index, columns, apply, query) => {
    await sql.raw(`create index ${index} on books (${columns})`).execute(engine.db)
    const { sql: text } = apply(engine.db.selectFrom('books').selectAll(), model.parse(query)).compile()
    const rows = await engine.orm.all(drizzleSql.raw(`explain query plan ${text}`))
    expect(JSON.stringify(rows)).toContain(index)
  })
})

describe.each(ENGINES.filter((engine) => engine === 'postgres'))('integer booleans on %s', (engine) => {
  const lists = [[2, 1], [0], [0, -1], [], null]
  const tables = { orders: lists.map((flags, at) => ({ id: at + 1, org: 1, no: at, paid: at % 2, flags })) }
  const adapters = useAdapters(tables, { engines: [engine], schema: depot })
  const flag = f.boolean({ stored: 'integer' })
  const model = defineFilter({
    fields: { id: f.int(), paid: flag, flags: f.array(flag) },
    sortable: ['paid'],
    facets: { flags: 'values' },
  })

  test.each(adapters)('$name reads the items of an array', async (adapter) => {
    // Prisma can ask an array only for given items.
    const ids = adapter.normalizesBooleans ? [1, 3] : [1]
    expect(await adapter.select(model.parse('flags[has]=true'))).toEqual(ids)
    expect(await adapter.select(model.parse('not[flags][has]=false'))).toEqual([1, 4, 5])
    const { flags } = await adapter.facets(model.parse('facets=flags'))
    expect(flags.values).toEqual([
      { value: false, count: 2 },
      { value: true, count: ids.length },
    ])
  })

  test('applySort can sort a distinct query by one', async () => {
    const query = adapters[0].opened.db.selectFrom('orders').select('paid').distinct()
    expect(await kysely.applySort(query, model.parse('sort=-paid')).execute()).toEqual([
      { paid: 1 },
      { paid: 0 },
    ])
  })
})

const TIMES = {
  fields: { id: f.int(), releaseTime: f.time().nullable().column('release_time') },
  sortable: ['releaseTime'],
  facets: { releaseTime: 'values' },
}
const times = defineFilter(TIMES)
const timeRanges = defineFilter({ ...TIMES, facets: { releaseTime: 'range' } })

describe.each(
  useAdapters(booksWith('release_time', ['24:00:00', '00:00:00', '11:00:00', null, '24:00:00', '23:59:59'])),
)('times on $name', (adapter) => {
  test.each([
    ['[in]=11:00,00:00', [2, 3]],
    ['[nin]=11:00,00:00', [1, 4, 5, 6]],
    ['[gte]=24:00', [1, 5]],
    ['[lt]=24:00:00', [2, 3, 6]],
    ['=24:00', [1, 5]],
    ['[ne]=24:00', [2, 3, 4, 6]],
    ['[gt]=24:00', []],
    ['[between]=11:00,24:00', [1, 3, 5, 6]],
    ['[in]=11:00,24:00', [1, 3, 5]],
    ['[nin]=11:00,24:00', [2, 4, 6]],
  ])('%s', async (filter, ids) => {
    const req = times.parse(`releaseTime${filter}`)
    if (!adapter.comparesEndOfDay && /^(?!\[gte|\[lt).*24:00/.test(filter))
      return expect(adapter.select(req)).rejects.toThrow('24:00 only with gte or lt')
    expect(await adapter.select(req)).toEqual(ids)
    if (adapter.isPrimary && adapter.engine === 'mysql')
      expect(await selectPrepared(adapter.opened.db, req)).toEqual(ids)
  })

  test('24:00 is the last time in a sort', () =>
    expectOrder(adapter, TIMES, 'releaseTime', [2, 3, 6, 1, 5, 4]))

  test('a facet shows 24:00', async () => {
    const { releaseTime } = await adapter.facets(times.parse('facets=releaseTime'))
    expect(releaseTime.values[0]).toEqual({ value: '24:00:00', count: 2 })
    expect(await adapter.facets(timeRanges.parse('facets=releaseTime'))).toEqual({
      releaseTime: { min: '00:00:00', max: '24:00:00' },
    })
  })
})

describe.each(onMysql)('on %s', (engine) => {
  const LONG = ['-01:30:00.5', '-01:10:00', '-00:30:00', '01:30:00', '24:00:00', '25:30:00', '838:59:59']

  describe.each(useAdapters(booksWith('release_time', LONG), { engines: [engine] }))('$name', (adapter) => {
    test('times outside a day keep their value, unless Prisma cannot read them', async () => {
      const facets = () => adapter.facets(times.parse('facets=releaseTime'))
      const order = () => expectOrder(adapter, TIMES, '-releaseTime', [7, 6, 5, 4, 3, 2, 1])
      if (!adapter.readsUnusualDates) {
        await expect(facets()).rejects.toThrow('a time that Prisma cannot read')
        return expect(order()).rejects.toThrow('a time that Prisma cannot read')
      }
      expect((await facets()).releaseTime.values.map(({ value }) => value)).toEqual(LONG)
      await order()
    })
  })

  describe('columns of other types', () => {
    const SALES = [
      '18446744073709551615',
      '9223372036854775807',
      '9223372036854775808',
      '18446744073709551614',
      '0',
    ]
    const adapters = useAdapters(booksWith('subtitle', ['?a', 'a', 'b', 'c', 'd']), { engines: [engine] })
    const db = () => adapters[0].opened.db
    beforeAll(async () => {
      await sql`alter table books modify sales bigint unsigned, modify subtitle varchar(20) character set latin1,
        add mood enum('😀', 'a😀😀b', 'x\\ny'), add index (sales), add index (subtitle)`.execute(db())
      for (const [at, sales] of SALES.entries())
        await db()
          .updateTable('books')
          .set({ sales })
          .where('id', '=', at + 1)
          .execute()
    })
    const options = {
      fields: {
        id: f.int(),
        sales: f.bigint({ min: 0, max: 2n ** 64n - 1n }).nullable(),
        subtitle: f.string().nullable(),
      },
      sortable: ['sales'],
      facets: { sales: 'range' },
    }
    const model = defineFilter(options)

    test.each(adapters)('$name reads BIGINT UNSIGNED', async (adapter) => {
      for (const [filter, ids] of [
        [`=${SALES[0]}`, [1]],
        [`[gte]=${SALES[2]}`, [1, 3, 4]],
        [`[lt]=${SALES[0]}`, [2, 3, 4, 5]],
        [`[in]=0,${SALES[2]},${SALES[3]}`, [3, 4, 5]],
        [`[nin]=${SALES[1]},${SALES[0]}`, [3, 4, 5]],
      ]) {
        const req = model.parse(`sales${filter}`)
        expect(await adapter.select(req), filter).toEqual(ids)
        if (adapter.isPrimary) expect(await selectPrepared(db(), req), filter).toEqual(ids)
      }
      expect(await adapter.facets(model.parse('facets=sales'))).toEqual({
        sales: { min: '0', max: SALES[0] },
      })
      await expectOrder(adapter, options, 'sales', [5, 2, 3, 4, 1])
    })

    test.each(adapters)('$name finds no row for text that latin1 lacks, or refuses it', async (adapter) => {
      for (const op of ['eq', 'startsWith', 'contains', 'endsWith', 'istartsWith', 'ieq']) {
        const outcome = await adapter.page(model.parse(`subtitle[${op}]=Жa`)).catch((error) => error)
        expect(outcome instanceof FilterError ? [] : outcome.data, op).toEqual([])
      }
    })

    test('checkModel accepts an enum with emoji and line breaks', async () => {
      const errorsOf = async (members) => {
        const fields = { id: f.int(), sales: options.fields.sales, mood: f.enum(members).nullable() }
        const problems = await kysely.checkModel(defineFilter({ fields }), db(), 'books')
        return problems.filter(({ severity }) => severity === 'error')
      }
      expect(await errorsOf(['😀', 'a😀😀b', 'x\ny'])).toEqual([])
      expect(await errorsOf(['a😀😀b', '😀', 'x\ny'])).toHaveLength(1)
    })
  })
})

describe('f.bigint({ min, max })', () => {
  const model = defineFilter({ fields: { id: f.int(), sales: f.bigint({ min: 0n, max: 2n ** 64n - 1n }) } })
  const adapters = useAdapters(booksWith('sales', ['9223372036854775807', '0']))

  test.each(adapters.filter(({ bindsWideIntegers }) => bindsWideIntegers))(
    '$name compares a signed column with a larger number',
    async (adapter) => {
      expect(await adapter.select(model.parse('sales=9223372036854775808'))).toEqual([])
      expect(await adapter.select(model.parse('sales[lt]=9223372036854775808'))).toEqual([1, 2])
      expect(await adapter.select(model.parse('sales[in]=0,18446744073709551615'))).toEqual([2])
    },
  )

  test.each(adapters.filter(lacks('bindsWideIntegers')))(
    '$name refuses a number that its database cannot hold',
    async (adapter) => {
      const ids = adapter.select(model.parse('sales=9223372036854775808'))
      if (adapter.engine === 'mysql') expect(await ids).toEqual([])
      else await expect(ids).rejects.toThrow('below 2^63')
    },
  )

  test.each(['-1', '18446744073709551616'])('rejects %s', (value) => {
    expect(() => model.parse(`sales=${value}`)).toThrow('from 0 to 18446744073709551615')
  })

  test.each([{ min: 2, max: 1 }, { max: 2 ** 64 }, { max: 2n ** 64n }, { min: 0.5 }])(
    'throws for %o',
    (bounds) => {
      expect(() => f.bigint(bounds)).toThrow(TypeError)
    },
  )
})

describe('in memory, a row that lacks a key', () => {
  const options = {
    fields: {
      id: f.int().column('book_id'),
      authorId: f.int().nullable().column('author_id'),
      tags: f.array(f.string()).column('tag_list'),
      meta: f.json({ color: f.string() }).column('meta_json'),
      shop: f.one({ name: f.string().column('shop_name') }).nullable(),
      reviews: f.many({ stars: f.int().column('star_count') }),
    },
    sortable: ['authorId', 'shop.name', 'meta.color'],
    facets: { authorId: 'range', 'reviews.stars': 'values' },
  }
  const rows = [
    { book_id: 1, author_id: 9, tag_list: ['a'], meta_json: '{"color":"red"}', shop: { shop_name: 'Z' } },
    {
      book_id: 2,
      author_id: 7,
      meta_json: { color: 'blue' },
      shop: { shop_name: 'A' },
      reviews: [{ star_count: 5 }],
    },
    { book_id: 3, authorId: null, author_id: 7 },
  ]
  const model = defineFilter(options)
  const idsOf = (found) => found.map((row) => row.book_id)

  test.each([
    ['authorId=7', [2]],
    ['authorId[null]=true', [3]],
    ['authorId[nin]=7,8', [1, 3]],
    ['tags[has]=a', [1]],
    ['meta.color=red', [1]],
    ['shop.name[contains]=A', [2]],
    ['reviews.stars[gt]=4', [2]],
  ])('is filtered by its column: %s', (query, ids) => {
    expect(idsOf(rows.filter(memory.toPredicate(model.parse(query))))).toEqual(ids)
  })

  test.each(options.sortable)('is sorted by its column: %s', (sort) => {
    const page = (req) => {
      const { data, ...rest } = memory.paginate(rows, req)
      return { ...rest, data: idsOf(data) }
    }
    return expectOrder({ page }, options, sort, [2, 1, 3], { sizes: [1, 2] })
  })

  test('is counted by its column', () => {
    expect(memory.countFacets(rows, model.parse('facets=authorId,reviews.stars'))).toEqual({
      authorId: { min: 7, max: 9 },
      'reviews.stars': { values: [{ value: 5, count: 1 }], truncated: false },
    })
  })
})
