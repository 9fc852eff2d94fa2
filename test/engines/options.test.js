import { setImmediate } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { defineFilter, f } from 'lhs-brackets'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import * as memory from 'lhs-brackets/memory'
import * as prisma from 'lhs-brackets/prisma'
import * as sql from 'lhs-brackets/sql'
import { describe, expect, test } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'
import { ENGINES } from '../support/engines.js'
import { SLOW } from '../support/slow.js'
import { fixture } from '../support/tables.js'

const model = defineFilter({ fields: { id: f.int() }, facets: { id: 'range' }, select: { fields: ['id'] } })
const req = model.parse('id=1&facets=id')

const onFirst = (getFirst, ...functions) => functions.map((run) => (options) => run(getFirst(), req, options))

describe.each(ENGINES)('on %s', (name) => {
  const engine = useEngine(name, fixture)
  const table = { dialect: name, table: 'books' }
  const source = { ...table, execute: (text, values) => engine.execute(text, values) }
  const fragments = (base) =>
    [sql.toSqlWhere, sql.toSqlOrderBy].map((run) => (options) => run(req, { ...base, ...options }))
  const forPrisma = (options) => ({ provider: engine.provider, ...options })

  /** Each function of an adapter, options that all of them accept, and names that all of them reject. */
  const CASES = {
    Kysely: [
      [
        ...onFirst(
          () => engine.db.selectFrom('books').select('id'),
          kysely.applyFilters,
          kysely.applySort,
          kysely.paginate,
          kysely.list,
          kysely.countFacets,
        ),
        (options) => kysely.checkModel(model, engine.db, 'books', options),
      ],
      { dialect: name, columns: {} },
      ['schema', 'colums', 'other'],
    ],
    Drizzle: [
      [
        ...onFirst(() => engine.tables.books, drizzle.toDrizzleWhere, drizzle.toDrizzleOrderBy),
        ...onFirst(
          () => engine.orm.select({ id: engine.tables.books.id }).from(engine.tables.books),
          drizzle.paginate,
          drizzle.list,
          drizzle.countFacets,
        ),
      ],
      { dialect: name, columns: {} },
      ['table', 'shema', 'other'],
    ],
    memory: [
      onFirst(() => [{ id: 1 }], memory.applySort, memory.paginate, memory.list, memory.countFacets),
      { collator: new Intl.Collator('en') },
      ['columns', 'other'],
    ],
    'plain SQL fragments': [fragments(table), { firstIndex: 1 }, ['columns', 'other']],
    'a plain SQL source': [
      [
        ...fragments(source),
        ...[sql.paginate, sql.list, sql.countFacets].map(
          (run) => (options) => run({ ...source, ...options }, req),
        ),
      ],
      { firstIndex: 3, pool: {}, tables: [], executed: 0 },
      ['columns', 'where', 'shema', 'placeholder'],
    ],
    Prisma: [
      [
        ...[prisma.toPrismaWhere, prisma.toPrismaArgs].map(
          (run) => (options) => run(req, forPrisma(options)),
        ),
        ...[prisma.paginate, prisma.list, prisma.countFacets].map(
          (run) => (options) => run(engine.prisma.book, req, forPrisma(options)),
        ),
      ],
      { where: { id: 1 }, orderBy: { id: 'asc' } },
      ['dialect', 'columns', 'prisma'],
    ],
  }

  describe.each(Object.entries(CASES))('%s', (_, [functions, accepted, rejected]) => {
    test.each(rejected)('rejects the option %s', async (option) => {
      for (const run of functions) {
        const error = await (async () => run({ [option]: {} }))().catch((thrown) => thrown)
        expect(error).toBeInstanceOf(TypeError)
        expect(error.message).toContain(`"${option}" is not an option`)
      }
    })

    test('accepts the same options in every function, and any that is undefined', async () => {
      for (const run of functions) expect(await run({ ...accepted, collator: undefined })).toBeDefined()
    })
  })

  test('a source can be an instance of a class, with any properties', async () => {
    class Books {
      dialect = name
      table = 'books'
      columns = ['id']
      engine = engine
      execute(text, values) {
        return this.engine.execute(text, values)
      }
    }
    expect((await sql.list(new Books(), req)).data).toEqual([{ id: 1 }])
    expect(sql.toSqlWhere(req, new Books())).toEqual(sql.toSqlWhere(req, table))
  })

  test.each([sql.paginate, sql.list, sql.countFacets])(
    '$name keeps nothing of a request alive',
    SLOW,
    async (read) => {
      setFlagsFromString('--expose-gc')
      const collect = runInNewContext('gc')
      setFlagsFromString('--no-expose-gc')
      const books = defineBooks({
        facets: { status: 'values' },
        select: {
          fields: ['id', 'author.name', 'reviews.stars'],
          lists: { reviews: { sort: 'stars', limit: 5 } },
        },
      })
      async function serve() {
        const execute = (text, values) => engine.execute(text, values)
        const request = books.parse('id[gt]=1&include=author,reviews&facets=status')
        await read({ ...table, execute }, request)
        return [new WeakRef(execute), new WeakRef(request)]
      }
      const references = await serve()
      // A `WeakRef` holds its target until the current job ends.
      await setImmediate()
      collect()
      expect(references.map((reference) => reference.deref())).toEqual([undefined, undefined])
      // The model is still in use, so a cache that it owns has not been collected with it.
      expect(await serve()).toHaveLength(2)
    },
  )
})
