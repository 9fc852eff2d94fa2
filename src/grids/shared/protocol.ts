import type { FilterError } from '../../ast/filter-error.js'
import type { FilterRequest } from '../../ast/filter-request.js'
import type { Page } from '../../ast/page.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import type { FieldPath } from '../../model/model-field.js'
import { bindParams } from '../../parse/bind/bind.js'
import { ParamNode } from '../../parse/bind/param-node.js'
import { toRowWindow } from '../../parse/filter/paging.js'
import { assertRequestOptions } from '../../parse/filter/request-options.js'
import { toRequest } from '../../parse/filter/to-request.js'
import type { ParseContext } from '../../parse/input/parse-context.js'
import type { ParamEntry } from '../../parse/input/source.js'
import { GridReader } from './grid-reader.js'
import { reportGroups } from './no-groups.js'

export type GridRows = Pick<Page<unknown>, 'data' | 'total'>

export interface GridResponse {
  readonly status: 200 | 400
  readonly body: object
}

/** Describes one grid library: how to read its requests and how to write its responses. */
export interface GridProtocol {
  /** Matches the parameter names that the grid sends. Other parameters are not passed to `read`. */
  readonly keys: RegExp
  /** Reads the request into `reader`, and returns the function that builds the response body. */
  read(input: ParamNode, reader: GridReader): ResponseBuilder
  /** Builds the response to a rejected request. `entries` has the parameters that could be read. */
  reject(error: FilterError, entries: readonly ParamEntry[]): GridResponse
}

/** Builds the response body. `countAll` counts the rows without the client's filters. */
export type ResponseBuilder = (
  rows: GridRows,
  request: FilterRequest,
  countAll: () => Promise<number>,
) => object | Promise<object>

export interface GridRequest {
  /** If the client requested all rows, its limit is the model's maximum page size. */
  readonly request: FilterRequest
  /** The name of the parameter that requested all rows, if there is one. */
  readonly allRowsParam: string | undefined
  readonly buildResponse: ResponseBuilder
}

/** Turns a grid's parameters into a parsed request. Throws a `FilterError` with every issue found. */
export function readGridRequest(
  protocol: GridProtocol,
  plan: FilterPlan,
  entries: readonly ParamEntry[],
  context: ParseContext,
): GridRequest {
  assertRequestOptions(plan)
  const reader = new GridReader(plan, context)
  const gridEntries = entries.filter(([key]) => protocol.keys.test(key))
  const buildResponse = protocol.read(ParamNode.fromEntries(gridEntries, context), reader)
  if (!plan.allowsGroups) reportGroups(reader)
  const { allRowsParam, paging } = reader
  const window =
    allRowsParam === undefined
      ? toRowWindow(plan, paging, context)
      : { offset: paging.offset?.value ?? 0, limit: plan.pageSize.max }
  const params = bindParams(plan.params, entries, context)
  context.throwIssues()
  const { nodes, searchNodes, sort } = reader
  return {
    request: toRequest(plan, { nodes, searchNodes, sort, window, params }, context),
    allRowsParam,
    buildResponse,
  }
}

/** Responds with a 400 and problem details, for grids that have no error format. */
export function rejectWithProblem(error: FilterError): GridResponse {
  return { status: 400, body: error.toProblem() }
}

/** Finds a field that one of a grid's options lists by its URL name. Throws if the model has no such field. */
export function getOptionField(plan: FilterPlan, urlName: string, option: string): FieldPath {
  const path = plan.paths.get(urlName.toLowerCase())
  if (!path) throw new TypeError(`"${urlName}" in "${option}" is not the URL name of a field.`)
  return path
}
