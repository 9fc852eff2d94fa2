import type { FilterRequest } from '../../ast/filter-request.js'
import { lower } from '../../lower/lower.js'
import { type ClientInput, splitClientConditions } from '../rejections.js'
import type { Runner } from './runner.js'
import { toCondition } from './where.js'

/** `expressions` returns the SQL of the client's sort or facets. */
export function toClientInput<S>(
  runner: Runner<S>,
  request: FilterRequest,
  expressions: () => S[],
): ClientInput {
  const conditionOf = (part: FilterRequest) => toCondition(lower(part), runner.scope)
  return {
    boundValues: (part) => runner.compile(conditionOf(part)).values,
    breaksGrouping(column) {
      const { merging } = runner
      if (column === undefined)
        return splitClientConditions(request).some((part) => merging?.isAggregate(conditionOf(part)))
      if (merging?.selects(column)) return false
      return expressions().some((sql) =>
        runner
          .compile(sql)
          .text.split(/[\s"().,]+/)
          .includes(column),
      )
    },
  }
}
