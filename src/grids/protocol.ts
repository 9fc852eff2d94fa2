import type { FilterError } from '../ast/filter-error.js'
import type { FilterRequest } from '../ast/filter-request.js'
import type { Page } from '../ast/page.js'
import type { FilterPlan } from '../model/filter-plan.js'
import { bindParams } from '../parse/bind/bind.js'
import { ParamNode } from '../parse/bind/param-node.js'
import { assertRequestOptions } from '../parse/filter/check-request.js'
import { toRowWindow } from '../parse/filter/paging.js'
import { toRequest } from '../parse/filter/to-request.js'
import type { ParseContext } from '../parse/input/parse-context.js'
import type { ParamEntry } from '../parse/input/source.js'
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
  read(sent: ParamNode, grid: GridReader): Answer
  /** `entries` holds as much of the request as could be read. */
  refuse(error: FilterError, entries: readonly ParamEntry[]): Reply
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
  entries: readonly ParamEntry[],
  context: ParseContext,
): GridRequest {
  assertRequestOptions(plan)
  const grid = new GridReader(plan, context)
  const own = entries.filter(([key]) => protocol.keys.test(key))
  const answer = protocol.read(ParamNode.of(own, context), grid)
  const { allRows, paging } = grid
  const window =
    allRows === undefined
      ? toRowWindow(plan, paging, context)
      : { offset: paging.offset?.value ?? 0, limit: plan.pageSize.max }
  const params = bindParams(plan.params, entries, context)
  context.throwIssues()
  const { nodes, words, sort } = grid
  return { request: toRequest(plan, { nodes, words, sort, window, params }, context), allRows, answer }
}

/** For a grid whose reply has no place for an error. */
export function refuseWithProblem(error: FilterError): Reply {
  return { status: 400, body: error.toProblem() }
}
