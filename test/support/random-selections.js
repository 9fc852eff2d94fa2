// Models of both test schemas that have every kind of selectable field, and random selections from them.
import fc from 'fast-check'
import { f } from 'lhs-brackets'
import { defineBooks } from './books.js'
import { defineOrders, orderFields } from './orders.js'
import { book, filterOn, order, randomScopes } from './random-filters.js'

const AUTHORS = { table: 'authors', to: 'id' }
const pickKeys = (object, keys) => Object.fromEntries(keys.map((key) => [key, object[key]]))

function personFields(levels) {
  const own = { name: f.string(), country: f.string().nullable(), id: f.int() }
  if (levels === 0) return own
  return {
    ...own,
    mentor: f.one(personFields(levels - 1), { ...AUTHORS, from: 'mentor_id' }).nullable(),
    pupils: f.many(personFields(levels - 1), { table: 'authors', from: 'id', to: 'mentor_id' }),
    pupilCount: f.int().aggregate('count', 'pupils'),
  }
}

function personShape(levels) {
  const fields = { name: 'string', country: 'string', id: 'int' }
  if (levels === 0) return { fields, relations: {} }
  const inner = personShape(levels - 1)
  return {
    fields,
    aggregates: { pupilCount: ['count', 'pupils'] },
    relations: { mentor: ['one', inner], pupils: ['many', inner] },
  }
}

function describeBookshop(withArrays) {
  const reviewed = f.one({ title: f.string() }, { table: 'books', from: 'book_id', to: 'id' })
  const more = {
    author: f.one(personFields(2), { ...AUTHORS, from: 'author_id' }).nullable(),
    reviews: f.many(
      { stars: f.int().nullable(), verified: f.boolean(), id: f.int(), book: reviewed },
      { table: 'reviews', from: 'id', to: 'book_id' },
    ),
    reviewCount: f.int().aggregate('count', 'reviews'),
    averageStars: f.float().aggregate('avg', 'reviews.stars'),
    lastGenre: f.string().aggregate('max', 'genres.name'),
  }
  const { fields, relations } = book(withArrays)
  const [, review] = relations.reviews
  return {
    define: (options) => defineBooks(options, 0, more),
    shape: {
      fields,
      aggregates: {
        reviewCount: ['count', 'reviews'],
        averageStars: ['avg', 'reviews.stars', 'int'],
        lastGenre: ['max', 'genres.name', 'string'],
      },
      relations: {
        ...relations,
        author: ['one', personShape(2)],
        reviews: ['many', { ...review, fields: { ...review.fields, id: 'int' } }],
      },
    },
    scopes: randomScopes(),
  }
}

function describeDepot(withArrays) {
  const key = ['org', 'no']
  const all = { ...orderFields(), id: f.int() }
  const { fields, relations } = order(withArrays, {})
  const [, client] = relations.client
  const types = { ...fields, id: 'int' }
  const orderKeys = ['region', 'rating', 'paid', 'placed', 'shipped', 'weight', 'score', 'code', 'uid', 'id']
  if (withArrays) orderKeys.push('ratings', 'flags', 'weights', 'codes', 'uids', 'serials')

  const orders = f.many(
    { ...pickKeys(all, orderKeys), meta: all.meta, attrs: f.json(f.array(f.string())) },
    { table: 'orders', from: key, to: ['org', 'client_no'] },
  )
  const clientFields = {
    name: all.code,
    rating: all.rating,
    vip: all.paid,
    meta: all.meta,
    orders,
    lastPlaced: f.datetime({ stored: 'seconds' }).aggregate('max', 'orders.placed'),
  }
  const parent = f.one(pickKeys(all, ['region', 'rating']), {
    table: 'orders',
    from: ['org', 'order_no'],
    to: key,
  })
  const more = {
    client: f.one(clientFields, { table: 'clients', from: ['org', 'client_no'], to: key }).nullable(),
    lines: f.many(
      { quantity: f.int().nullable(), product: f.int(), id: f.int(), order: parent },
      { table: 'order_lines', from: key, to: ['org', 'order_no'] },
    ),
    lineCount: f.int().aggregate('count', 'lines'),
    quantity: f.int().aggregate('sum', 'lines.quantity'),
  }

  const flat = (fields) => ({ fields, relations: {} })
  const parentShape = flat(pickKeys(types, ['region', 'rating']))
  const scoped = {
    client,
    'client.orders': parentShape,
    lines: relations.lines[1],
    'lines.order': parentShape,
    labels: relations.labels[1],
  }
  const ordersShape = {
    fields: { ...pickKeys(types, orderKeys), attrs: ['json string'] },
    relations: { meta: relations.meta },
  }
  return {
    define: (options) => defineOrders({ ...options, fields: { ...all, ...more } }),
    shape: {
      fields,
      aggregates: { lineCount: ['count', 'lines'], quantity: ['sum', 'lines.quantity', 'int'] },
      relations: {
        ...relations,
        attrs: order(false, { onlyJson: true }).relations.attrs,
        client: [
          'one',
          {
            fields: client.fields,
            aggregates: { lastPlaced: ['max', 'orders.placed', 'datetime'] },
            relations: { meta: relations.meta, orders: ['many', ordersShape] },
          },
        ],
        lines: [
          'many',
          {
            fields: { quantity: 'int', product: 'int', id: 'int' },
            relations: { order: ['one', parentShape] },
          },
        ],
      },
    },
    scopes: fc.record(
      Object.fromEntries(Object.entries(scoped).map(([path, shape]) => [path, filterOn(shape, 1)])),
      { requiredKeys: [] },
    ),
  }
}

