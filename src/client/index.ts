// This folder runs in browsers, so it imports nothing but types from the others.

import type { UrlInput } from '../dsl/url-input.js'

export { fromQueryString } from './from-query-string.js'
export { omitEmpty } from './omit-empty.js'
export { fromTableState, toTableState } from './table-state.js'
export { toQueryString } from './to-query-string.js'

// The `& {}` makes TypeScript keep this name, so that it can write the declaration of an exported tRPC router.
/**
 * A model's filters, sort, paging and parameters as an object. `toQueryString` and `parseInput` take it.
 *
 * @example
 * const input: import('lhs-brackets/client').FilterInput<typeof books> = { price: { lt: 10 } }
 */
export type FilterInput<Model> = UrlInput<Model> & {}
