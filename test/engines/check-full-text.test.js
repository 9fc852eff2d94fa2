// Each problem that checkModel finds in a full-text index comes with statements, which these tests run.
import { CamelCasePlugin, sql } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import { checkModel, paginate } from 'lhs-brackets/kysely'
import { beforeEach, describe, expect, test } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { ENGINES } from '../support/engines.js'

const VECTOR = `to_tsvector('english', coalesce(title, '') || ' ' || coalesce("Long Text", ''))`
const FTS5 = 'create virtual table posts_search using fts5'

const definePosts = (search, options) =>
  defineFilter({
    fields: {
      id: f.int(),
      code: f.string(),
      title: f.string(),
      body: f.string().nullable().column('Long Text'),
    },
    searchable: ['title', 'body'],
    search: { mode: 'fullText', language: 'english', table: 'posts_search', ...search },
    ...options,
  })

/** A title, the statements that set it up, the model's `search` and other options, and the problem. */
const MISMATCHES = {
  postgres: [
    ['no index', [], {}, {}, /^hint No GIN or GiST/],
    ['a B-tree', [`create index on posts (${VECTOR})`], {}, {}, /^hint No GIN or GiST/],
    [
      'another language',
      [`create index on posts using gin (${VECTOR})`],
      { language: 'simple' },
      {},
      /^hint .*'english'.* does not match/,
    ],
    [
      'other columns',
      [`create index on posts using gin (${VECTOR})`],
      {},
      { searchable: ['title'] },
      /^hint .*does not match/,
    ],
    [
      'another order',
      [`create index on posts using gin (${VECTOR})`],
      {},
      { searchable: ['body', 'title'] },
      /^hint .*does not match/,
    ],
    [
      'no coalesce',
      ["create index on posts using gin (to_tsvector('english', title))"],
      {},
      { searchable: ['title'] },
      /^hint .*does not match/,
    ],
    ['no column', [], { column: 'words' }, {}, /^error "posts" has no column "words"/],
    [
      'a column with no index',
      [`alter table posts add words tsvector generated always as (${VECTOR}) stored`],
      { column: 'words' },
      {},
      /^hint No GIN or GiST/,
    ],
  ],
  mysql: [
    ['no index', [], {}, {}, /^error "posts" has no FULLTEXT index on exactly \(title, Long Text\)/],
    [
      'a B-tree',
      ['create index plain on posts (title)'],
      {},
      { searchable: ['title'] },
      /^error .*no FULLTEXT/,
    ],
    ['fewer columns', ['alter table posts add fulltext (title)'], {}, {}, /^error .*It has one on \(title\)/],
    [
      'more columns',
      ['alter table posts add fulltext (title, `Long Text`, code)'],
      {},
      {},
      /^error .*It has one on/,
    ],
  ],
  sqlite: [
    ['no table', [], {}, {}, /^error There is no FTS5 table "posts_search"/],
    ['fewer columns', [`${FTS5}(title)`], {}, {}, /^error .*indexes \(title\), but/],
    [
      'more columns',
      [`${FTS5}(title, "Long Text", code)`],
      {},
      {},
      /^error .*indexes \(title, Long Text, code\)/,
    ],
    [
      'an unindexed column',
      [`${FTS5}(title, "Long Text" UNINDEXED)`],
      {},
      {},
      /^error .*indexes \(title\), but/,
    ],
    ['no positions', [`${FTS5}(title, "Long Text", detail=none)`], {}, {}, /^error .*a phrase fails/],
    [
      'another rowid',
      [`${FTS5}(title, "Long Text", content=posts, content_rowid=code)`],
      {},
      {},
      /^error .*its rowid from code/,
    ],
    [
      'no text key',
      [`${FTS5}(title, "Long Text")`],
      {},
      { key: 'code' },
      /^error .*does not store the model key \(code\)/,
    ],
  ],
}

