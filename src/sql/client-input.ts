import type { FilterRequest } from '../ast/filter-request.js'
import { type ClientInput, splitClientConditions } from '../execute/driver-errors.js'
import { lower } from '../lower/lower.js'
import type { QueryExecutor } from './executor.js'
import { compileCondition } from './where.js'

/**
 * Describes the SQL that came from the client, so that a database error can be traced to it.
 * `getExpressions` returns the SQL of the client's sort or facets.
 */
export function createClientInput<Sql>(
  executor: QueryExecutor<Sql>,
  request: FilterRequest,
  getExpressions: () => Sql[],
): ClientInput {
  const compileRequest = (subrequest: FilterRequest) => compileCondition(lower(subrequest), executor.context)
  return {
    getBoundValues: (subrequest) => executor.compile(compileRequest(subrequest)).values,
    breaksGrouping(column) {
      const { grouping } = executor
      if (column === undefined)
        return splitClientConditions(request).some((subrequest) =>
          grouping?.isAggregate(compileRequest(subrequest)),
        )
      if (grouping?.selects(column)) return false
      return getExpressions().some((sql) =>
        executor
          .compile(sql)
          .text.split(/[\s"().,]+/)
          .includes(column),
      )
    },
  }
}
