import type { Request, Response } from 'express'
import type { FilterRequest } from '../ast/filter-request.js'
import type { ModelType } from '../ast/model-type.js'
import { PARSED_REQUEST, type QueryWithModel } from '../ast/request-source.js'
import type { RequestOptions } from '../dsl/filter-model.js'
import { getPlan, type Model } from '../dsl/model.js'
import { isContextMissing } from '../parse/filter/request-options.js'

type ModelOutput<M> = M extends Model<infer Output> ? Output : M extends ModelType ? FilterRequest<M> : never

/**
 * Makes the middleware assignable to any `RequestHandler`. Express infers types from the last signature
 * only.
 */
type UntypedHandler = (req: object, res: object, next: () => void) => void

/**
 * Declares only the properties of `req` and `res` that it needs, so that Express still infers the route's
 * `params`.
 */
type TypedHandler<M> = (
  req: { query: Request['query'] & QueryWithModel<M> },
  res: Pick<Response, 'setHeader' | 'statusCode'> & {
    locals: { query: ModelOutput<M> } & Response['locals']
    end(body: string): unknown
  },
  next: () => void,
) => void

/** The Express middleware that `bind` returns. */
export type Middleware<M> = UntypedHandler & TypedHandler<M>

/**
 * Creates Express middleware that parses the URL with a model. Invalid input gets a 400 response with a
 * problem document. Otherwise `res.locals.query` is the result of `parse`, and you can pass `req` itself
 * to any adapter.
 *
 * @example
 * app.get('/api/books', bind(books), async (req, res) => {
 *   res.json(await applyFilters(db.selectFrom('books'), req).selectAll().execute())
 * })
 */
export function bind<M extends Model<unknown>>(model: M): Middleware<M>
/**
 * Creates Express middleware that parses the URL with a model, using options that depend on the request.
 *
 * @param toOptions Returns the options for `model.with()`: the context for the rules, and the time zone.
 *
 * @example
 * app.get('/api/books', bind(books, (req) => ({ timeZone: req.get('time-zone') })))
 */
export function bind<M extends ModelType>(
  model: M,
  toOptions: (req: Request, res: Response) => NoInfer<RequestOptions<M>>,
): Middleware<M>
export function bind<M extends Model<unknown>>(
  model: M,
  toOptions?: (req: Request, res: Response) => object,
): Middleware<M> {
  const plan = getPlan(model)
  const isFilter = plan.kind === 'filter'
  if (isFilter && isContextMissing(plan) && !toOptions)
    throw new TypeError("The model's rules need a context. Use bind(model, (req, res) => ({ context })).")
  const filterModel = model as M & { with(options: object): M }
  const middleware: TypedHandler<M> = (req, res, next) => {
    const requestModel =
      typeof toOptions === 'function'
        ? filterModel.with(toOptions(req as Request, res as object as Response))
        : model
    const result = requestModel.safeParse(req)
    if (!result.success) {
      res.statusCode = result.error.status
      res.setHeader('Content-Type', 'application/problem+json')
      res.end(JSON.stringify(result.error.toProblem()))
      return
    }
    // Only a filter model is stored on `req`, so a query model on a route does not replace a router's
    // filter model.
    if (isFilter) Object.assign(req, { [PARSED_REQUEST]: result.data })
    res.locals.query = result.data as ModelOutput<M>
    next()
  }
  return middleware as Middleware<M>
}
