// Prisma loads related rows in statements of their own, and matches them to their parents itself.
import { defineFilter, f } from 'lhs-brackets'
import * as kysely from 'lhs-brackets/kysely'
import { list, paginate } from 'lhs-brackets/prisma'
import { beforeAll, describe, expect, test } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { depot } from '../support/depot-schema.js'
import { ENGINES } from '../support/engines.js'
import { SLOW } from '../support/slow.js'

const range = (length) => Array.from({ length }, (_, index) => index + 1)

describe.each(ENGINES)('more parents than parameters, on %s', (name) => {
  const engine = useEngine(name, {})
  const [BOOKS, EACH] = { postgres: [1000, 40], mysql: [1000, 70], sqlite: [1200, 3] }[name]
  const BUSY = BOOKS + 1

  // Every book has `EACH` genres, except the last, which has them all.
  beforeAll(async () => {
    const run = (text) => engine.prisma.$executeRawUnsafe(text)
    const [links, A, B] = ['_BookToGenre', 'A', 'B'].map((text) => (name === 'postgres' ? `"${text}"` : text))
    await engine.prisma.book.createMany({
      data: range(BUSY).map((id) => ({ id, title: '', status: '', createdAt: new Date(0) })),
    })
    const ids = `select (books.id - 1) * ${EACH} + step.id as id, books.id as book_id
      from books, books as step where books.id <= ${BOOKS} and step.id <= ${EACH}`
    await run(`insert into genres (id, name) select id, '' from (${ids}) as ids`)
    await run(`insert into ${links} (${A}, ${B}) select book_id, id from (${ids}) as ids`)
    await run(`insert into ${links} (${A}, ${B}) select ${BUSY}, id from genres`)
  })

  const define = (options) =>
    defineFilter({
      fields: { id: f.int(), genres: f.many({ id: f.int(), books: f.many({ id: f.int() }) }) },
      sortable: ['id'],
      limits: { relatedRows: 1e9 },
      pageSize: { default: 20, max: 2000 },
      select: {
        fields: ['id', 'genres.id', 'genres.books.id'],
        default: ['id', 'genres.id', 'genres.books.id'],
        lists: { genres: { sort: 'id', limit: 100_000 }, 'genres.books': { sort: 'id', limit: 1 } },
      },
      ...options,
    })
  const load = (url, options) =>
    list(engine.prisma.book, define(options).parse(url), { provider: engine.provider })
  const toRow = (id) => ({
    id,
    genres: range(EACH).map((step) => ({ id: (id - 1) * EACH + step, books: [{ id }] })),
  })

  test.each([{}, { paging: 'cursor' }])('list returns every row, with %o', SLOW, async (options) => {
    const { data } = await load(`id[lt]=${BUSY}&sort=-id&pageSize=998`, options)
    expect(JSON.stringify(data)).toBe(JSON.stringify(range(BOOKS).reverse().slice(0, 998).map(toRow)))
  })

  test('a later page starts at its offset', SLOW, async () => {
    const size = name === 'sqlite' ? 500 : 10
    const { data } = await load(`id[lt]=${BUSY}&page=2&pageSize=${size}`)
    expect(data).toEqual(range(size).map((index) => toRow(size + index)))
  })

  test("paginate returns the caller's include", SLOW, async () => {
    const include = {
      genres: {
        orderBy: { id: 'asc' },
        include: { books: { select: { id: true }, orderBy: { id: 'asc' }, take: 1 } },
      },
    }
    const { data } = await paginate(engine.prisma.book, define().parse(`id[lt]=${BUSY}&pageSize=1000`), {
      provider: engine.provider,
      include,
    })
    expect(data.map(({ id, genres }) => [id, genres.length])).toEqual(range(1000).map((id) => [id, EACH]))
  })

  test('a row that has too many by itself is rejected', SLOW, async () => {
    await expect(load(`id=${BUSY}`)).rejects.toMatchObject({ issues: [{ code: 'limit_exceeded' }] })
  })

  test("an error in the caller's own condition is thrown unchanged", SLOW, async () => {
    const args = { provider: engine.provider, where: { id: { notIn: range(BOOKS * EACH) } } }
    await expect(list(engine.prisma.book, define().parse(''), args)).rejects.toMatchObject({ code: 'P2029' })
  })
})

describe.each(ENGINES)('a foreign key that equals its target only by collation, on %s', (name) => {
  const engine = useEngine(name, {}, { schema: depot })
  const text = {
    postgres: 'citext',
    mysql: 'varchar(9) collate utf8mb4_general_ci',
    sqlite: 'text collate nocase',
  }[name]
  const paints = defineFilter({
    fields: {
      id: f.int(),
      color: f.one({ name: f.string() }, { table: 'colors', from: 'color_name', to: 'name' }).nullable(),
    },
    select: { fields: ['id', 'color.name'] },
  })
  const colors = defineFilter({
    fields: {
      name: f.string(),
      paints: f.many({ id: f.int() }, { table: 'paints', from: 'name', to: 'color_name' }),
    },
    key: 'name',
    select: { fields: ['name', 'paints.id'], lists: { paints: { sort: 'id', limit: 5 } } },
  })

  beforeAll(async () => {
    if (name === 'postgres') await engine.execute('create extension if not exists citext')
    for (const statement of [
      `create table colors (name ${text} primary key)`,
      `create table paints (id integer primary key, color_name ${text} references colors (name))`,
      "insert into colors values ('red')",
      "insert into paints values (1, 'RED')",
    ]) {
      await engine.execute(statement, [])
      // On SQLite, Prisma has a file of its own.
      if (name === 'sqlite') await engine.prisma.$executeRawUnsafe(statement)
    }
  })

  test.each([
    ['color', 'paint', paints, { name: 'red' }, null],
    ['paints', 'color', colors, [{ id: 1 }], []],
  ])('SQL finds %s, and Prisma does not', async (relation, table, model, found, lost) => {
    const req = model.parse({ include: relation })
    const related = ({ data }) => data.map((row) => row[relation])
    expect(related(await kysely.list(engine.db.selectFrom(`${table}s`), req))).toEqual([found])
    expect(related(await list(engine.prisma[table], req, { provider: engine.provider }))).toEqual([lost])
    expect(related({ data: await engine.prisma[table].findMany({ include: { [relation]: true } }) })).toEqual(
      [lost],
    )
  })
})
