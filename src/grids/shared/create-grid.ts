import { FilterError } from '../../ast/filter-error.js'
import type { FilterRequest } from '../../ast/filter-request.js'
import type { ModelType } from '../../ast/model-type.js'
import { getFilterPlan } from '../../dsl/model.js'
import { readBody } from '../../http/body.js'
import { toHttpRequest } from '../../http/framework-request.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { toRequest } from '../../parse/filter/to-request.js'
import { detectInput } from '../../parse/input/detect-input.js'
import { getModelNames } from '../../parse/input/names.js'
import { toEntries } from '../../parse/input/pairs.js'
import { ParseContext } from '../../parse/input/parse-context.js'
import { type Input, normalizeInput, type ParamEntry } from '../../parse/input/source.js'
import { type GridProtocol, type GridResponse, type GridRows, readGridRequest } from './protocol.js'

/** The server side of a data grid, as returned by `dataTables`, `agGrid` and the other grid functions. */
export interface Grid<Model extends ModelType> {
  /**
   * Parses the grid's parameters. It accepts the same inputs as a model's `parse`.
   *
   * @throws {FilterError} listing every problem in the input.
   */
  readonly parse: (input: Input) => FilterRequest<Model>
  /**
   * Reads a GET or POST request, calls `load` to fetch the page, and returns the status and body that the
   * grid expects. A `FilterError` becomes a response in the grid's error format. Any other error that
   * `load` throws is rethrown.
   */
  readonly handle: (
    request: Input,
    load: (req: FilterRequest<Model>) => GridRows | PromiseLike<GridRows>,
  ) => Promise<{ readonly status: 200 | 400; readonly body: object }>
}

/** Connects a model to one grid library's protocol. */
export function createGrid<Model extends ModelType>(
  model: Model,
  createProtocol: (plan: FilterPlan) => GridProtocol,
): Grid<Model> {
  const modelPlan = getFilterPlan(model)
  if (modelPlan.model.paging === 'cursor')
    throw new TypeError('A grid asks for numbered pages, so its model cannot page by cursor.')
  const plan = withoutCountCap(modelPlan)
  const protocol = createProtocol(plan)
  const names = getModelNames(plan, protocol.keys)

  function parse(input: Input): FilterRequest {
    const context = new ParseContext(plan.settings)
    const entries = toEntries(normalizeInput(detectInput(input, names).input), context)
    const { request, allRowsParam } = readGridRequest(protocol, plan, entries, context)
    // Without loading the rows, we cannot tell whether they all fit within the maximum page size.
    if (allRowsParam !== undefined && request.limit < Infinity)
      throw createTooManyRowsError(allRowsParam, request.limit)
    return request
  }

  async function handle(httpRequest: Input, load: RowLoader): Promise<GridResponse> {
    const detected = detectInput(httpRequest, names)
    const entries: ParamEntry[] = []
    try {
      const context = new ParseContext(plan.settings)
      toEntries(normalizeInput(detected.input), context, entries)
      if (detected.bodySource)
        toEntries(await readBody(toHttpRequest(detected.bodySource, context), context), context, entries)
      const { request, allRowsParam, buildResponse } = readGridRequest(protocol, plan, entries, context)

      const rows = await loadRows(load, request)
      if (allRowsParam !== undefined && rows.total > request.offset + request.limit)
        throw createTooManyRowsError(allRowsParam, request.limit)
      const params = request.params as object
      const unfiltered = { nodes: [], searchNodes: [], sort: [], window: { offset: 0, limit: 1 }, params }
      const countAll = async () => (await loadRows(load, toRequest(plan, unfiltered, context))).total
      return { status: 200, body: await buildResponse(rows, request, countAll) }
    } catch (error) {
      if (error instanceof FilterError) return protocol.reject(error, entries)
      throw error
    }
  }

  return { parse, handle } as Grid<Model>
}

/** A grid finds its last page from the total, so a capped total would hide the rows beyond the cap. */
function withoutCountCap(plan: FilterPlan): FilterPlan {
  return plan.model.maxTotal === undefined ? plan : { ...plan, model: { ...plan.model, maxTotal: Infinity } }
}

type RowLoader = (req: FilterRequest) => GridRows | PromiseLike<GridRows>

async function loadRows(load: RowLoader, request: FilterRequest): Promise<GridRows> {
  const rows: GridRows & { totalIsExact?: boolean } = await load(request)
  if (rows?.totalIsExact === false)
    throw new TypeError("A grid needs an exact total. Pass the callback's own argument to paginate().")
  if (Array.isArray(rows?.data) && typeof rows.total === 'number') return rows
  throw new TypeError('Expected the callback to return { data, total }, as paginate() does.')
}

function createTooManyRowsError(param: string, max: number): FilterError {
  const message = `Expected a page of at most ${max} rows, but all rows were asked for.`
  return new FilterError([{ code: 'limit_exceeded', param, message }])
}