/** Other ways to write an index that fits. */
const MATCHES = {
  postgres: [
    [`create index on posts using gist (${VECTOR})`, {}],
    [`create index on posts using gin (${VECTOR})`, { language: 'pg_catalog.english' }],
  ],
  mysql: [['alter table posts add fulltext (`long text`, TITLE)', {}]],
  sqlite: [
    [
      `CREATE VIRTUAL TABLE posts_search USING FTS5 ([long text], /* a, b */ 'TITLE', code unindexed, tokenize = "unicode61 separators ',('")`,
      {},
    ],
    [`${FTS5}(title, "Long Text", content='posts')`, {}],
  ],
}

describe.each(ENGINES)('on %s', (name) => {
  const engine = useEngine(name, {})
  const run = (statement) => sql.raw(statement).execute(engine.db)
  const check = async (model, db = engine.db, options = {}) =>
    (await checkModel(model, db, 'posts', options)).map(({ severity, message }) => `${severity} ${message}`)

  beforeEach(async () => {
    await run('drop table if exists posts_search')
    await run('drop table if exists posts')
    await sql`create table posts (
      id integer primary key, code varchar(9) not null unique, title varchar(99) not null, ${sql.id('Long Text')} text
    )`.execute(engine.db)
    await run("insert into posts values (1, 'a', 'the trains', null), (2, 'b', 'winter gardens', 'of roses')")
  })

  test.each(MISMATCHES[name])('reports and fixes %s', async (_, setUp, search, options, problem) => {
    for (const statement of setUp) await run(statement)
    const model = definePosts(search, options)
    let problems = await check(model)
    expect(problems).toEqual([expect.stringMatching(problem)])

    // A new column then needs its index.
    for (let round = 0; round < 2 && problems.length > 0; round++) {
      for (const statement of problems[0].split('Run: ')[1].split(/(?<=;) /)) await run(statement)
      problems = await check(model)
    }
    expect(problems).toEqual([])
    const page = await paginate(engine.db.selectFrom('posts').select('id'), model.parse('q=gardens'))
    expect(page.data).toEqual([{ id: 2 }])
  })

  test.each(MATCHES[name])('accepts %s', async (statement, search) => {
    await run(statement)
    expect(await check(definePosts(search))).toEqual([])
  })

  test('does not look for an index on a mapped or missing column', async () => {
    expect(await check(definePosts(), engine.db, { columns: { body: sql`''` } })).toEqual([])
    const fields = { id: f.int(), title: f.string(), body: f.string() }
    expect(await check(definePosts({}, { fields }))).toEqual([expect.stringContaining('no column "body"')])
  })

  if (name === 'postgres') {
    test('reports a column of another type or language, and an unknown language', async () => {
      expect(await check(definePosts({ column: 'title' }))).toEqual([
        expect.stringMatching(/^error .*needs a tsvector.* Run: alter table "posts" add "title_vector"/),
      ])
      await run(`alter table posts add all_words tsvector generated always as (${VECTOR}) stored`)
      await run('create index on posts using gin (all_words)')
      expect(await check(definePosts({ column: 'allWords' }))).toEqual([
        expect.stringContaining("Write column: 'all_words'"),
      ])
      const camelCase = engine.db.withPlugin(new CamelCasePlugin())
      expect(
        await check(
          definePosts(
            { column: 'allWords' },
            { fields: { id: f.int(), title: f.string() }, searchable: ['title'] },
          ),
          camelCase,
        ),
      ).toEqual([])
      expect(await check(definePosts({ column: 'all_words', language: 'simple' }))).toEqual([
        expect.stringMatching(/^error .*lacks words that the language 'simple' finds/),
      ])
      expect(await check(definePosts({ language: 'elvish' }))).toEqual([
        expect.stringMatching(/^error There is no text search configuration "elvish"/),
      ])
    })
  }

  if (name === 'sqlite') {
    test('reports a model that names no FTS5 table, or an ordinary table', async () => {
      expect(await check(definePosts({ table: undefined }))).toEqual([
        expect.stringContaining("Write table: 'posts_search'"),
      ])
      const [problem] = await check(definePosts({ table: 'posts' }))
      expect(problem).toMatch(/^error "posts" is not an FTS5 table/)
      expect(problem).not.toContain('drop table')
    })
  }
})
