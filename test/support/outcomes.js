import { applyFilters } from 'lhs-brackets/memory'
import { fixture, toObjects } from './tables.js'

export const rows = toObjects(fixture)
export const ALL = rows.map((row) => row.id)

export const allBut = (...ids) => ALL.filter((id) => !ids.includes(id))

/** The ids of the fixture's books that a parsed request selects. */
export const idsOf = (req) => applyFilters(rows, req).map((row) => row.id)

/** Each problem as `code param`. */
export const problemsOf = (model, input) =>
  model.safeParse(input).error?.issues.map(({ code, param }) => `${code} ${param}`.trim()) ?? []

export const messageOf = (model, input) => model.safeParse(input).error?.issues[0].message

export const times = (count, write, separator = '&') =>
  Array.from({ length: count }, (_, i) => write(i)).join(separator)
