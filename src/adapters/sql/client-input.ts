import type { FilterRequest } from '../../ast/filter-request.js'
import { lower } from '../../lower/lower.js'
import { type ClientInput, splitClientConditions } from '../shared/driver-errors.js'
import type { QueryExecutor } from './executor.js'
import { compileCondition } from './where.js'

/** `expressions` returns the SQL of the client's sort or facets. */
export function toClientInput<S>(
  executor: QueryExecutor<S>,
  request: FilterRequest,
  expressions: () => S[],
): ClientInput {
  const conditionOf = (part: FilterRequest) => compileCondition(lower(part), executor.scope)
  return {
    boundValues: (part) => executor.compile(conditionOf(part)).values,
    breaksGrouping(column) {
      const { grouping } = executor
      if (column === undefined)
        return splitClientConditions(request).some((part) => grouping?.isAggregate(conditionOf(part)))
      if (grouping?.selects(column)) return false
      return expressions().some((sql) =>
        executor
          .compile(sql)
          .text.split(/[\s"().,]+/)
          .includes(column),
      )
    },
  }
}
