import type { ScalarType } from '../../ast/field-node.js'
import type { ModelType } from '../../ast/model-type.js'
import type { AnyPage, CursorPage, Page, UncountedPage } from '../../ast/page.js'
import { readCursorKey } from '../../cursor/format.js'
import { getFilterPlan } from '../../dsl/model.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { getKeyCursorField } from '../../model/paging-options.js'
import { ParseContext } from '../../parse/input/parse-context.js'
import { readValue } from '../../parse/input/read-value.js'
import { type Input, isObject } from '../../parse/input/source.js'
import { MAX_INT32 } from '../../scalars/int.js'
import { LinkBuilder } from './link-builder.js'

/** Each link starts with `?`. It is `null` if there is no such page, or if it is unknown. */
type PageLinks = {
  self: string
  first: string
  prev: string | null
  next: string | null
  last: string | null
}

/** By default, nginx answers 502 if a response's headers pass 4 KB. This leaves 1 KB for the other headers. */
const MAX_LINK_LENGTH = 3072

/**
 * Returns relative links to a page and its neighbours. They keep the client's other parameters and its style
 * of paging.
 *
 * @param model A filter model. It does not need its context.
 * @param input What was passed to `parse`, such as the HTTP request.
 * @param page The result of `paginate` or `list`.
 *
 * @example
 * const page = { data: [], total: 42, page: 2, pageSize: 20, pageCount: 3 }
 * toPageLinks(books, '/books?sort=title&page=2', page).next // ?sort=title&page=3
 */
export function toPageLinks(model: ModelType, input: Input, page: AnyPage<unknown>): PageLinks {
  const plan = getFilterPlan(model)
  // Read as an object of parameters, a parsed request would put the model's rules into the links.
  if (isParsedRequest(input))
    throw new TypeError('Expected the input of `parse`, such as the HTTP request, but got its result.')
  assertPageOfModel(plan, page)
  const builder = new LinkBuilder(plan, input)
  return 'nextCursor' in page ? toCursorLinks(plan, builder, page) : toNumberedLinks(plan, builder, page)
}

/**
 * Returns the `Link` header of a page, and `X-Total-Count` if its total is exact. It takes the same arguments
 * as `toPageLinks`. `first` and `last` are left out of a header that would pass 3 KB.
 *
 * @example
 * const page = { data: [], total: 42, page: 1, pageSize: 20, pageCount: 3 }
 * Response.json(page.data, { headers: toPageHeaders(books, request, page) })
 */
export function toPageHeaders(
  model: ModelType,
  input: Input,
  page: AnyPage<unknown>,
): { link: string; 'x-total-count'?: string } {
  const links = toPageLinks(model, input, page)
  const full = toLinkHeader(links, ['next', 'prev', 'first', 'last'])
  const link = full.length <= MAX_LINK_LENGTH ? full : toLinkHeader(links, ['next', 'prev'])
  const total = getExactTotal(page)
  return total === undefined ? { link } : { link, 'x-total-count': String(total) }
}

function toLinkHeader(links: PageLinks, relations: readonly (keyof PageLinks)[]): string {
  return relations
    .filter((relation) => links[relation] !== null)
    .map((relation) => `<${links[relation]}>; rel="${relation}"`)
    .join(', ')
}

/** Recognizes the result of any model. Its metadata holds `undefined`, which no query string or JSON can. */
function isParsedRequest(input: Input): boolean {
  return isObject(input) && isObject(input['~schema']) && Object.values(input['~schema']).includes(undefined)
}

function assertPageOfModel({ model }: FilterPlan, page: unknown): void {
  const property = ({ cursor: 'nextCursor', uncounted: 'hasMore', counted: 'total' } as const)[
    model.paging ?? 'counted'
  ]
  if (!isObject(page) || page[property] === undefined)
    throw new TypeError(
      `Expected a page from \`paginate\` or \`list\`, with "${property}". Is an \`await\` missing?`,
    )
}

function getExactTotal(page: object): number | undefined {
  const { total, totalIsExact } = page as { total?: number; totalIsExact?: boolean }
  return totalIsExact === false ? undefined : total
}

/** Works from the request's offset, because `offset=1&limit=2` has no page number. */
function toNumberedLinks(
  { model }: FilterPlan,
  builder: LinkBuilder,
  page: Page<unknown> | UncountedPage<unknown>,
): PageLinks {
  const { offset } = builder.window
  // A finite stand-in for an unlimited page size keeps the arithmetic below free of NaN.
  const limit = Math.min(builder.window.limit, Number.MAX_SAFE_INTEGER)
  const usesOffset = builder.has('offset') || (builder.has('limit') && !builder.has('page'))
  const linkTo = (start: number) =>
    usesOffset
      ? builder.withPosition('offset', start)
      : builder.withPosition('page', start / limit + model.firstPage)

  const total = getExactTotal(page)
  // The last page is the one that following `next` ends on. `parse` rejects an offset above MAX_INT32.
  const last =
    total === undefined ? Infinity : Math.max(0, offset + Math.floor((total - 1 - offset) / limit) * limit)
  const hasMore = 'hasMore' in page ? page.hasMore : offset < last
  return {
    self: builder.self,
    first: linkTo(0),
    prev: offset > 0 ? linkTo(Math.min(Math.max(0, offset - limit), last)) : null,
    next: hasMore && offset + limit <= MAX_INT32 ? linkTo(offset + limit) : null,
    last: last <= MAX_INT32 ? linkTo(last) : null,
  }
}

function toCursorLinks(plan: FilterPlan, builder: LinkBuilder, page: CursorPage<unknown>): PageLinks {
  const usesKeys = builder.has('after') || builder.has('before')
  function linkTo(cursor: string | null, keyControl: 'after' | 'before'): string | null {
    if (cursor === null) return null
    const canUseKey = usesKeys && plan.controls.some(({ control }) => control === keyControl)
    const key = canUseKey ? toKeyText(plan, cursor) : undefined
    return key === undefined ? builder.withPosition('cursor', cursor) : builder.withPosition(keyControl, key)
  }
  return {
    self: builder.self,
    first: builder.withoutPosition(),
    prev: linkTo(page.previousCursor, 'before'),
    next: linkTo(page.nextCursor, 'after'),
    last: null,
  }
}

/** The types whose values every adapter writes in a cursor as a client would write them in a URL. */
const PLAIN_KEY_TYPES: readonly ScalarType[] = ['int', 'bigint', 'uuid', 'string']

/**
 * Returns the key that stands for a cursor, if a client could send it. It is read from the cursor, because the
 * page's rows may not include it.
 */
function toKeyText({ fieldTable, model, settings }: FilterPlan, cursor: string): string | undefined {
  const { type } = getKeyCursorField(fieldTable, model)
  const text = readCursorKey(cursor)
  if (text === undefined || text.trim() === '' || !PLAIN_KEY_TYPES.includes(type.name)) return undefined
  return readValue(type, text, '', new ParseContext(settings))?.toString()
}
