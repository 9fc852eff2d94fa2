// Compiles a request to fragments that the caller puts in a query of their own.

import type { ResolvedRequest } from '../ast/resolved-request.js'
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
  const condition = compileWhere(where, context)
  assertParameterLimit(context, () => countParameters(condition))
  return context.sql.parens(condition)
}

/** Compiles the request's order, and checks that it fits in one statement with the request's conditions. */
export function compileOrderFragments<Sql>(
  request: ResolvedRequest,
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
