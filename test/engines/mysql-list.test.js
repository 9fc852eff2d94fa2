import { sql } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import * as kysely from 'lhs-brackets/kysely'
import * as plainSql from 'lhs-brackets/sql'
import { beforeAll, describe, expect, test } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { SLOW } from '../support/slow.js'

const range = (length, first = 1) => Array.from({ length }, (_, index) => first + index)
const text = (collation) => `varchar(20) collate ${collation}`
const WORDS = ["'ab'", "'AB'", "'ab '", "'é'", "'?'", "''", `'"\\\\'`]

/** The parent's column, the related column, their values, and values that only the parent can hold. */
const LINKS = [
  ['bigint', 'bigint', ['9007199254740992', '9007199254740993', '-1']],
  ['bigint unsigned', 'bigint unsigned', ['18446744073709551615', '18446744073709551614']],
  ['decimal(30, 10)', 'decimal(32, 12)', ['12345678901234567890.1', '12345678901234567890.2', '1']],
  ['double', 'double', ['0.1', '1e300', '0.30000000000000004']],
  [text('utf8mb4_bin'), 'int', ["'7'", "'007'", "'8'"]],
  ['date', 'date', ["'2024-02-29'", "'2024-03-01'"]],
  ['date', 'datetime(3)', ["'2024-02-29'", "'2024-03-01'"]],
  ['datetime(6)', 'datetime(6)', ["'2024-02-29 10:00:00.000001'", "'2024-02-29 10:00:00.000002'"]],
  ['time', 'time', ["'09:30:00'", "'24:00:00'"]],
  ['varbinary(4)', 'varbinary(4)', ["x'ff00'", "x'ff'", "'ab'", "'AB'", "'7'", "'07'"]],
  [text('utf8mb4_general_ci'), 'varbinary(20)', WORDS],
  [text('utf8mb4_general_ci'), text('utf8mb4_general_ci'), [...WORDS, "'😀'"]],
  [text('utf8mb4_bin'), text('utf8mb4_general_ci'), WORDS],
  [text('utf8mb4_general_ci'), text('utf8mb4_bin'), WORDS],
  [text('latin1_swedish_ci'), text('latin1_swedish_ci'), WORDS],
  [text('latin1_bin'), text('utf8mb4_general_ci'), WORDS],
  [text('utf8mb4_general_ci'), text('latin1_swedish_ci'), ["'ab'", "'AB'", "'?'"], ["'漢'"]],
  ["enum('b', 'a')", "enum('a', 'b')", ["'a'", "'b'"]],
]

