import type { Reading } from '../reading.js'
import { intType, MAX_INT32 } from '../values/numbers.js'
import type { ValueType } from '../values/value-type.js'
import type { FilterPlan } from './filter-plan.js'

/** A number that the client sent. */
export interface Counted {
  readonly value: number
  readonly param: string
}

export interface Paging {
  page?: Counted | undefined
  offset?: Counted | undefined
  size?: Counted | undefined
}

export interface Window {
  readonly offset: number
  readonly limit: number
}

export const PAGING_TYPES = {
  page: intType({ min: 1 }),
  offset: intType({ min: 0 }),
}

const ANY_SIZE = intType({ min: 1, max: Number.MAX_SAFE_INTEGER })

/** A size above the model's maximum is still read, so that `toWindow` can report it as `limit_exceeded`. */
export function getPagingType(plan: FilterPlan, part: keyof Paging): ValueType<number> {
  if (part !== 'size') return PAGING_TYPES[part]
  return {
    ...ANY_SIZE,
    expected: (text, calendar) => intType({ min: 1, max: getMaxSize(plan) }).expected(text, calendar),
  }
}

function getMaxSize({ pageSize }: FilterPlan): number {
  return Math.min(pageSize.max, MAX_INT32)
}

export function toWindow(plan: FilterPlan, { page, offset, size }: Paging, reading: Reading): Window {
  const limit = size?.value ?? plan.pageSize.default
  const max = getMaxSize(plan)
  if (size && limit > max) {
    reading.report('limit_exceeded', size.param, `Expected at most ${max} rows a page.`)
    return { offset: 0, limit }
  }
  // A form that is made from OpenAPI sends the default of `page` beside an `offset`.
  if (!page || page.value === 1) return { offset: offset?.value ?? 0, limit }

  const skipped = (page.value - 1) * limit
  if (skipped > MAX_INT32) {
    reading.report('limit_exceeded', page.param, `Expected a page that starts within ${MAX_INT32} rows.`)
  } else if (offset && offset.value !== skipped) {
    reading.report('malformed', offset.param, `Expected "${page.param}" or "${offset.param}", but got both.`)
  }
  return { offset: skipped, limit }
}
