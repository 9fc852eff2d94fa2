import { createRanker, createReducer } from '../../execute/values/reduce.js'
import type { LoweredAggregate } from '../../lower/core-node.js'
import { createColumnReader } from './json.js'
import { isNull, type MemoryRow, type RowPredicate, withColumnFallback } from './row.js'

/**
 * Returns a function that computes an aggregate over those of a row's related rows that are in scope. A row
 * that lacks the relation can have the aggregate as a property instead, as the rows of `list` do.
 */
export function createAggregateReader(
  key: string,
  aggregate: LoweredAggregate,
  isInScope: RowPredicate,
): (row: MemoryRow) => unknown {
  const { relationKey, scope, argument, ranked } = aggregate
  const read = argument && withColumnFallback(argument, createColumnReader)
  const reduce = createReducer(aggregate)
  const toRank = argument && ranked && createRanker(ranked, argument)
  return (row) => {
    const all = row[relationKey] as readonly MemoryRow[] | null | undefined
    if (isNull(all) && !isNull(row[key])) return toRank ? toRank(row[key]) : row[key]
    const related = scope === true ? (all ?? []) : (all ?? []).filter(isInScope)
    return reduce(read ? related.map(read).filter((value) => !isNull(value)) : related)
  }
}
