import type { Request, Response } from 'express'
import { BOUND, type BoundQuery } from '../ast/bound-request.js'
import { type Model, planOf } from '../dsl/model.js'

type OutputOf<M> = M extends Model<infer Output> ? Output : never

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
export function bind<M extends Model<unknown>>(model: M): Middleware<M> {
  const isFilter = planOf(model).kind === 'filter'
  const middleware: Typed<M> = (req, res, next) => {
    const result = model.safeParse(req)
    if (!result.success) {
      res.statusCode = result.error.status
      res.setHeader('Content-Type', 'application/problem+json')
      res.end(JSON.stringify(result.error.toProblem()))
      return
    }
    // A query model must not replace the filter model that a router has bound.
    if (isFilter) Object.assign(req, { [BOUND]: result.data })
    res.locals.query = result.data as OutputOf<M>
    next()
  }
  return middleware as Middleware<M>
}
