import fc from 'fast-check'
import { defineFilter, f } from 'lhs-brackets'
import { beforeAll, describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { BOOK_SORTS } from '../support/books.js'
import { depot } from '../support/depot-schema.js'
import { unlessRefused } from '../support/differences.js'
import { ENGINES } from '../support/engines.js'
import { toResultTypes, withAggregates } from '../support/naive-aggregates.js'
import { holds, inOrder, withinScopes } from '../support/naive-evaluator.js'
import { orderFields } from '../support/orders.js'
import { filterOn, toRule, toScopes, toUrl } from '../support/random-filters.js'
import { randomDepot, randomTables } from '../support/random-rows.js'
import { SEED, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { toObjects } from '../support/tables.js'
import { rowsOf, walk } from '../support/walks.js'

const flat = (fields) => ({ fields, relations: {} })

/** The `min` and the `max` of each of a relation's fields. */
function listExtremes(relation, types) {
  const toEntries = ([key, type]) =>
    ['min', 'max'].map((kind) => [`${kind}_${key}`, [kind, `${relation}.${key}`, type]])
  return Object.fromEntries(Object.entries(types).flatMap(toEntries))
}

/** Declares aggregates. `getField` returns the declaration of a `min` or a `max`. */
function declare(aggregates, getField) {
  const fields = { count: f.int(), sum: f.int({ min: -(2 ** 50), max: 2 ** 50 }), avg: f.float() }
  const toField = ([kind, path]) => (fields[kind] ?? getField(path.split('.')[1])).aggregate(kind, path)
  return Object.fromEntries(Object.entries(aggregates).map(([key, aggregate]) => [key, toField(aggregate)]))
}

function addBooksToAuthors(books) {
  for (const { author } of books)
    if (author) author.books = books.filter((book) => book.author?.id === author.id)
  return books
}

function createBookshop() {
  const columns = {
    title: f.string(),
    status: f.enum(['draft', 'published', 'archived']),
    format: f.enum(['paperback', 'hardcover', 'ebook']).nullable(),
    price: f.decimal().nullable(),
    rating: f.float().nullable(),
    sales: f.bigint().nullable(),
    inStock: f.boolean().nullable(),
    releaseDate: f.date().nullable(),
    releaseTime: f.time().nullable(),
    createdAt: f.datetime(),
  }
  const types = Object.fromEntries(Object.keys(columns).map((key) => [key, BOOK_SORTS[key]]))
  const toColumn = ([key, field]) => [
    key,
    field.column(key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)),
  ]
  const own = {
    reviewCount: ['count', 'reviews'],
    genreCount: ['count', 'genres'],
    totalStars: ['sum', 'reviews.stars', 'int'],
    averageStars: ['avg', 'reviews.stars', 'int'],
    ...listExtremes('reviews', { stars: 'int' }),
    ...listExtremes('genres', { name: 'string' }),
  }
  const nested = { bookCount: ['count', 'books'], ...listExtremes('books', types) }
  const books = f.many(Object.fromEntries(Object.entries(columns).map(toColumn)), {
    table: 'books',
    from: 'id',
    to: 'author_id',
  })
  const through = { table: '_BookToGenre', from: 'A', to: 'B' }
  const fields = {
    id: f.int(),
    reviews: f
      .many(
        { stars: f.int().nullable(), verified: f.boolean() },
        { table: 'reviews', from: 'id', to: 'book_id' },
      )
      .hidden(),
    genres: f.many({ name: f.string() }, { table: 'genres', from: 'id', to: 'id', through }),
    author: f
      .one(
        { country: f.string().nullable(), books, ...declare(nested, (key) => columns[key]) },
        { table: 'authors', from: 'author_id', to: 'id' },
      )
      .nullable(),
    ...declare(own, (key) => (key === 'name' ? f.string() : f.int())),
  }
  const tables = randomTables(SEED)
  return {
    fields,
    own,
    nested,
    toOne: 'author',
    scopes: {
      reviews: { stars: 'int', verified: 'boolean' },
      author: { country: 'string' },
      'author.books': { status: 'status', price: 'decimal' },
    },
    rows: addBooksToAuthors(toObjects(tables)),
    use: (engine) => useAdapters(tables, { engines: [engine] }),
    prepare: addBooksToAuthors,
  }
}

/** The depot has the stored forms, and links of several columns. */
function createDepot(engine) {
  const all = orderFields()
  const types = {
    rating: 'rating',
    paid: 'boolean',
    placed: 'datetime',
    shipped: 'datetime',
    weight: 'single',
    code: 'padded',
  }
  const own = { lineCount: ['count', 'lines'], quantity: ['sum', 'lines.quantity', 'int'] }
  const nested = listExtremes('orders', types)
  const orders = f.many(Object.fromEntries(Object.keys(types).map((key) => [key, all[key]])), {
    table: 'orders',
    from: ['org', 'no'],
    to: ['org', 'client_no'],
  })
  const link = { table: 'clients', from: ['org', 'client_no'], to: ['org', 'no'] }
  const client = f.one({ orders, ...declare(nested, (key) => all[key]) }, link).nullable()
  const tables = randomDepot(SEED, engine)
  return {
    fields: { id: f.int(), lines: all.lines, client, ...declare(own) },
    own,
    nested,
    toOne: 'client',
    scopes: { lines: { quantity: 'int' }, 'client.orders': { rating: 'rating' } },
    rows: depot.toObjects(tables),
    use: () => useAdapters(tables, { engines: [engine], schema: depot }),
  }
}

/** Prisma rejects most of what is asked of an aggregate. The cases that it must accept are in aggregates.test.js. */
function unlessUnsupported(adapter, filter, run) {
  return unlessRefused(adapter, filter, () =>
    run().catch((error) => {
      if (adapter.computesAggregates || error.status !== 400 || !/Prisma/.test(error.message)) throw error
    }),
  )
}

describe.each(
  ENGINES.flatMap((engine) => [
    [engine, 'bookshop', createBookshop],
    [engine, 'depot', createDepot],
  ]),
)('on %s, in the %s', (engine, _, create) => {
  const { fields, own, nested, toOne, scopes: scopeFields, rows, use, prepare } = create(engine)
  const adapters = use(engine).filter(({ isVariant }) => !isVariant)
  const shape = { fields: toResultTypes(own), relations: { [toOne]: ['one', flat(toResultTypes(nested))] } }
  const sorts = [
    ...Object.entries(shape.fields),
    ...Object.entries(toResultTypes(nested)).map(([key, type]) => [`${toOne}.${key}`, type]),
  ]
  const options = { fields, sortable: sorts.map(([key]) => key) }
  const absent = { [toOne]: withAggregates(null, nested) }
  const randomScopes = fc.record(
    Object.fromEntries(Object.entries(scopeFields).map(([path, types]) => [path, filterOn(flat(types), 0)])),
    { requiredKeys: [] },
  )

  function toVisibleRows(scopes, world) {
    return rows.map((row) => {
      const visible = withAggregates(withinScopes(row, scopes, world), own)
      return { ...visible, [toOne]: visible[toOne] && withAggregates(visible[toOne], nested) }
    })
  }

  beforeAll(async () => {
    for (const adapter of adapters) if (adapter.rows) prepare?.(await adapter.rows())
  })

  test('a filter selects the rows whose aggregates, within the scopes, meet it', SLOW, async () => {
    const filters = fc.oneof(
      filterOn(shape, 2),
      filterOn(shape.relations[toOne][1], 1).map((filter) => [{ relation: toOne, how: 'one', filter }]),
    )
    const property = fc.asyncProperty(filters, randomScopes, fc.boolean(), async (filter, scopes, asRule) => {
      const model = defineFilter(options).scope(toScopes(scopes))
      // A rule on a scoped to-one also tests the real row, which the rule tests cover.
      const req =
        asRule && !scopes[toOne] ? model.where(toRule(filter)).parse('') : model.parse(toUrl(filter))
      for (const adapter of adapters) {
        const world = { timeZone: 'UTC', folded: adapter.foldedOperators, absent }
        const expected = toVisibleRows(scopes, world).filter((row) => holds(filter, row, world))
        const ids = await unlessUnsupported(adapter, [...filter, ...Object.values(scopes).flat()], () =>
          adapter.select(req),
        )
        if (ids) expect(ids, adapter.name).toEqual(expected.map(({ id }) => id))
      }
    })
    await fc.assert(property, seeded(80))
  })

  test.each(sorts)('a sort by %s gives one order, by page and by cursor', SLOW, async (field, type) => {
    const property = fc.asyncProperty(randomScopes, fc.boolean(), async (scopes, descending) => {
      const sort = `${descending ? '-' : ''}${field},id`
      const [paged, endless] = [undefined, 'cursor'].map((paging) =>
        defineFilter({ ...options, sortable: [field, 'id'], paging }).scope(toScopes(scopes)),
      )
      for (const adapter of adapters.filter(({ computesAggregates }) => computesAggregates)) {
        const isRounded = type === 'datetime' && adapter.dropsMicroseconds('createdAt')
        const expected = toVisibleRows(scopes, { timeZone: 'UTC' })
          .map((row) => ({ ...row, [toOne]: row[toOne] ?? absent[toOne] }))
          .sort(inOrder([{ field, type: isRounded ? 'millisecond' : type, descending }]))
          .map(({ id }) => id)
        expect((await adapter.page(paged.parse({ sort, pageSize: 99 }))).data, adapter.name).toEqual(expected)
        const pages = await walk((cursor) =>
          adapter.page(endless.parse({ sort, pageSize: 13, cursor: cursor ?? '' })),
        )
        expect(rowsOf(pages), adapter.name).toEqual(expected)
      }
    })
    await fc.assert(property, seeded(10))
  })
})
