import type { UrlInput } from '../dsl/url-input.js'
import { type DecodedPair, decodePairs, type Search } from './decode-pairs.js'
import { nestPairs } from './from-query-string.js'
import { isScalar, RAW } from './to-query-string.js'
import type { TypedModel } from './types.js'

/** The parts of TanStack Table's state that a URL holds. Versions 8 and 9 have the same shapes. */
type TableState = {
  columnFilters: { id: string; value: unknown }[]
  globalFilter: string
  sorting: { id: string; desc: boolean }[]
  pagination: { pageIndex: number; pageSize: number }
}

/** The page size of a model that sets none. */
const DEFAULT_PAGE_SIZE = 20

/** Matches a key that is not a column filter. `sort[0][price]` gives the control `sort` and the field `price`. */
const CONTROL_KEY =
  /^(q|sort|page|pageSize|offset|limit|cursor|facets|fields|include)(?:\[\d*\])?(?:(?<=^sort.*)\[([^\]]+)\])?$/i

/**
 * Converts TanStack Table's state to an input for `toQueryString`. A column's id is its field's URL name. Its
 * filter is a scalar (`eq`), an array (`in`) or an object of operators. `''` and `[]` mean no filter.
 *
 * @example
 * const state = { columnFilters: [{ id: 'status', value: ['draft'] }], sorting: [{ id: 'price', desc: true }] }
 * toQueryString<typeof books>(fromTableState<typeof books>(state))
 * // status[in]=draft&sort=-price
 */
export function fromTableState<Model extends TypedModel>({
  columnFilters = [],
  globalFilter,
  sorting = [],
  pagination,
}: {
  readonly columnFilters?: Readonly<TableState['columnFilters']> | undefined
  readonly globalFilter?: unknown
  readonly sorting?: Readonly<TableState['sorting']> | undefined
  readonly pagination?: TableState['pagination'] | undefined
}): UrlInput<Model> {
  const entries = [
    ...columnFilters.map(({ id, value }) => [id, isList(value) && value.length > 0 ? { in: value } : value]),
    ['q', String(globalFilter ?? '')],
    ['sort', sorting.map(({ id, desc }) => (desc ? `-${id}` : id))],
    ['page', pagination && pagination.pageIndex + 1],
    ['pageSize', pagination?.pageSize],
  ]
  return Object.fromEntries(entries.filter(([, value]) => !isBlank(value)))
}

/**
 * Reads TanStack Table's state from a query string. Filter values are text. Without a valid page or page size,
 * the state is the first page of 20 rows.
 *
 * @example
 * toTableState('?status[in]=draft&sort=-price&page=2').pagination
 * // { pageIndex: 1, pageSize: 20 }
 */
export function toTableState(search: Search): TableState {
  const pairs = decodePairs(search)
  const findPairs = (control: string) =>
    pairs.filter(({ key, value }) => value && CONTROL_KEY.exec(key)?.[1]?.toLowerCase() === control)
  const readPositive = (control: string) => {
    const number = Number(findPairs(control)[0]?.value)
    return Number.isSafeInteger(number) && number > 0 ? number : undefined
  }
  const pageSize = readPositive('limit') ?? readPositive('pagesize') ?? DEFAULT_PAGE_SIZE
  // `page=3` and `offset=40&limit=20` both give the index 2.
  const page = readPositive('page') ?? 1
  const pageIndex = page > 1 ? page - 1 : Math.floor((readPositive('offset') ?? 0) / pageSize)
  const searches = findPairs('q').map(({ value }) => value)
  const filters = nestPairs(pairs.filter(({ key }) => !CONTROL_KEY.test(key)))
  return {
    columnFilters: Object.entries(filters)
      .filter(([id]) => id !== RAW)
      .map(([id, filter]) => ({ id, value: unwrapList(id, filter) }))
      .filter(({ value }) => !isBlank(value)),
    globalFilter: searches.join(' '),
    sorting: findPairs('sort').flatMap(toSorting),
    pagination: { pageIndex, pageSize },
  }
}

/**
 * Unwraps a filter that is only a list. `{ in: ['a', 'b'] }` and `{ [RAW]: ['status=a', 'status=b'] }` both give
 * `['a', 'b']`. Any other filter is kept. So is `{ in: [] }`: it selects no rows, whereas `[]` means no filter.
 */
function unwrapList(id: string, filter: unknown): unknown {
  const [[operator, list] = [], ...others] = Object.entries(filter as object)
  if (others.length > 0 || !isList(list) || list.length === 0) return filter
  if (operator !== RAW) return operator === 'in' ? list : filter
  const pairs = decodePairs(list.join('&'))
  const repeatsId = pairs.every(({ key, value }) => value !== undefined && [id, `${id}[]`].includes(key))
  return repeatsId ? pairs.map(({ value }) => value).filter(Boolean) : filter
}

/** `sort=-price`, `sort=price:desc`, `sort=price desc` and `sort[price]=desc` give `[{ id: 'price', desc: true }]`. */
function toSorting({ key, value = '' }: DecodedPair): TableState['sorting'] {
  const field = CONTROL_KEY.exec(key)?.[2]
  const terms = (field ? [`${field}:${value}`] : value.split(',')).map((term) => term.trim())
  return terms.flatMap((term) => {
    const id = term.replace(/^[+-]|(: ?| )(asc|desc)$/gi, '').trim()
    return id ? { id, desc: /^-|[: ]desc$/i.test(term) } : []
  })
}

/** Whether a value is a list of scalars, and not of groups such as those of `or`. */
function isList(value: unknown): value is unknown[] {
  return Array.isArray(value) && value.every(isScalar)
}

function isBlank(value: unknown): boolean {
  return value === undefined || value === '' || (Array.isArray(value) && value.length === 0)
}
