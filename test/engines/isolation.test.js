import { AsyncLocalStorage } from 'node:async_hooks'
import { isDeepStrictEqual } from 'node:util'
import fc from 'fast-check'
import { defineFilter, f } from 'lhs-brackets'
import { describe, expect, test } from 'vitest'
import { onDrizzle, onKysely, onPlainSql, useAdapters } from '../support/adapters.js'
import { bookshop } from '../support/bookshop-schema.js'
import { isDocumentedRefusal } from '../support/differences.js'
import { drizzleTables } from '../support/drizzle-tables.js'
import { ENGINES } from '../support/engines.js'
import { filterOn, toUrl } from '../support/random-filters.js'
import { randomTables } from '../support/random-rows.js'
import { sortOf, termsOn } from '../support/schemas.js'
import { SEED, scaleMinimum, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import {
  createTenantPlugin,
  TENANTS,
  tenantOf,
  useTenantSchemas,
  withoutOtherTenant,
} from '../support/tenants.js'
import { collect } from '../support/walks.js'

// Two tenants send the same requests to the same models. Each must get the answer that the same adapter
// gives on another database, which lacks the other tenant's rows.

const RUNS = 20

/** The tables in which each row belongs to one tenant. The other table is shared. */
const OWN_BOOKS = ['books', 'authors', 'reviews', 'genres']
const SHARED_BOOKS = ['authors', 'reviews', 'genres', '_BookToGenre']

/** What a tenant can ask for. `parse(parameters, paging)` adds the random filter, and applies any rules. */
const OPERATIONS = {
  'numbered page': (adapter, parse, { order, page }) => adapter.page(parse(`${order}&${page}`)),
  'cursor pages': (adapter, parse, { order }) => followCursors(adapter.page, parse, order),
  'numbered list': (adapter, parse, { order, page, fields }) =>
    adapter.list(parse(`${order}&${page}&${fields}`)),
  'cursor lists': (adapter, parse, { order, fields }) =>
    followCursors(adapter.list, parse, `${order}&${fields}`),
  'one row': async (adapter, parse, { fields }) => {
    const { data } = await adapter.list(parse('fields=id&pageSize=2'))
    return Promise.all(data.map(({ id }) => adapter.findOne(parse(fields), id)))
  },
  'all rows': (adapter, parse, { order, fields }) =>
    collect(adapter.listAll(parse(`${order}&${fields}`), { max: 1000, batchSize: 40 })),
  facets: (adapter, parse, { facets }) => adapter.facets(parse(facets)),
  summary: (adapter, parse, { groups }) => adapter.summarize(parse(groups)),
}

/** The rows of the first page, of the second, and of the page before the second. */
async function followCursors(load, parse, parameters) {
  const loadAt = (cursor) => load(parse(`${parameters}&cursor=${cursor}`, 'cursor'))
  const first = await loadAt('')
  const second = first.nextCursor && (await loadAt(first.nextCursor))
  const previous = second && (await loadAt(second.previousCursor))
  return [first, second, previous].map((page) => page?.data)
}

const SORTS = {
  title: 'string',
  subtitle: 'string',
  'author.name': 'string',
  'author.mentor.country': 'string',
  'author.pupils.count': 'int',
  'genres.count': 'int',
  totalStars: 'int',
}
const OWN_SORTS = ['title', 'subtitle']
const FACETS = {
  subtitle: 'values',
  'reviews.verified': 'values',
  'reviews.stars': 'range',
  'genres.name': 'values',
  'author.country': 'values',
  'author.pupils.name': 'values',
}
const GROUPS = [
  'subtitle',
  'createdAt:year',
  'author.mentor.country',
  'author.pupils.name',
  'genres.name',
  'reviewCount',
]
const SUMMARY = {
  groupBy: GROUPS.map((key) => key.split(':')[0]),
  measures: {
    liked: { count: true, where: { reviews: { some: { stars: { gte: 4 } } } } },
    stars: { sum: 'totalStars' },
    authors: { countDistinct: 'author.name' },
  },
}
const COUNTS = ['reviewCount', 'genreCount', 'author.pupilCount']
const AGGREGATES = [...COUNTS, 'totalStars']
const RELATIONS = ['author', 'author.mentor', 'author.pupils', 'reviews', 'reviews.book.genres', 'genres']
const LISTS = ['author.pupils', 'reviews', 'reviews.book.genres', 'genres']

/** The same fields, with numbered pages and with cursors. `toTable` gives a link's table for its name. */
function defineModels(toTable = (name) => name) {
  const link = (table, from, to) => ({ table: toTable(table), from, to })
  const person = { id: f.int(), name: f.string(), country: f.string().nullable() }
  const author = {
    ...person,
    mentor: f.one(person, link('authors', 'mentor_id', 'id')).nullable(),
    pupils: f.many(person, link('authors', 'id', 'mentor_id')),
    pupilCount: f.int().aggregate('count', 'pupils'),
  }
  const through = link('_BookToGenre', 'A', 'B')
  const genres = f.many({ id: f.int(), name: f.string() }, { ...link('genres', 'id', 'id'), through })
  const book = f.one({ id: f.int(), genres }, link('books', 'book_id', 'id'))
  const review = { id: f.int(), stars: f.int().nullable(), verified: f.boolean(), book }
  const options = {
    fields: {
      id: f.int(),
      title: f.string(),
      subtitle: f.string().nullable(),
      createdAt: f.datetime().column('created_at'),
      author: f.one(author, link('authors', 'author_id', 'id')).nullable(),
      reviews: f.many(review, link('reviews', 'id', 'book_id')),
      genres,
      reviewCount: f.int().aggregate('count', 'reviews'),
      genreCount: f.int().aggregate('count', 'genres'),
      totalStars: f.int({ min: -(2 ** 50), max: 2 ** 50 }).aggregate('sum', 'reviews.stars'),
    },
    sortable: Object.keys(SORTS),
    facets: FACETS,
    select: {
      fields: ['id', ...RELATIONS.map((path) => `${path}.id`), 'author.name', 'reviews.stars', ...AGGREGATES],
      lists: Object.fromEntries(LISTS.map((path) => [path, { sort: '-id', limit: 2 }])),
    },
  }
  const numbered = defineFilter(options).summary(SUMMARY)
  return { numbered, cursor: defineFilter({ ...options, paging: 'cursor' }) }
}

const flat = (fields) => ({ fields, relations: {} })
const PERSON = flat({ name: 'string', country: 'string' })
const GENRES = ['many', flat({ name: 'string' })]
const REVIEW = {
  fields: { stars: 'int', verified: 'boolean' },
  relations: { book: ['one', { fields: {}, relations: { genres: GENRES } }] },
}
const BOOK = {
  fields: { subtitle: 'string', reviewCount: 'int' },
  relations: {
    author: ['one', { ...PERSON, relations: { mentor: ['one', PERSON], pupils: ['many', PERSON] } }],
    reviews: ['many', REVIEW],
    genres: GENRES,
  },
}

const cases = fc.noBias(
  fc.record({
    // Many random filters match no row, so some cases have none.
    filter: fc.option(filterOn(BOOK, 2), { freq: 3, nil: [] }),
    operations: fc.subarray(Object.keys(OPERATIONS), { minLength: 1 }),
    terms: termsOn(SORTS),
    pageSize: fc.integer({ min: 4, max: 12 }),
    page: fc.constantFrom(1, 1, 2),
    include: fc.subarray(RELATIONS, { minLength: 1 }),
    aggregates: fc.subarray(AGGREGATES),
    facets: fc.subarray(Object.keys(FACETS), { minLength: 1 }),
    groupBy: fc.subarray(GROUPS, { maxLength: 3 }),
    tenants: fc.shuffledSubarray(TENANTS, { minLength: TENANTS.length }),
  }),
)

/** The first case, so that even a short run reads every relation. */
const EVERYTHING = {
  filter: [],
  operations: Object.keys(OPERATIONS),
  terms: [{ field: 'totalStars' }, { field: 'author.name' }],
  pageSize: 12,
  page: 1,
  include: RELATIONS,
  aggregates: AGGREGATES,
  facets: Object.keys(FACETS),
  groupBy: ['createdAt:year', 'author.mentor.country', 'genres.name'],
  tenants: TENANTS,
}

/** A case's URL parameters, without what docs/reference/differences.md says that the adapter rejects. */
function toParameters({ terms, pageSize, page, include, aggregates, facets, groupBy }, adapter) {
  const sort = sortOf(terms.filter(({ field }) => adapter.sortsWithinScopes || OWN_SORTS.includes(field)))
  const computed = aggregates.filter((path) => adapter.computesAggregates || COUNTS.includes(path))
  return {
    order: `sort=${sort}&pageSize=${pageSize}`,
    page: `page=${page}`,
    fields: `fields=${['id', ...computed]}&include=${include}`,
    facets: `facets=${adapter.countsAnyFacet ? facets : ['subtitle', 'reviews.verified']}`,
    // With an order, the years are not filled in, so there are not too many.
    groups: `groupSort=-count&${adapter.countsAnyFacet ? `groupBy=${groupBy}` : 'groupBy=subtitle&measures=liked'}`,
  }
}

/** A tenant is an adapter, the models for its requests, and a way to `enter` the tenant's async context. */
function ask({ adapter, models, context, enter = (run) => run() }, operation, given) {
  function parse(parameters, paging = 'numbered') {
    const model = context ? models[paging].with({ context }) : models[paging]
    return model.parse(`${toUrl(given.filter)}&${parameters}`)
  }
  return enter(() => OPERATIONS[operation](adapter, parse, toParameters(given, adapter)))
}

const hasNestedList = (page) =>
  page.data?.some(({ reviews }) => reviews?.some(({ book }) => book?.genres.length > 0))

/** Checks the tenants' answers against those of their `copies`. */
async function checkIsolation(tenants, copies) {
  const operations = Object.keys(OPERATIONS)
  const telling = Object.fromEntries(operations.map((operation) => [operation, 0]))
  let nestedLists = 0
  const property = fc.asyncProperty(cases, async (given) => {
    const requests = []
    for (const operation of given.operations) {
      const answers = await Promise.all(copies.map((copy) => ask(copy, operation, given))).catch((error) => {
        if (!isDocumentedRefusal(copies[0].adapter, error)) throw error
      })
      if (!answers) continue
      // Only if the right answers differ can a tenant be seen to get the wrong one.
      if (!isDeepStrictEqual(...answers)) telling[operation]++
      if (answers.some(hasNestedList)) nestedLists++
      requests.push(...given.tenants.map((tenant) => ({ tenant, operation, expected: answers[tenant] })))
    }

    async function check({ tenant, operation, expected }) {
      const found = await ask(tenants[tenant], operation, given)
      expect(found, `${operation} of tenant ${tenant}`).toStrictEqual(expected)
    }
    for (const request of requests) await check(request)
    await Promise.all(requests.map(check))
  })
  // A leak depends on the requests that came before it, so a case cannot be shrunk alone.
  await fc.assert(property, { ...seeded(RUNS), examples: [[EVERYTHING]], endOnFailure: true })
  expect(nestedLists).toBeGreaterThan(scaleMinimum(RUNS * 0.05))
  for (const operation of operations)
    expect(telling[operation], operation).toBeGreaterThan(scaleMinimum(RUNS * 0.15))
}

describe.each(ENGINES)('on %s', (engine) => {
  const tables = randomTables(SEED, { engine })
  const use = (rows) => useAdapters(rows, { engines: [engine] }).filter(({ isVariant }) => !isVariant)
  const split = (tenantTables) => TENANTS.map((tenant) => withoutOtherTenant(tables, tenantTables, tenant))
  const adapters = use(tables)
  const models = defineModels()

  /** Returns a function that finds the adapter of that name on each tenant's copy, with models of its own. */
  function useCopies(tenantTables) {
    const copies = split(tenantTables).map(use)
    return ({ name }) =>
      copies.map((copy) => ({ adapter: copy.find((other) => other.name === name), models: defineModels() }))
  }
  const withOwnBooks = useCopies(OWN_BOOKS)
  const withSharedBooks = useCopies(SHARED_BOOKS)

  describe('rules keep tenants apart', SLOW, () => {
    function isOwn(table) {
      const idsOf = (tenant) =>
        tables[table].filter((row) => tenantOf(table, row) === tenant).map(({ id }) => id)
      return ({ tenant }) => ({ id: { in: idsOf(tenant) } })
    }
    const tableAt = (path) => (path.startsWith('author') ? 'authors' : path.split('.').at(-1))
    const scopes = Object.fromEntries(RELATIONS.map((path) => [path, isOwn(tableAt(path))]))
    const restrict = (model) => model.where(isOwn('books')).scope(scopes)
    const ruled = { numbered: restrict(models.numbered), cursor: restrict(models.cursor) }

    test.each(adapters)('$name', async (adapter) => {
      const tenants = TENANTS.map((tenant) => ({ adapter, models: ruled, context: { tenant } }))
      await checkIsolation(tenants, withOwnBooks(adapter))
    })
  })

  describe.each([
    ['shared books', SHARED_BOOKS, withSharedBooks],
    ['books of their own', OWN_BOOKS, withOwnBooks],
  ])('a Kysely plugin keeps apart tenants with %s', SLOW, (_, tenantTables, getCopies) => {
    describe.each([
      ['always returns a new node', { keepsNode: false }],
      ['returns the same node if it has no tenant table', { keepsNode: true }],
    ])('when it %s', (_, options) => {
      function withPlugin(getTenant) {
        const db = adapters[0].opened.db.withPlugin(createTenantPlugin(tenantTables, getTenant, options))
        return onKysely({ name: engine, db }, bookshop)
      }

      test('with an instance for each tenant', async () => {
        const tenants = TENANTS.map((tenant) => ({ adapter: withPlugin(() => tenant), models }))
        await checkIsolation(tenants, getCopies(tenants[0].adapter))
      })

      test('with one instance that reads an AsyncLocalStorage', async () => {
        const storage = new AsyncLocalStorage()
        const adapter = withPlugin(() => storage.getStore())
        const tenants = TENANTS.map((tenant) => ({
          adapter,
          models,
          enter: (run) => storage.run(tenant, run),
        }))
        await checkIsolation(tenants, getCopies(adapter))
      })
    })
  })

  describe('schemas keep tenants apart', SLOW, () => {
    const decoys = randomTables(SEED + 1, { engine })
    const { opened, schemas } = useTenantSchemas(engine, decoys, split(OWN_BOOKS))
    const unqualified = drizzleTables(engine)

    function onDrizzleIn(schema) {
      // This is what `pgSchema` and `mysqlSchema` set. Drizzle has no such function for SQLite.
      const books = Object.assign(drizzleTables(engine).books, { [Symbol.for('drizzle:Schema')]: schema })
      return onDrizzle({ ...opened, tables: { books } }, bookshop, { schema })
    }

    test.each([
      ['Kysely', (schema) => onKysely({ ...opened, db: opened.db.withSchema(schema) }, bookshop), models],
      ['plain SQL', (schema) => onPlainSql(opened, bookshop, { schema }), models],
      ['Drizzle, with links to names', onDrizzleIn, models],
      ['Drizzle, with links to tables', onDrizzleIn, defineModels((name) => unqualified[name])],
    ])('%s', async (_, inSchema, models) => {
      const tenants = schemas.map((schema) => ({ adapter: inSchema(schema), models }))
      await checkIsolation(tenants, withOwnBooks(tenants[0].adapter))
    })
  })
})