describe('the statement of a list on MySQL', () => {
  const name = 'mysql'
  const engine = useEngine(name, {})
  const run = async (statement, db = engine.db) => (await sql.raw(statement).execute(db)).rows
  const insert = (table, rows) => run(`insert into ${table} values ${rows.map((row) => `(${row})`)}`)

  /** Returns the rows of a request, and the statements that read its lists. */
  async function load(table, request) {
    engine.statements.length = 0
    const { data } = await kysely.list(engine.db.selectFrom(table), request)
    return { data, lists: engine.statements.filter(({ sql }) => sql.includes('listscoped')) }
  }

  describe('with 1,000 parents', () => {
    const comments = f.many({ id: f.int() }, { table: 'remarks', from: 'id', to: 'opinion_id' })
    const model = defineFilter({
      fields: {
        id: f.int(),
        reviews: f.many({ id: f.int(), comments }, { table: 'opinions', from: 'id', to: 'title_id' }),
      },
      pageSize: { max: 1000 },
      select: {
        fields: ['id', 'reviews.id', 'reviews.comments.id'],
        default: ['id'],
        lists: { reviews: { sort: 'id', limit: 10 }, 'reviews.comments': { sort: '-id', limit: 5 } },
      },
    })

    // Each book has 11 reviews, and each review has 6 comments.
    beforeAll(async () => {
      await run('create table titles (id int primary key)')
      await run('create table opinions (id int primary key, title_id int, key (title_id))')
      await run('create table remarks (id int primary key, opinion_id int, key (opinion_id))')
      await insert('titles', range(1000, 0))
      await insert(
        'opinions',
        range(11_000, 0).map((id) => [id, Math.floor(id / 11)]),
      )
      await insert(
        'remarks',
        range(66_000, 0).map((id) => [id, Math.floor(id / 6)]),
      )
      await run('analyze table titles, opinions, remarks')
    }, SLOW.timeout)

    test('returns a nested list, with the same statements as for two parents', SLOW, async () => {
      const request = model.parse('include=reviews,reviews.comments&pageSize=1000')
      const large = await load('titles', request)
      const toReview = (id) => ({ id, comments: range(5).map((back) => ({ id: id * 6 + 6 - back })) })
      const expected = range(1000, 0).map((id) => ({ id, reviews: range(10, id * 11).map(toReview) }))
      expect(large.data).toEqual(expected)
      const source = { dialect: name, table: 'titles', execute: engine.execute }
      expect((await plainSql.list(source, request)).data).toEqual(expected)

      const small = await load('titles', model.parse('include=reviews,reviews.comments&pageSize=2'))
      expect(large.lists.map(({ sql }) => sql)).toEqual(small.lists.map(({ sql }) => sql))
      expect(large.lists.map(({ parameters }) => parameters.length)).toEqual([2, 1])
    })

    test('writes a scope of 3,000 ids once', async () => {
      const scoped = model.scope({ reviews: { id: { in: range(3000, 0).map((n) => n * 3) } } })
      const { data, lists } = await load('titles', scoped.parse('include=reviews&pageSize=1000'))
      const inScope = (id) => id % 3 === 0 && id < 9000
      expect(data).toEqual(
        range(1000, 0).map((id) => ({
          id,
          reviews: range(11, id * 11)
            .filter(inScope)
            .map((id) => ({ id })),
        })),
      )
      expect(lists.map(({ parameters }) => parameters.length)).toEqual([3001])
    })
  })

  /** Creates the tables `parents` and `children`, and returns a model that lists the children. */
  async function createFamily(
    parentType,
    relatedType,
    { fields = {}, columns = '', sort = 'id', limit = 3 },
  ) {
    await run('drop table if exists parents, children')
    await run(`create table parents (id int primary key, link ${parentType})`)
    await run(`create table children (id int primary key, link ${relatedType}, ${columns} key (link))`)
    const child = { id: f.int(), ...fields }
    return defineFilter({
      fields: { id: f.int(), children: f.many(child, { table: 'children', from: 'link', to: 'link' }) },
      pageSize: { max: 100 },
      select: {
        fields: ['id', ...Object.keys(child).map((key) => `children.${key}`)],
        lists: { children: { sort, limit } },
      },
    })
  }

  // MariaDB reads the children of a crowded parent in another way.
  describe.each([1, 60])('with each child %i times', (copies) => {
    const repeat = (values) => range(copies).flatMap(() => values)

    test.each(LINKS.map((link) => [link]))('matches as a join does: %j', async (link) => {
      const [parentType, relatedType, values, unmatched = []] = link
      const model = await createFamily(parentType, relatedType, {})
      const parents = [...values, ...unmatched, 'null']
      await insert(
        'parents',
        parents.map((value, id) => [id, value]),
      )
      await insert(
        'children',
        repeat([...values, 'null']).map((value, id) => [id, value]),
      )
      const joined = await run(
        'select parents.id as parent, children.id from parents join children on children.link = parents.link order by children.id',
      )
      const getChildren = (id) => joined.filter(({ parent }) => parent === id).map(({ id }) => ({ id }))
      expect(joined.length).toBeGreaterThanOrEqual(values.length)
      expect((await load('parents', model.parse('include=children'))).data).toEqual(
        parents.map((_, id) => ({ id, children: getChildren(id).slice(0, 3) })),
      )
    })

    test.each([
      [
        'an enum',
        "enum('small', 'medium', 'large')",
        f.enum(['small', 'medium', 'large']),
        ['small', 'medium', 'large'],
      ],
      ['invalid dates', 'date', f.date(), ['0000-00-00', '2024-01-31', '2024-02-00', '2024-02-01']],
    ])('keeps the order and the values of %s', async (_, type, value, values) => {
      const options = { fields: { value }, columns: `value ${type},`, sort: 'value', limit: values.length }
      const model = await createFamily('int', 'int', options)
      await insert('parents', [[1, 1]])
      const stored = [...values.toReversed(), ...repeat([values.at(-1)])]
      const rows = stored.map((item, id) => `(${id}, 1, '${item}')`)
      await engine.db.connection().execute(async (db) => {
        await run("set sql_mode = ''", db)
        await run(`insert into children values ${rows}`, db)
        await run('set sql_mode = default', db)
      })
      expect((await load('parents', model.parse('fields=children.value'))).data).toEqual([
        { children: values.map((item) => ({ value: item })) },
      ])
    })
  })

  test.each([
    ['int', 'int', (n) => n],
    ['bigint', 'bigint', (n) => `900719925474${1000 + n}`],
    ['date', 'date', (n) => `'${2000 + n}-01-01'`],
    ['binary(3)', 'binary(3)', (n) => `'${100 + n}'`],
    [text('utf8mb4_bin'), text('utf8mb4_general_ci'), (n) => `'a${n}'`],
    [text('utf8mb4_general_ci'), text('latin1_swedish_ci'), (n) => `'a${n}'`],
    [text('utf8mb4_general_ci'), text('utf8mb4_unicode_ci'), (n) => `'a${n}'`],
  ])('follows the index from %s to %s', async (parentType, relatedType, toLink) => {
    const model = await createFamily(parentType, relatedType, { sort: '-id' })
    await insert(
      'parents',
      range(2).map((id) => [id, toLink(id)]),
    )
    await insert(
      'children',
      range(5000, 0).map((id) => [id, toLink(Math.floor(id / 10))]),
    )
    await run('analyze table children')
    await engine.db.connection().execute(async (db) => {
      const countReads = async () =>
        (await run("show session status like 'Handler_read%'", db)).reduce(
          (sum, { Value }) => sum + Number(Value),
          0,
        )
      const before = await countReads()
      const { data } = await kysely.list(db.selectFrom('parents'), model.parse('include=children'))
      expect(data.map(({ children }) => children.map(({ id }) => id))).toEqual([
        [19, 18, 17],
        [29, 28, 27],
      ])
      expect((await countReads()) - before).toBeLessThan(500)
    })
  })

  test('does not grow with the number of crowded parents', async () => {
    const model = await createFamily('int', 'int', { limit: 1 })
    await insert(
      'parents',
      range(100, 0).map((id) => [id, id]),
    )
    await insert(
      'children',
      range(6000, 0).map((id) => [id, id % 100]),
    )
    const half = await load('parents', model.parse('include=children&pageSize=50'))
    const all = await load('parents', model.parse('include=children&pageSize=100'))
    expect(all.data).toEqual(range(100, 0).map((id) => ({ id, children: [{ id }] })))
    expect(all.lists[0].sql).toBe(half.lists[0].sql)
  })
})
