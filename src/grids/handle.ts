import { FilterError } from '../ast/filter-error.js'
import type { FilterRequest } from '../ast/filter-request.js'
import type { ModelType } from '../ast/model-type.js'
import { getPlan } from '../dsl/model.js'
import { readBody } from '../http/body.js'
import { toHttpRequest } from '../http/framework-request.js'
import type { FilterPlan } from '../model/filter-plan.js'
import { toRequest } from '../parse/filter/to-request.js'
import { detectInput } from '../parse/input/detect-input.js'
import { getModelNames, type ModelNames } from '../parse/input/names.js'
import { collectEntries, toEntries } from '../parse/input/pairs.js'
import { ParseContext } from '../parse/input/parse-context.js'
import { type Input, normalizeInput, type ParamEntry } from '../parse/input/source.js'
import { type Protocol, type Reply, type Rows, readGrid } from './protocol.js'

/** What `dataTables` and the other grids' functions return. */
export interface Grid<Model extends ModelType> {
  /**
   * Reads the grid's parameters from any input that a model takes.
   *
   * @throws {FilterError} with every problem that the input has.
   */
  readonly parse: (input: Input) => FilterRequest<Model>
  /**
   * Reads a GET or a POST, has `load` fetch the page, and gives the reply that the grid expects. Bad
   * input becomes the grid's own form of an error. Any other error that `load` throws is thrown on.
   */
  readonly handle: (
    request: Input,
    load: (req: FilterRequest<Model>) => Rows | PromiseLike<Rows>,
  ) => Promise<{ readonly status: 200 | 400; readonly body: object }>
}

export function createGrid<Model extends ModelType>(
  model: Model,
  toProtocol: (plan: FilterPlan) => Protocol,
): Grid<Model> {
  const plan = getPlan(model)
  if (plan.kind !== 'filter') throw new TypeError('Expected a model made by defineFilter().')
  if (plan.meta.paging === 'cursor')
    throw new TypeError('A grid asks for numbered pages, so its model cannot page by cursor.')
  const protocol = toProtocol(plan)
  const names = getModelNames(plan, protocol.keys)
  return {
    parse: (input) => parse(protocol, plan, detectInput(input, names).input) as FilterRequest<Model>,
    handle: (input, load) => handle(protocol, plan, names, input, load as Load),
  }
}

type Load = (req: FilterRequest) => Rows | PromiseLike<Rows>

function parse(protocol: Protocol, plan: FilterPlan, input: Input): FilterRequest {
  const context = new ParseContext(plan.settings)
  const { request, allRows } = readGrid(protocol, plan, toEntries(normalizeInput(input), context), context)
  if (allRows !== undefined && request.limit < Infinity) throw tooManyRows(allRows, request.limit)
  return request
}

async function handle(
  protocol: Protocol,
  plan: FilterPlan,
  names: ModelNames,
  given: Input,
  load: Load,
): Promise<Reply> {
  const found = detectInput(given, names)
  const entries: ParamEntry[] = []
  try {
    const context = new ParseContext(plan.settings)
    collectEntries(normalizeInput(found.input), context, entries)
    if (found.carrier)
      collectEntries(await readBody(toHttpRequest(found.carrier, context), context), context, entries)
    const { request, allRows, answer } = readGrid(protocol, plan, entries, context)

    const rows = await loadRows(load, request)
    if (allRows !== undefined && rows.total > request.offset + request.limit)
      throw tooManyRows(allRows, request.limit)
    const unfiltered = () =>
      toRequest(
        plan,
        { nodes: [], words: [], sort: [], window: { offset: 0, limit: 1 }, params: request.params as object },
        context,
      )
    const countAll = async () => (await loadRows(load, unfiltered())).total
    return { status: 200, body: await answer(rows, request, countAll) }
  } catch (error) {
    if (error instanceof FilterError) return protocol.refuse(error, entries)
    throw error
  }
}

async function loadRows(load: Load, request: FilterRequest): Promise<Rows> {
  const rows = await load(request)
  if (Array.isArray(rows?.data) && typeof rows.total === 'number') return rows
  throw new TypeError('Expected the callback to return { data, total }, as paginate() does.')
}

function tooManyRows(param: string, max: number): FilterError {
  const message = `Expected a page of at most ${max} rows, but all rows were asked for.`
  return new FilterError([{ code: 'limit_exceeded', param, message }])
}
