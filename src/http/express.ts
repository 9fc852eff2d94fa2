import type { Request, Response } from 'express'
import { type BoundQuery, PARSED_REQUEST } from '../ast/bound-request.js'
import type { FilterRequest } from '../ast/filter-request.js'
import type { ModelType } from '../ast/model-type.js'
import type { RequestOptions } from '../dsl/filter-model.js'
import { getPlan, type Model } from '../dsl/model.js'

type OutputOf<M> = M extends Model<infer Output> ? Output : M extends ModelType ? FilterRequest<M> : never

/** Lets the middleware stand wherever a `RequestHandler` can. Express infers from the last signature. */
type Untyped = (req: object, res: object, next: () => void) => void

/** Names only the parts of `req` and `res` that it types, so that Express still infers the route's `params`. */
type Typed<M> = (
  req: { query: Request['query'] & BoundQuery<M> },
  res: Pick<Response, 'setHeader' | 'statusCode'> & {
    locals: { query: OutputOf<M> } & Response['locals']
    end(body: string): unknown
  },
  next: () => void,
) => void

/** What `bind` returns. */
export type Middleware<M> = Untyped & Typed<M>

/**
 * Express middleware that parses the URL with a model. Bad input gets a 400 problem document.
 * Otherwise every back end takes `req` itself, and `res.locals.query` is what `parse` returned.
 *
 * @example
 * app.get('/api/books', bind(books), async (req, res) => {
 *   res.json(await applyFilters(db.selectFrom('books'), req).selectAll().execute())
 * })
 */
export function bind<M extends Model<unknown>>(model: M): Middleware<M>
/**
 * The same, with the context of the model's rules and the time zone of each request.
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
  if (isFilter && plan.rules?.needContext && plan.context === undefined && !toOptions)
    throw new TypeError("The model's rules need a context. Use bind(model, (req, res) => ({ context })).")
  const filterModel = model as M & { with(options: object): M }
  const middleware: Typed<M> = (req, res, next) => {
    const own =
      typeof toOptions === 'function'
        ? filterModel.with(toOptions(req as Request, res as object as Response))
        : model
    const result = own.safeParse(req)
    if (!result.success) {
      res.statusCode = result.error.status
      res.setHeader('Content-Type', 'application/problem+json')
      res.end(JSON.stringify(result.error.toProblem()))
      return
    }
    // A query model must not replace the filter model that a router has bound.
    if (isFilter) Object.assign(req, { [PARSED_REQUEST]: result.data })
    res.locals.query = result.data as OutputOf<M>
    next()
  }
  return middleware as Middleware<M>
}