/** For each schema, a function that returns a way to `define` a model, the model's `shape`, and random `scopes`. */
export const SELECTABLE = { bookshop: describeBookshop, depot: describeDepot }

/** Lists each relation of a shape as `{ path, kind, shape }`. */
function listRelations({ relations }, prefix = '') {
  return Object.entries(relations)
    .filter(([, [kind]]) => kind !== 'json')
    .flatMap(([key, [kind, shape]]) => [
      { path: prefix + key, kind, shape },
      ...listRelations(shape, `${prefix}${key}.`),
    ])
}

/** Lists the selectable paths of a shape, in the model's order. */
function listPaths({ fields, aggregates = {}, relations }) {
  const related = Object.entries(relations).flatMap(([key, [kind, shape]]) =>
    kind === 'json' ? key : listPaths(shape).map((path) => `${key}.${path}`),
  )
  return [...Object.keys(fields), ...related, ...Object.keys(aggregates)]
}

const getOrderedKeys = ({ fields }) => Object.keys(fields).filter((key) => typeof fields[key] === 'string')

function randomList(shape) {
  const term = fc
    .tuple(fc.constantFrom(...getOrderedKeys(shape)), fc.boolean())
    .map(([field, descending]) => ({ field, type: shape.fields[field], descending }))
  return fc.record({
    sort: fc.uniqueArray(term, { minLength: 1, maxLength: 2, selector: ({ field }) => field }),
    limit: fc.integer({ min: 1, max: 3 }),
  })
}

/** A random `select` option, with each list's sort as terms, and a client's `fields` and `include` for it. */
export function randomSelection(shape) {
  const paths = listPaths(shape)
  const relations = listRelations(shape)
  const manys = relations.filter(({ kind }) => kind === 'many')
  const lists = fc.record(Object.fromEntries(manys.map(({ path, shape }) => [path, randomList(shape)])))
  const isBelow = (field, path) => field.startsWith(`${path}.`)
  const isOwn = (field, path) => isBelow(field, path) && !field.includes('.', path.length + 1)
  // Only a unique field decides the order of rows that differ in a value with no order, such as an array.
  const getTieBreakers = (chosen) =>
    manys
      .filter(({ path, shape }) => {
        const ordered = getOrderedKeys(shape).map((key) => `${path}.${key}`)
        return chosen.some((field) => isBelow(field, path) && !ordered.includes(field))
      })
      .map(({ path }) => `${path}.id`)
  const maybe = (value) => fc.option(value, { freq: 3, nil: undefined })

  return fc.tuple(fc.noBias(fc.subarray(paths, { minLength: 4 })), lists).chain(([chosen, allLists]) => {
    const wanted = [paths[0], ...chosen, ...getTieBreakers(chosen)]
    const fields = paths.filter((path) => wanted.includes(path))
    const usedLists = Object.entries(allLists).filter(([path]) =>
      fields.some((field) => isBelow(field, path)),
    )
    const includable = relations
      .map(({ path }) => path)
      .filter((path) => fields.some((field) => isOwn(field, path)))
    const some = fc.shuffledSubarray(fields, { minLength: 1, maxLength: Math.min(8, fields.length) })
    return fc.record({
      select: maybe(some).map((defaults) => ({
        fields,
        default: defaults,
        lists: Object.fromEntries(usedLists),
      })),
      fields: maybe(some),
      include: fc.shuffledSubarray(includable, { maxLength: Math.min(3, includable.length) }),
      unselectable: fc.constant(paths.filter((path) => !fields.includes(path))),
    })
  })
}
