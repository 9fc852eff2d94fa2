import type { FilterError } from '../ast/filter-error.js'
import type { FilterRequest } from '../ast/filter-request.js'
import type { Page } from '../ast/page.js'
import { bindParams } from '../parse/bind/bind.js'
import { Sent } from '../parse/bind/sent.js'
import { checkRequestOptions } from '../parse/filter/check-request.js'
import type { FilterPlan } from '../parse/filter/filter-plan.js'
import { toWindow } from '../parse/filter/paging.js'
import { toRequest } from '../parse/filter/to-request.js'
import type { Entry } from '../parse/input/source.js'
import type { Reading } from '../parse/reading.js'
import { GridReader } from './grid-reader.js'

export type Rows = Pick<Page<unknown>, 'data' | 'total'>

export interface Reply {
  readonly status: 200 | 400
  readonly body: object
}

/** How one kind of grid asks, and how it wants to be answered. */
export interface Protocol {
  /** The keys that belong to the protocol. Any other is left alone. */
  readonly keys: RegExp
  /** Reads the request into `grid`, and gives the way to answer it. */
  read(sent: Sent, grid: GridReader): Answer
  /** `entries` holds as much of the request as could be read. */
  refuse(error: FilterError, entries: readonly Entry[]): Reply
}

/** `countAll` counts the rows that the request would have with no filter. */
export type Answer = (
  rows: Rows,
  request: FilterRequest,
  countAll: () => Promise<number>,
) => object | Promise<object>

export interface GridRequest {
  /** When all rows are asked for, its limit is the most that the model allows. */
  readonly request: FilterRequest
  readonly allRows: string | undefined
  readonly answer: Answer
}

export function readGrid(
  protocol: Protocol,
  plan: FilterPlan,
  entries: readonly Entry[],
  reading: Reading,
): GridRequest {
  checkRequestOptions(plan)
  const grid = new GridReader(plan, reading)
  const own = entries.filter(([key]) => protocol.keys.test(key))
  const answer = protocol.read(Sent.of(own, reading), grid)
  const { allRows, paging } = grid
  const window =
    allRows === undefined
      ? toWindow(plan, paging, reading)
      : { offset: paging.offset?.value ?? 0, limit: plan.pageSize.max }
  const params = bindParams(plan.params, entries, reading)
  reading.throwIssues()
  const { nodes, words, sort } = grid
  return { request: toRequest(plan, { nodes, words, sort, window, params }, reading), allRows, answer }
}

/** For a grid whose reply has no place for an error. */
export function refuseWithProblem(error: FilterError): Reply {
  return { status: 400, body: error.toProblem() }
}
