import * as mysqlCore from 'drizzle-orm/mysql-core'
import * as pgCore from 'drizzle-orm/pg-core'
import * as sqliteCore from 'drizzle-orm/sqlite-core'
import fc from 'fast-check'
import { sql } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import * as drizzle from 'lhs-brackets/drizzle'
import { dataTables, muiDataGrid } from 'lhs-brackets/grids'
import * as kysely from 'lhs-brackets/kysely'
import * as memory from 'lhs-brackets/memory'
import { beforeAll, describe, expect, test } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { ENGINES } from '../support/engines.js'
import { matchesFullText, toSearchText } from '../support/naive-full-text.js'
import { seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { rowsOf, walk } from '../support/walks.js'

const WORDS = ['amber', 'ambush', 'birch', 'cedar', 'delta', 'ember']
const randomText = fc
  .array(fc.constantFrom(...WORDS), { minLength: 1, maxLength: 4 })
  .map((words) => words.join(' '))
const NAMED = {
  spaced: 'Very far fetched story',
  hyphenated: 'Very far-fetched story',
  apart: 'Story fetched from far away',
  art: 'State of an art',
  tShirt: 'Blue T-shirt',
  tSpaceShirt: 'Blue t shirt',
  shirt: 'Blue shirt',
  shoes: 'Blue shoes',
  wolf: 'Grey wolf',
  wolfApart: 'Wolf, old and grey',
  gone: 'Gone with wind',
  without: 'Gone without trace',
  fishing: 'Gone fishing',
  b6: 'Vitamin B6',
  b612: 'Vitamin B612',
  zinc: 'Vitamin zinc',
  email: 'Write to ann@example.com',
  cafe: 'Café noir',
  composed: 'Résumé 보고서 final',
  decomposed: 'Résumé 보고서 final'.normalize('NFD'),
  sume: 'Sume final',
  seoul: '서울 tower',
  tower: 'Old tower',
  bracketed: 'Press <enter key> twice',
}
const TEXTS = [
  ['Red dragon', 'A tale of the big cat'],
  ['Dragon dragon', 'dragon dragon'],
  ['Big red cat', null],
  ['Dragonfly', "It's a well-known insect"],
  ['Dog days', 'The dragon and the dog sleep'],
  ['Running', 'Löwenthal measured 3.14'],
  // The fixed first word of each body keeps a phrase from spanning both fields.
  ...fc
    .sample(fc.tuple(randomText, randomText), { seed: 1, numRuns: 40 })
    .map(([title, body]) => [title, `start ${body}`]),
  ...Object.values(NAMED).map((title) => [title, null]),
]
const ROWS = TEXTS.map(([title, body], index) => ({
  id: index + 1,
  slug: `s${index + 101}`,
  shelf: index % 2,
  title,
  body,
}))

const CREATE_TABLE =
  'create table articles (id integer primary key, slug varchar(9), shelf integer, title text, body text)'
const VECTOR = "to_tsvector('english', coalesce(title, '') || ' ' || coalesce(body, ''))"
const SETUP = {
  postgres: [
    `alter table articles add words tsvector generated always as (${VECTOR}) stored`,
    `create index on articles using gin (${VECTOR})`,
  ],
  mysql: ['create fulltext index articles_search on articles (title, body)'],
  sqlite: [
    "create virtual table articles_search using fts5(title, body, content='articles', content_rowid='id')",
    "insert into articles_search (articles_search) values ('rebuild')",
    'create virtual table slug_search using fts5(title, body, slug unindexed, shelf unindexed)',
    'insert into slug_search select title, body, slug, shelf from articles',
  ],
}

function createDrizzleTable(engine) {
  const [createTable, integer, text] = {
    postgres: [pgCore.pgTable, pgCore.integer, pgCore.text],
    mysql: [mysqlCore.mysqlTable, mysqlCore.int, mysqlCore.text],
    sqlite: [sqliteCore.sqliteTable, sqliteCore.integer, sqliteCore.text],
  }[engine]
  const columns = {
    id: integer(),
    slug: text(),
    shelf: integer(),
    title: text(),
    body: text(),
    words: text(),
  }
  return createTable('articles', columns)
}

function useSqlAdapters(engine) {
  const opened = useEngine(engine, {}, { collation: 'utf8mb4_general_ci' })
  beforeAll(async () => {
    await sql.raw(CREATE_TABLE).execute(opened.db)
    await opened.db.insertInto('articles').values(ROWS).execute()
    for (const statement of SETUP[engine]) await sql.raw(statement).execute(opened.db)
  })
  const table = createDrizzleTable(engine)
  const onKysely = () => opened.db.selectFrom('articles').select('id')
  const onDrizzle = () => opened.orm.select({ id: table.id }).from(table)
  return [
    {
      name: `kysely on ${engine}`,
      engine,
      opened,
      page: (req) => kysely.paginate(onKysely(), req),
      facets: (req) => kysely.countFacets(onKysely(), req),
      select: (req) => kysely.list(onKysely(), req),
      filter: (req) => kysely.applyFilters(onKysely(), req),
      sort: (req) => kysely.applySort(onKysely(), req),
      list: (req) => kysely.applySort(kysely.applyFilters(onKysely(), req), req).execute(),
    },
    {
      name: `drizzle on ${engine}`,
      engine,
      page: (req) => drizzle.paginate(onDrizzle(), req),
      facets: (req) => drizzle.countFacets(onDrizzle(), req),
      select: (req) => drizzle.list(onDrizzle(), req),
      filter: (req) => drizzle.toDrizzleWhere(table, req),
      sort: (req) => drizzle.toDrizzleOrderBy(table, req),
      list: (req) =>
        onDrizzle()
          .where(drizzle.toDrizzleWhere(table, req))
          .orderBy(...drizzle.toDrizzleOrderBy(table, req)),
    },
  ]
}

const adapters = [
  ...ENGINES.flatMap(useSqlAdapters),
  {
    name: 'memory',
    engine: 'memory',
    page: async (req) => memory.paginate(ROWS, req),
    facets: async (req) => memory.countFacets(ROWS, req),
    list: async (req) => memory.applySort(memory.applyFilters(ROWS, req), req),
  },
]

const define = ({ search, ...options } = {}) =>
  defineFilter({
    fields: { id: f.int(), slug: f.string(), shelf: f.int(), title: f.string(), body: f.string().nullable() },
    searchable: ['title', 'body'],
    search: { mode: 'fullText', language: 'english', table: 'articles_search', ...search },
    sortable: ['relevance', 'shelf'],
    facets: { shelf: 'values' },
    pageSize: { default: 100 },
    ...options,
  })
const articles = define()
const byCursor = define({ paging: 'cursor', names: { after: 'after', before: 'before' } })
const toIds = (rows) => rows.map(({ id }) => id)

describe.each(adapters)('$name', (adapter) => {
  const load = async (req) => toIds((await adapter.page(req)).data)
  const find = (input, model = articles) => load(model.parse(input))

  test.each([
    ['dragon', [1, 2, 5]],
    ['DRAGON cat', [1]],
    ['"big cat"', [1]],
    ['“big cat”', [1]],
    ['"big cat', [1, 3]],
    ['"cat big"', []],
    ['dragon -dog', [1, 2]],
    ['cat -"big red"', [1]],
    ['drag*', [1, 2, 4, 5]],
    ['"big ca"* tale', [1]],
    ['drag* -dragonf*', [1, 2, 5]],
    ['drag', []],
    ['well-known', [4]],
    ['well-kno*', [4]],
    ["it's insect", [4]],
    ['löwenthal 3.14', [6]],
    ['the dragon', { postgres: [1, 2, 5], mysql: [1, 2, 5], other: [1, 5] }],
    ['a tale of cat', [1]],
    ['"of the" cat tale', [1]],
    ['dragon & | ! @ ( _', [1, 2, 5]],
    ['-dog', []],
    ['*', []],
    // The rest are the rows of docs/reference/differences.md.
    ['the', { postgres: [], mysql: [], other: [1, 5] }],
    ['the -cat', { postgres: [], mysql: [], other: [5] }],
    ['run', { postgres: [6], other: [] }],
    ['lowenthal', { mysql: [6], sqlite: [6], other: [] }],
    ['"running löwenthal"', { postgres: [6], other: [] }],
    ['14 measured', { postgres: [], other: [6] }],
  ])('q=%s', async (q, ids) => {
    const expected = ids[adapter.engine] ?? ids.other ?? ids
    expect(await find({ q })).toEqual(expected)
    expect((await find({ q, sort: 'relevance' })).toSorted()).toEqual(expected)
  })

  const toNames = (ids) =>
    ids.map((id) => Object.keys(NAMED).find((name) => NAMED[name] === ROWS[id - 1].title)).toSorted()

  test.each([
    ...[...'-/.,:+–'].map((joiner) => [`far${joiner}fetched`, 'spaced hyphenated']),
    ['"very far-fetched story"', 'spaced hyphenated'],
    ['"very far fetched story"', 'spaced hyphenated'],
    ['far-fetc*', 'spaced hyphenated'],
    ['story -far-fetched', 'apart'],
    ['story -"very far fetched"', 'apart'],
    ['state-of-an-art', 'art'],
    ['ann@example.com', 'email'],
    ['t-shirt', 'tShirt tSpaceShirt'],
    ['blue -t-shirt', 'shirt shoes'],
    ['t-sh*', 'tShirt tSpaceShirt'],
    ['blue -t-sh*', 'shirt shoes'],
    ['"grey wol"*', 'wolf'],
    ['wolf -"grey wol"*', 'wolfApart'],
    ['"café noi"*', 'cafe'],
    ['<zinc>', 'zinc'],
    ['vitamin b6*', 'b6 b612'],
    ['"vitamin b"*', 'b6 b612'],
    ['vitamin -b6*', 'zinc'],
    ...[
      'résumé',
      '보고서',
      '보고*',
      'résu* final',
      '"résumé 보고서"',
      '"résumé 보고"*',
      '보고서-final',
    ].flatMap((q) => [
      [q, 'composed decomposed'],
      [q.normalize('NFD'), 'composed decomposed'],
    ]),
    ['final -résumé', 'sume'],
    ['final -보고서', 'sume'],
    ['서울 tower', 'seoul'],
    // The rest are the rows of docs/reference/differences.md.
    ['"cafe noi"*', { mysql: 'cafe', sqlite: 'cafe', other: '' }],
    ['gone with*', { postgres: 'gone without fishing', other: 'gone without' }],
    ['gone wit*', { postgres: 'without', other: 'gone without' }],
    [
      '"t shirt"',
      {
        postgres: 'tShirt tSpaceShirt shirt',
        mysql: 'tShirt tSpaceShirt shirt',
        other: 'tShirt tSpaceShirt',
      },
    ],
    ['b6*', { mysql: 'b612', other: 'b6 b612' }],
    ['서울', { mysql: '', other: 'seoul' }],
    ['enter', { postgres: '', other: 'bracketed' }],
  ])('q=%s finds %j', async (q, names) => {
    const expected = (names[adapter.engine] ?? names.other ?? names).split(' ').filter(Boolean).toSorted()
    expect(toNames(await find({ q }))).toEqual(expected)
    expect(toNames(await find({ q, sort: 'relevance' }))).toEqual(expected)
  })

  test('puts the best match first', async () => {
    const req = articles.parse('q=dragon&sort=relevance')
    const page = await adapter.page(req)
    expect(page).toMatchObject({ total: 3, data: [{ id: 2 }, {}, {}] })
    expect(Object.keys(page.data[0]).join()).not.toContain('sortkey')
    expect(toIds(await adapter.list(req))).toEqual(toIds(page.data))
    expect((await find('q=dragon&sort=relevance:asc')).at(-1)).toBe(2)
    expect(await find('q=dragon&sort=-shelf,relevance&pageSize=1')).toEqual([2])
  })

  test('combines with filters, rules and facets', async () => {
    const ruled = articles.where({ id: { ne: 5 } }).flag('odd', { shelf: 0 })
    expect(await find('q=dragon&sort=relevance', ruled)).toEqual([2, 1])
    expect(await find('q=dragon&odd=true&sort=relevance', ruled)).toEqual([1])
    expect(await find('q=dragon&q=-red&or[0][id]=1&or[1][id]=2')).toEqual([2])
    expect((await adapter.facets(articles.parse('q=dragon&shelf=1&facets=shelf'))).shelf).toMatchObject({
      values: [
        { value: 0, count: 2 },
        { value: 1, count: 1 },
      ],
    })
  })

  test('searches within scopes', async () => {
    const others = f.many({ shelf: f.int() }, { table: 'articles', from: 'shelf', to: 'shelf' })
    const fields = { id: f.int(), title: f.string(), body: f.string().nullable(), others }
    const scoped = define({ fields, sortable: [], facets: undefined }).scope({ others: { shelf: 0 } })
    expect(await find('q=dragon', scoped)).toEqual([1, 2, 5])
  })

  test.each(['sort=relevance', 'sort=relevance:asc', 'sort=relevance&shelf=1', 'sort=shelf,relevance'])(
    'walks through tied ranks in both directions with %s',
    async (query) => {
      const url = `q=amb* -delta&${query}`
      const all = await find(url, byCursor)
      expect(all.length).toBeGreaterThan(3)
      const loadPage = (cursor) =>
        adapter.page(byCursor.parse(`${url}&pageSize=2${cursor ? `&cursor=${cursor}` : ''}`))
      const pages = await walk(loadPage)
      expect(toIds(rowsOf(pages))).toEqual(all)
      const earlier = await walk(loadPage, { way: 'previousCursor', cursor: pages.at(-1).previousCursor })
      expect(toIds(rowsOf([...earlier.toReversed(), pages.at(-1)]))).toEqual(all)
      expect(await find(url)).toEqual(all)
      expect(await find(`${url}&after=${all[1]}`, byCursor)).toEqual(all.slice(2))
      expect(await find(`${url}&before=${all[2]}`, byCursor)).toEqual(all.slice(0, 2))
    },
  )

  test.each(['résumé', '보고서 final', 'far-fetched', 'vitamin b6*'])(
    'walks through the ranks of %s',
    async (q) => {
      const input = { q, sort: 'relevance' }
      const pages = await walk((cursor) =>
        adapter.page(byCursor.parse({ ...input, pageSize: 1, ...(cursor && { cursor }) })),
      )
      expect(pages).toHaveLength(2)
      expect(toIds(rowsOf(pages))).toEqual(await find(input))
    },
  )

  test('ranks the row of a key cursor last if it does not match', async () => {
    expect(await find('q=dragon&sort=relevance&after=3', byCursor)).toEqual([])
    expect(await find('q=dragon&sort=relevance&before=3', byCursor)).toHaveLength(3)
  })

  test('rejects a cursor from another search, or from none', async () => {
    const getCursor = async (query) =>
      (await adapter.page(byCursor.parse(`${query}&sort=relevance&pageSize=1`))).nextCursor
    const [ranked, unranked] = [await getCursor('q=dragon'), await getCursor('q=')]
    for (const query of [`cursor=${ranked}`, `q=cat&cursor=${ranked}`, `q=dragon&cursor=${unranked}`])
      expect(() => byCursor.parse(`${query}&sort=relevance`)).toThrow('unchanged cursor')
  })

  test.each([
    { search: { column: 'words' } },
    { key: 'slug', search: { table: 'slug_search' } },
    { key: ['shelf', 'slug'], search: { table: 'slug_search' } },
  ])('works with %j', async (options) => {
    const req = define(options).parse('q=dragon -dog&sort=relevance')
    expect(await load(req)).toEqual([2, 1])
    expect(toIds(await adapter.list(req))).toEqual([2, 1])
    expect(await find('q=dragon -dog', define(options))).toEqual([1, 2])
  })

  test("serves the grids' search boxes", async () => {
    const fromMui = (quickFilterValues, quickFilterLogicOperator) =>
      load(
        muiDataGrid(articles).parse({
          paginationModel: { page: 0, pageSize: 10 },
          filterModel: { items: [], quickFilterValues, quickFilterLogicOperator },
        }),
      )
    expect(await fromMui(['dragon', '"big', 'cat"'], 'and')).toEqual([1])
    expect(await fromMui(['cat', 'well-kno*', '-tale'], 'or')).toEqual([3, 4])
    expect(toNames(await fromMui(['t-sh*', '보고서', 'far-fetched', '-final'], 'or'))).toEqual([
      'hyphenated',
      'spaced',
      'tShirt',
      'tSpaceShirt',
    ])
    const grid = dataTables(define({ groups: false, defaultSort: 'relevance' }))
    expect(await load(grid.parse({ length: 10, search: { value: 'dragon !dog' } }))).toEqual([2, 1])
  })

  test('agrees with the naive evaluator on plain words', SLOW, async () => {
    const word = fc.constantFrom(...WORDS, 'absent')
    const isExcluded = fc.constantFrom(false, false, true)
    const term = fc.oneof(
      fc.record({
        words: fc.array(word, { minLength: 1, maxLength: 2 }),
        isPrefix: fc.constant(false),
        isExcluded,
      }),
      fc.record({
        words: fc
          .tuple(fc.array(word, { maxLength: 1 }), fc.constantFrom('amb', 'ambu', 'ced', 'birch'))
          .map((parts) => parts.flat()),
        isPrefix: fc.constant(true),
        isExcluded,
      }),
    )
    const property = fc.asyncProperty(
      fc.array(term, { minLength: 1, maxLength: 4 }),
      fc.boolean(),
      async (terms, isRanked) => {
        const ids = await find({ q: toSearchText(terms), ...(isRanked && { sort: 'relevance' }) })
        const expected = ROWS.filter(({ title, body }) => matchesFullText(terms, [title, body]))
        expect(ids.toSorted((a, b) => a - b)).toEqual(toIds(expected))
      },
    )
    await fc.assert(property, seeded(500))
  })

  test('accepts any text', SLOW, async () => {
    const piece = fc.oneof(
      fc.constantFrom(...'"\'\\*-+@~<>()&|!:^{},.%_?$;`\t\n“”«」', ' ', ' ', ' -', '* ', '<->', ':*', '@2'),
      fc.constantFrom(
        'AND',
        'OR',
        'NOT',
        'NEAR(',
        'title:',
        'the',
        'a',
        'cat',
        'dragon',
        '1',
        'İ',
        'ß',
        '猫',
        '𝒜',
        '😀',
      ),
      fc.constantFrom(
        '\u0301',
        '\u200d',
        '\u00ad',
        '\u3000',
        '²',
        'x'.repeat(90),
        'cat.'.repeat(40),
        '<b>',
        '&amp;',
      ),
      fc.string({ unit: 'grapheme', maxLength: 2 }).filter((text) => !text.includes('\0')),
    )
    const lenient = define({ limits: { valueLength: 10_000 }, paging: 'cursor', defaultSort: 'relevance' })
    const property = fc.asyncProperty(fc.array(piece, { maxLength: 12 }), async (pieces) => {
      expect(await find({ q: pieces.join('') }, lenient)).toBeInstanceOf(Array)
    })
    const examples = [
      'cat.'.repeat(300),
      `cat -${'dog.'.repeat(300)}*`,
      '猫'.repeat(3000),
      `${'o.'.repeat(300)}*`,
      `cat ${'o'.repeat(300)}*`,
      'cat \\',
      "cat -'a\\'",
    ]
    await fc.assert(property, { ...seeded(800), examples: examples.map((text) => [[text]]) })
  })

  if (adapter.engine === 'sqlite') {
    test.each(['page', 'facets', 'select', 'filter', 'sort'])(
      '%s needs a table, whatever the URL',
      async (method) => {
        const model = define({ search: { table: undefined }, select: { fields: ['id'] } })
        for (const query of ['', 'facets=shelf', 'q=dragon']) {
          const error = await (async () => adapter[method](model.parse(query)))().catch((thrown) => thrown)
          expect(error, query).toBeInstanceOf(TypeError)
          expect(error.message).toContain('"search.table"')
        }
      },
    )
  }

  if (adapter.opened && adapter.engine === 'mysql') {
    test('searches an ngram index, which only MySQL has', SLOW, async () => {
      const { db } = adapter.opened
      const titles = [
        '東京タワー',
        '京都 tower',
        '私は東京に住む',
        '大阪と東京',
        '서울에서',
        '서울에서'.normalize('NFD'),
        'B6',
      ]
      await sql`create table places (id integer primary key, title text, body text)`.execute(db)
      await db
        .insertInto('places')
        .values(titles.map((title, id) => ({ id, title })))
        .execute()
      const createIndex = () =>
        sql`alter table places add fulltext (title, body) with parser ngram`.execute(db)
      const { rows } = await sql`select version() as version`.execute(db)
      if (rows[0].version.includes('MariaDB')) return expect(createIndex()).rejects.toThrow('ngram')
      await createIndex()
      const model = define({ limits: { valueLength: 1000 } })
      for (const [q, ids] of [
        ['東京', [0, 2, 3]],
        ['東京 大阪', [3]],
        ['東京 -大阪', [0, 2]],
        ['東京*', [0, 2, 3]],
        ['東京 住', [2]],
        ['京都 tower', [1]],
        ['東京 tower', []],
        ['東京タワー', [0]],
        ['서울', [4, 5]],
        ['b6', [6]],
        ['住', []],
        ...['한'.repeat(80), '東'.repeat(300), '한국어.'.repeat(100)].map((long) => [long, []]),
      ]) {
        const { data } = await kysely.paginate(db.selectFrom('places').select('id'), model.parse({ q }))
        expect(toIds(data), q).toEqual(ids)
      }
    })
  }

  if (adapter.opened) {
    test("ranks a caller's query with distinct or group by", async () => {
      const rows = adapter.opened.db.selectFrom('articles').select('id')
      const req = articles.parse('q=dragon -dog&sort=relevance')
      for (const query of [rows.distinct(), rows.groupBy('id')])
        expect((await kysely.paginate(query, req)).data).toEqual([{ id: 2 }, { id: 1 }])
      const shelves = rows.clearSelect().select('shelf').groupBy('shelf')
      await expect(kysely.paginate(shelves, req)).rejects.toThrow('Expected a sort by a field')
    })
  }
})
