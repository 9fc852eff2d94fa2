// Compiles a request to fragments that the caller puts in a query of their own.

import type { FilterRequest } from '../ast/filter-request.js'
import type { CoreTree } from '../lower/core-node.js'
import { lower } from '../lower/lower.js'
import type { CompileContext } from './context.js'
import { compileOrder } from './order-by.js'
import { assertParameterLimit, compileWhere } from './where.js'

type CountParameters<Sql> = (sql: Sql) => number

/** Returns the condition in parentheses, so that the caller can combine it with `and`, `or` and `not`. */
export function compileWhereFragment<Sql>(
  where: CoreTree,
  context: CompileContext<Sql>,
  countParameters: CountParameters<Sql>,
): Sql {
  return context.sql.parens(compileWhere(where, context, { countParameters }))
}

/** Compiles the request's order, and checks that it fits in one statement with the request's conditions. */
export function compileOrderFragments<Sql>(
  request: FilterRequest,
  context: CompileContext<Sql>,
  countParameters: CountParameters<Sql>,
): Sql[] {
  const order = compileOrder(request, context)
  if (context.size.isLarge)
    assertParameterLimit(context, () =>
      [...order, compileWhereFragment(lower(request), context, countParameters)].reduce(
        (sum, fragment) => sum + countParameters(fragment),
        0,
      ),
    )
  return order
}
