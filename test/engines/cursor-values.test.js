import { PrismaPg } from '@prisma/adapter-pg'
import { drizzle as onPostgres } from 'drizzle-orm/node-postgres'
import { Kysely, PostgresDialect, sql } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import * as memory from 'lhs-brackets/memory'
import * as prisma from 'lhs-brackets/prisma'
import pg from 'pg'
import { describe, expect, onTestFinished, test } from 'vitest'
import { seededRandom } from '../../scripts/seeded-random.js'
import { useAdapters } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'
import { lacks, runsOn } from '../support/capabilities.js'
import { forge } from '../support/cursors.js'
import { inOrder } from '../support/naive-evaluator.js'
import { SEED, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { rowsOf, walk } from '../support/walks.js'

// Values that a database holds, and that a driver or a careless cursor would alter.

const books = defineBooks({
  paging: 'cursor',
  sortable: ['title', 'rating', 'releaseDate', 'updatedAt'],
  facets: { rating: 'range', releaseDate: 'range', updatedAt: 'range' },
})
const withValueFacets = defineBooks({
  facets: { rating: 'values', releaseDate: 'values', updatedAt: 'values' },
})
const COLUMNS = { title: 'title', rating: 'rating', releaseDate: 'release_date', updatedAt: 'updated_at' }
const INEXACT = { status: 400, message: expect.stringContaining('would repeat or skip rows') }

const adapters = useAdapters({})
const databases = adapters.filter(({ database }) => database)
const engines = adapters.filter(({ isPrimary }) => isPrimary)
const on = (engine) => engines.filter((adapter) => adapter.engine === engine)
const idsOf = (rows) => rows.map((row) => row.id ?? row)

/** Runs statements on one connection. MySQL accepts invalid dates there, and stays strict for the reads. */
function run({ db, name }, ...statements) {
  const lenient = ["set sql_mode = 'ALLOW_INVALID_DATES'", ...statements, 'set sql_mode = default']
  return db.connection().execute(async (connection) => {
    for (const statement of name === 'mysql' ? lenient : statements)
      await sql.raw(statement).execute(connection)
  })
}

/** Replaces the books with one for each value of a field. Their ids count from 1. */
function fill(opened, field, values) {
  const own = field === 'title' ? '' : `, ${COLUMNS[field]}`
  const rows = values.map((value, at) => {
    const literal = value === null ? 'null' : `'${value}'`
    return `(${at + 1}, 'draft', '2024-01-01', ${own && "'t', "}${literal})`
  })
  return run(
    opened,
    'delete from books',
    `insert into books (id, status, created_at, title${own}) values ${rows}`,
  )
}

/** Walks to the end and back again, and returns the ids once both ways agree. */
async function walkBothWays(paginate, model, query) {
  const load = (cursor) => paginate(model.parse({ ...query, cursor: cursor ?? '' }))
  const pages = await walk(load)
  const { previousCursor: cursor } = pages.at(-1)
  const earlier = cursor ? await walk(load, { way: 'previousCursor', cursor }) : []
  expect(rowsOf([...earlier.reverse(), pages.at(-1)])).toEqual(rowsOf(pages))
  return idsOf(rowsOf(pages))
}

const DOUBLES = [-1 / 3, 0.3, 0.1 + 0.2, 1 / 3, 0.6666666666666666, 0.6666666666666667, 1.0000000000000002]
const same = (values) => values.map((value) => [value, value])
const DAY = ['2024-02-10', '2024-02-10']
const INSTANT = ['2024-02-10 10:00:00', '2024-02-10T10:00:00.000Z']

/** Ascending values, each as it is stored and as a facet shows it. A third item says that Prisma cannot read it. */
const ODD_VALUES = {
  postgres: {
    rating: [[-Infinity, '-Infinity'], ...same(DOUBLES), [Infinity, 'Infinity']],
    releaseDate: [
      ['-infinity', '-Infinity', true],
      ['0044-03-15 BC', '-000043-03-15', true],
      DAY,
      ['10000-01-01', '+010000-01-01', true],
      ['infinity', 'Infinity', true],
    ],
    updatedAt: [['-infinity', '-Infinity', true], INSTANT, ['infinity', 'Infinity', true]],
  },
  mysql: {
    rating: same(DOUBLES),
    releaseDate: [
      ['0000-00-00', '0000-00-00'],
      ['2024-00-00', '2024-00-00', true],
      ['2024-02-00', '2024-02-00', true],
      DAY,
    ],
    updatedAt: [
      ['0000-00-00 00:00:00', '0000-00-00T00:00:00.000Z', true],
      ['2024-02-00 10:00:00', '2024-02-00T10:00:00.000Z', true],
      INSTANT,
    ],
  },
  sqlite: { rating: same(DOUBLES), releaseDate: [['0000-00-00', '0000-00-00'], DAY] },
}

// On SQLite, Prisma has a file of its own, which `fill` does not reach.
const readers = [
  ...databases.filter(({ sharesDatabase }) => sharesDatabase),
  ...engines.map((adapter) => ({
    ...adapter,
    database: null,
    name: `memory with the values of ${adapter.engine}`,
  })),
]

describe.each(readers)('$name', (adapter) => {
  const { database, engine, opened } = adapter

  test.each(Object.entries(ODD_VALUES[engine]))('random odd values of %s', SLOW, async (field, all) => {
    const { pick } = seededRandom(SEED)
    const odd = all.filter(([, , unreadable]) => !unreadable || adapter.readsUnusualDates)
    for (let round = 0; round < seeded(4).numRuns; round++) {
      const choices = [null, ...odd.keys()]
      const ranks = [...choices, ...choices].map((rank) => (round === 0 ? rank : pick(choices)))
      const stored = ranks.map((rank) => odd[rank]?.[0] ?? null)
      const rows = stored.map((value, at) => ({ id: at + 1, rank: ranks[at], [field]: value }))
      await fill(opened, field, stored)
      const { page, facets } = database
        ? adapter
        : { page: async (req) => memory.paginate(rows, req), facets: (req) => memory.countFacets(rows, req) }

      for (const descending of [false, true]) {
        const expected = rows.toSorted(inOrder(['rank', 'id'].map((key) => ({ field: key, descending }))))
        const query = { sort: `${descending ? '-' : ''}${field}`, limit: 1 + (round % 3) }
        expect(await walkBothWays(page, books, query)).toEqual(idsOf(expected))
      }

      const shown = ranks.map((rank) => odd[rank]?.[1] ?? null)
      const present = odd.map(([, value]) => value).filter((value) => shown.includes(value))
      const range = (await facets(books.parse({ facets: field })))[field]
      expect(range).toEqual({ min: present[0] ?? null, max: present.at(-1) ?? null })
      const { values } = (await facets(withValueFacets.parse({ facets: field })))[field]
      expect(values.flatMap(({ value, count }) => Array(count).fill(value)).sort()).toEqual(shown.sort())
    }
  })
})

describe.each(databases.filter(runsOn('postgres')).filter(lacks('readsUnusualDates')))(
  '$name',
  ({ opened, page, facets }) => {
    test.each(['releaseDate', 'updatedAt'])(
      'refuses a cursor at, or a facet of, an infinite %s',
      async (field) => {
        await fill(opened, field, ['infinity', '2024-01-01', '-infinity', 'infinity'])
        const refusal = { status: 400, message: expect.stringContaining('Prisma') }
        for (const sort of [field, `-${field}`])
          await expect(walkBothWays(page, books, { sort, limit: 1 })).rejects.toMatchObject(refusal)
        for (const model of [books, withValueFacets])
          await expect(facets(model.parse({ facets: field }))).rejects.toMatchObject(refusal)
        expect((await page(books.parse({ sort: field }))).data).toEqual([3, 2, 1, 4])
      },
    )
  },
)

describe.each(databases.filter(runsOn('mysql')).filter(lacks('readsUnusualDates')))(
  '$name',
  ({ opened, page, facets }) => {
    test('refuses a cursor at the year 1, which it reads as 2001', async () => {
      await fill(opened, 'updatedAt', ['0001-01-01', '0001-01-01', '1999-01-01', '2001-01-01', '2001-01-01'])
      for (const sort of ['updatedAt', '-updatedAt'])
        await expect(walkBothWays(page, books, { sort, limit: 1 })).rejects.toMatchObject(INEXACT)
    })

    test('does not take a zero day for a zero date', async () => {
      await fill(opened, 'releaseDate', ['0000-00-00', '2024-02-00', '2024-02-00', '2024-01-01'])
      await expect(walkBothWays(page, books, { sort: 'releaseDate', limit: 1 })).rejects.toMatchObject(
        INEXACT,
      )
      for (const model of [books, withValueFacets])
        await expect(facets(model.parse('facets=releaseDate'))).rejects.toMatchObject({ status: 400 })
    })

    test('cannot read a zero DATETIME, with or without a cursor', async () => {
      await fill(opened, 'updatedAt', ['0000-00-00'])
      await expect(opened.prisma.book.findMany({ select: { updatedAt: true } })).rejects.toThrow(
        'Invalid time value',
      )
      await expect(page(books.parse('sort=updatedAt'))).rejects.toThrow('Invalid time value')
    })
  },
)

describe.each(on('mysql'))('MySQL', ({ opened }) => {
  const from = (table) => (req) => kysely.paginate(opened.db.selectFrom(table).select('id'), req)
  const TEN = Array.from({ length: 10 }, (_, at) => at + 1)
  const asEnum = (labels) => `enum(${labels.map((label) => `'${label}'`)})`
  const ORDINALS = TEN.map((number) => `${number}th`)

  test.each([
    [asEnum(TEN), TEN.map(String)],
    [asEnum(TEN), TEN],
    [asEnum(ORDINALS), ORDINALS],
    [asEnum(TEN.toReversed()), TEN.toReversed().map(String)],
    [asEnum(['b', '2', 'a']), ['b', '2', 'a']],
    [asEnum([3, 2, 1]), ['3', '2', '1']],
    ['varchar(9)', TEN.map(String)],
    ['varchar(9)', ['2', 'a', 'b']],
    ['int', TEN],
  ])('a walk over %s with the members %j', SLOW, async (type, members) => {
    const rows = [...members, ...members].map((member, at) => `(${at + 1}, '${member}')`)
    await run(
      opened,
      'drop table if exists marks',
      `create table marks (id int primary key, mark ${type}, key (mark))`,
      `insert into marks values ${rows}`,
    )
    const mark = f.enum(members)
    const model = defineFilter({
      fields: { id: f.int(), mark, twin: f.one({ mark }, { table: 'marks', from: 'id', to: 'id' }) },
      sortable: ['mark', 'twin.mark'],
      paging: 'cursor',
    })
    const ids = members.flatMap((_, at) => [at + 1, at + 1 + members.length])
    for (const sort of ['mark', 'twin.mark']) {
      expect(await walkBothWays(from('marks'), model, { sort, limit: 1 })).toEqual(ids)
      expect(await walkBothWays(from('marks'), model, { sort: `-${sort}`, limit: 3 })).toEqual(
        ids.toReversed(),
      )
    }
  })

  test('a zero date in a NOT NULL column is not null', async () => {
    await run(
      opened,
      'create table days (id int primary key, day date not null)',
      "insert into days values (1, '2024-02-30'), (2, 0), (3, '2024-03-01'), (4, 0)",
    )
    for (const day of [f.date(), f.date().nullable()]) {
      const model = defineFilter({ fields: { id: f.int(), day }, sortable: ['day'], paging: 'cursor' })
      expect(await walkBothWays(from('days'), model, { sort: 'day', limit: 1 })).toEqual([2, 4, 1, 3])
      expect(await walkBothWays(from('days'), model, { sort: '-day', limit: 1 })).toEqual([3, 1, 4, 2])
    }
  })

  test('a sort by a leaf of large documents fails only where the same sort by hand does', SLOW, async () => {
    await run(
      opened,
      'create table papers (id int primary key, meta json)',
      ...[3, 1, 2].map(
        (n, at) =>
          `insert into papers values (${at + 1}, json_object('n', ${n}, 'body', repeat('x', 300000)))`,
      ),
    )
    const model = defineFilter({
      fields: { id: f.int(), meta: f.json({ n: f.float() }) },
      sortable: ['meta.n'],
      paging: 'cursor',
    })
    const papers = opened.db.selectFrom('papers').selectAll()
    const outcomeOf = (promise) => promise.catch((error) => error.code)
    const byHand = await outcomeOf(
      papers.orderBy(sql`json_extract(meta, '$.n')`).limit(2).execute().then(idsOf),
    )
    const walked = await outcomeOf(
      walkBothWays((req) => kysely.paginate(papers, req), model, { sort: 'meta.n', limit: 1 }),
    )
    expect(walked).toEqual(Array.isArray(byHand) ? [2, 3, 1] : 'ER_OUT_OF_SORTMEMORY')
  })

  test('startsWith misses an emoji after the prefix only where LIKE by hand does', async () => {
    const others = Array.from({ length: 50 }, (_, at) => `(${at + 3}, 'z${at}')`)
    await run(
      opened,
      'create table words (id int primary key, word varchar(20) collate utf8mb4_unicode_ci, key (word))',
      `insert into words values (1, 'abc'), (2, 'ab😀'), ${others}`,
    )
    const model = defineFilter({ fields: { id: f.int(), word: f.string() } })
    const words = opened.db.selectFrom('words').select('id')
    const found = idsOf(await kysely.applyFilters(words, model.parse('word[startsWith]=ab')).execute())
    expect(found).toContain(1)
    expect(found).toEqual(idsOf(await words.where('word', 'like', 'ab%').execute()))
  })
})

describe.each(on('postgres'))('a configured Postgres driver', ({ opened }) => {
  /** Kysely, Drizzle and Prisma on a pool of their own. `alter` changes the text that the driver reads. */
  function connect({ options = '', alter } = {}) {
    const getTypeParser = (oid, format) =>
      (oid === pg.types.builtins.TEXT && alter) || pg.types.getTypeParser(oid, format)
    const config = { connectionString: opened.url, options: `-c timezone=UTC ${options}` }
    const pool = new pg.Pool({ ...config, types: { getTypeParser } })
    const statements = []
    const db = new Kysely({
      dialect: new PostgresDialect({ pool }),
      log: ({ query }) => statements.push(query),
    })
    const client = opened.openPrisma({ adapter: new PrismaPg(config) })
    onTestFinished(() => Promise.all([pool.end(), client.$disconnect()]))
    const { books: table } = opened.tables
    const viaKysely = db.selectFrom('books').select('id')
    const viaDrizzle = onPostgres({ client: pool }).select({ id: table.id }).from(table)
    return {
      db,
      statements,
      kysely: (req) => kysely.paginate(viaKysely, req),
      drizzle: (req) => drizzle.paginate(viaDrizzle, req),
      prisma: (req) => prisma.paginate(client.book, req, { select: { id: true } }),
    }
  }

  test.each([0, -3])(
    'with extra_float_digits = %i, doubles stay exact or Prisma refuses',
    SLOW,
    async (digits) => {
      await fill(opened, 'rating', [0.1 + 0.2, 1 / 3, 2 / 3, 2 / 3])
      const client = connect({ options: `-c extra_float_digits=${digits}` })
      for (const [sort, ids] of [
        ['rating', [1, 2, 3, 4]],
        ['-rating', [4, 3, 2, 1]],
      ]) {
        expect(await walkBothWays(client.kysely, books, { sort, limit: 1 })).toEqual(ids)
        expect(await walkBothWays(client.drizzle, books, { sort, limit: 1 })).toEqual(ids)
        await expect(walkBothWays(client.prisma, books, { sort, limit: 1 })).rejects.toMatchObject(INEXACT)
      }
      expect(
        await kysely.countFacets(client.db.selectFrom('books').selectAll(), books.parse('facets=rating')),
      ).toEqual({
        rating: { min: 0.1 + 0.2, max: 2 / 3 },
      })
    },
  )

  test.each([
    ['real', [9.8, 9.800001, 9.800002]],
    ['ratio', [0.3, 0.1 + 0.2, 1 / 3]],
    ['numeric', [0.1, '0.10000000000000000001', 0.2]],
  ])('a float field on a %s column stays exact too', async (type, values) => {
    await run(
      opened,
      'drop table if exists sizes',
      'drop domain if exists ratio',
      'create domain ratio as double precision',
      `create table sizes (id int, size ${type})`,
      `insert into sizes values ${values.map((value, at) => `(${3 - at}, ${value})`)}`,
    )
    const model = defineFilter({
      fields: { id: f.int(), size: f.float() },
      sortable: ['size'],
      facets: { size: 'range' },
      paging: 'cursor',
    })
    const sizes = connect({ options: '-c extra_float_digits=0' }).db.selectFrom('sizes').select('id')
    expect(
      await walkBothWays((req) => kysely.paginate(sizes, req), model, { sort: 'size', limit: 1 }),
    ).toEqual([3, 2, 1])
    expect(await kysely.countFacets(sizes, model.parse('facets=size'))).toEqual({
      size: { min: values[0], max: values[2] },
    })
  })

  test.each([
    ['real', f.int(), ['5', '1000000', '16000000']],
    ['double precision', f.bigint(), ['5', '1e15', '2e18']],
    ['char(4)', f.string(), ["'a'", "'ab'", "'b'"]],
    [
      'timestamptz',
      f.string(),
      ["'2024-01-02 10:00:00.000001Z'", "'2024-01-02 10:00:00.000002Z'", "'2024-02-01Z'"],
    ],
  ])('a %s column can be paged as another type of field', async (type, size, values) => {
    const { db } = connect({ options: '-c datestyle=German' })
    await run(
      { db },
      'drop table if exists mixed',
      `create table mixed (id int, size ${type})`,
      `insert into mixed values ${values.map((value, at) => `(${3 - at}, ${value})`)}`,
    )
    const model = defineFilter({ fields: { id: f.int(), size }, sortable: ['size'], paging: 'cursor' })
    const load = (req) => kysely.paginate(db.selectFrom('mixed').select('id'), req)
    expect(await walkBothWays(load, model, { sort: 'size', limit: 1 })).toEqual([3, 2, 1])
  })

  // The first letter of what a cursor reads is the library's own.
  const ALTERATIONS = {
    'cuts text short': (text) => text.slice(0, 3),
    'adds to text': (text) => text.replace(/[a-z]$/, '$&zz'),
    'changes case': (text) => text[0] + text.slice(1).toUpperCase(),
    'loses characters': (text) => text.replace(/\P{ASCII}/gu, '?'),
  }
  const byTitle = defineFilter({
    fields: { title: f.string() },
    key: 'title',
    sortable: ['title'],
    paging: 'cursor',
  })

  test.each(Object.keys(ALTERATIONS))(
    'one that %s ends a walk with an error, before any wrong row',
    async (name) => {
      await fill(opened, 'title', ['aaa', 'aab', 'bba', 'bbb', 'éaa', 'éab', 'ébb'])
      const client = connect({ alter: ALTERATIONS[name] })
      const outcomes = []
      for (const model of [books, byTitle]) {
        for (const [sort, ids] of [
          ['title', [1, 2, 3, 4, 5, 6, 7]],
          ['-title', [7, 6, 5, 4, 3, 2, 1]],
        ]) {
          for (const limit of [1, 3]) {
            const seen = []
            const load = (cursor) => client.kysely(model.parse({ sort, limit, cursor: cursor ?? '' }))
            const outcome = await walk(load, { between: ({ data }) => seen.push(...idsOf(data)) }).then(
              () => 'ended',
              String,
            )
            expect(seen).toEqual(outcome === 'ended' ? ids : ids.slice(0, seen.length))
            expect(outcome).toMatch(/repeat or skip|same key|^ended$/)
            outcomes.push(outcome)
          }
        }
      }
      expect(outcomes.join()).toContain('repeat or skip')
    },
  )

  test('an ordinary page takes one statement for each range', async () => {
    await fill(opened, 'title', ['a', 'a', 'a', 'a', 'b'])
    const client = connect()
    for (const sort of ['', 'title']) {
      const { nextCursor } = await client.kysely(books.parse({ sort, limit: 1 }))
      client.statements.length = 0
      await client.kysely(books.parse({ sort, limit: 1, cursor: nextCursor }))
      expect(client.statements).toHaveLength(1)
    }
  })

  test('a cursor that spells a float as earlier releases did still opens', async () => {
    await fill(opened, 'rating', [0.25, 1e21, 1e22])
    const cursor = forge('rating asc last,id asc last', ['>', '1000000000000000000000', '2'])
    expect(idsOf((await connect().kysely(books.parse({ sort: 'rating', cursor }))).data)).toEqual([3])
  })
})

describe.each(engines.filter(({ engine }) => engine !== 'sqlite'))('Prisma on $engine', ({ opened }) => {
  test.each([{ omit: { title: true } }, { select: { id: true, loud: true, shout: true } }])(
    'a computed field sees the sort field that %j leaves out',
    async (shape) => {
      await fill(opened, 'title', ['b', 'a'])
      const needs = { title: true }
      const loud = { needs, compute: (row) => `${row.title}!` }
      const shout = { needs, compute: (row) => () => `${row.title}!!` }
      const { book } = opened.prisma.$extends({ result: { book: { loud, shout } } })
      const load = (model) =>
        prisma.paginate(book, model.parse('sort=title'), { provider: opened.provider, ...shape })
      const summarise = ({ data }) =>
        data.map((row) => [row.loud, row.shout(), row.title, Object.keys(row).sort()])
      const rows = summarise(await load(books))
      expect(rows).toEqual(summarise(await load(defineBooks())))
      expect(rows[0].slice(0, 3)).toEqual(['a!', 'a!!', undefined])
    },
  )
})

test('in memory, a value that a cursor cannot hold is refused, and an invalid Date is in no facet', () => {
  const rating = (value) => ({ valueOf: () => value, toString: () => value.toFixed(1) })
  const rows = [0.11, 0.12].map((value, at) => ({ id: at + 1, rating: rating(value) }))
  expect(() => memory.paginate(rows, books.parse('sort=rating&limit=1'))).toThrow('repeat or skip')

  const dated = [Number.NaN, 0].map((time, at) => ({ id: at + 1, releaseDate: new Date(time) }))
  expect(memory.countFacets(dated, books.parse('facets=releaseDate'))).toEqual({
    releaseDate: { min: '1970-01-01', max: '1970-01-01' },
  })
})
