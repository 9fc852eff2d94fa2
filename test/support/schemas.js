import fc from 'fast-check'
import { BOOK_SORTS, defineBooks } from './books.js'
import { bookshop } from './bookshop-schema.js'
import { depot } from './depot-schema.js'
import { ENGINES } from './engines.js'
import { defineOrders, ORDER_SORTS } from './orders.js'
import { book, order, randomScopes } from './random-filters.js'
import { randomDepot, randomTables } from './random-rows.js'
import { SEED } from './seeded.js'

const SCHEMAS = [
  {
    schema: bookshop,
    define: defineBooks,
    sorts: BOOK_SORTS,
    key: ['id'],
    shapeOf: book,
    make: (engine) => randomTables(SEED, { engine }),
    scopes: randomScopes(),
  },
  {
    schema: depot,
    define: defineOrders,
    sorts: ORDER_SORTS,
    key: ['org', 'no'],
    shapeOf: (withArrays) => order(withArrays, { forPrisma: true }),
    make: (engine) => randomDepot(SEED, engine),
    scopes: fc.constant({}),
  },
]

/** Both schemas on each engine, with all that a property test needs of them. */
export const SCHEMAS_ON_ENGINES = ENGINES.flatMap((engine) => SCHEMAS.map((of) => ({ engine, ...of })))

export const termsOn = (sorts) =>
  fc.uniqueArray(
    fc
      .tuple(fc.constantFrom(...Object.entries(sorts)), fc.boolean())
      .map(([[field, type], descending]) => ({ field, type, descending })),
    { minLength: 1, maxLength: 3, selector: ({ field }) => field },
  )

export const sortOf = (terms) =>
  terms.map(({ field, descending }) => (descending ? '-' : '') + field).join(',')
