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

/** Matches the keys that are not column filters. It captures the control, and the field of `sort[price]`. */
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
  const getControl = (name: string) =>
    pairs.filter(({ key, value }) => value && CONTROL_KEY.exec(key)?.[1]?.toLowerCase() === name)
  const getCount = (name: string) => {
    const count = Number(getControl(name)[0]?.value)
    return Number.isSafeInteger(count) && count > 0 ? count : undefined
  }
  const pageSize = getCount('limit') ?? getCount('pagesize') ?? DEFAULT_PAGE_SIZE
  const pageIndex = (getCount('page') ?? 1) - 1 || Math.floor((getCount('offset') ?? 0) / pageSize)
  const filters = nestPairs(pairs.filter(({ key }) => !CONTROL_KEY.test(key)))
  return {
    columnFilters: Object.entries(filters)
      .filter(([id]) => id !== RAW)
      .map(([id, filter]) => ({ id, value: toFilterValue(id, filter) }))
      .filter(({ value }) => !isBlank(value)),
    globalFilter: getControl('q')
      .map(({ value }) => value)
      .join(' '),
    sorting: getControl('sort').flatMap(toSorting),
    pagination: { pageIndex, pageSize },
  }
}

/** Both `status[in]=a,b` and `status=a&status=b` give an array. `status[in]=` must go on selecting no rows. */
function toFilterValue(id: string, filter: unknown): unknown {
  const [[name, list] = [], ...others] = Object.entries(filter as object)
  if (others.length > 0 || !isList(list) || list.length === 0) return filter
  if (name !== RAW) return name === 'in' ? list : filter
  const pairs = decodePairs(list.join('&'))
  const isRepeated = pairs.every(({ key, value }) => value !== undefined && [id, `${id}[]`].includes(key))
  return isRepeated ? pairs.map(({ value }) => value).filter(Boolean) : filter
}

/** Reads `sort=-price,title`, `sort=price:desc`, `sort=price desc` or `sort[price]=desc`. */
function toSorting({ key, value = '' }: DecodedPair): TableState['sorting'] {
  const field = CONTROL_KEY.exec(key)?.[2]
  return (field ? [`${field}:${value}`] : value.split(',')).flatMap((item) => {
    const term = item.trim()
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
