import type { FilterPlan } from '../../model/filter-plan.js'
import { intType, MAX_INT32 } from '../../scalars/int.js'
import type { ValueType } from '../../scalars/value-type.js'
import type { ParseContext } from '../input/parse-context.js'

/** A number from the client, with the key that it came from. */
export interface NumberParam {
  readonly value: number
  readonly param: string
}

export interface PagingParams {
  /** Counted from 1, whatever the model's `firstPage`. */
  page?: NumberParam | undefined
  offset?: NumberParam | undefined
  size?: NumberParam | undefined
}

/** The rows to return, as SQL's OFFSET and LIMIT. */
export interface RowWindow {
  readonly offset: number
  readonly limit: number
}

export const PAGING_TYPES = {
  page: intType({ min: 1 }),
  offset: intType({ min: 0 }),
}

const ZERO_BASED_PAGE = intType({ min: 0 })

/** The type of `page` in a URL. Grids number their pages in their own ways, and do not use it. */
export function getUrlPageType({ model }: FilterPlan): ValueType<number> {
  return model.firstPage === 0 ? ZERO_BASED_PAGE : PAGING_TYPES.page
}

const ANY_SIZE = intType({ min: 1, max: Number.MAX_SAFE_INTEGER })

/** A size above the model's maximum is still read, so that `toRowWindow` can report it as `limit_exceeded`. */
export function getPagingType(plan: FilterPlan, name: keyof PagingParams): ValueType<number> {
  if (name !== 'size') return PAGING_TYPES[name]
  return {
    ...ANY_SIZE,
    expected: (text, calendar) => intType({ min: 1, max: getMaxSize(plan) }).expected(text, calendar),
  }
}

function getMaxSize({ pageSize }: FilterPlan): number {
  return Math.min(pageSize.max, MAX_INT32)
}

/**
 * Converts the paging parameters to an offset and a limit, and reports any that conflict or are too
 * large.
 */
export function toRowWindow(
  plan: FilterPlan,
  { page, offset, size }: PagingParams,
  context: ParseContext,
): RowWindow {
  const limit = size?.value ?? plan.pageSize.default
  const max = getMaxSize(plan)
  if (size && limit > max) {
    context.report('limit_exceeded', size.param, `Expected at most ${max} rows per page.`)
    return { offset: 0, limit }
  }
  // A form that is generated from OpenAPI sends the default `page=1` along with `offset`. Then `offset`
  // wins.
  if (!page || page.value === 1) return { offset: offset?.value ?? 0, limit }

  const skipped = (page.value - 1) * limit
  if (skipped > MAX_INT32) {
    context.report('limit_exceeded', page.param, `Expected a page that starts within ${MAX_INT32} rows.`)
  } else if (offset && offset.value !== skipped) {
    context.report('malformed', offset.param, `Expected "${page.param}" or "${offset.param}", but got both.`)
  }
  return { offset: skipped, limit }
}
