// Writes keyset ranges as conditions. Separate ranges help only where an index can serve them. So those that
// differ from the first unindexed sort value onwards become one condition, which computes each value once. For a
// sort by `price, reviewCount, id` and a cursor at `(5, 3, 42)`:
//
//   price = 5 and (
//     (select case when count(*) > 3 then 1 when count(*) = 3 then 0 else -1 end from reviews where …),
//     case when id > 42 then 1 else -1 end
//   ) > (0, 0)
//
//   price > 5

import { isAggregate } from '../ast/field-node.js'
import type { KeysetPredicate, KeysetRange } from '../cursor/keyset.js'
import type { Ordering } from '../lower/lower-sort.js'
import { isZeroWhenAbsent } from '../lower/value.js'
import type { BaseQuery } from './base-query.js'
import type { SortedQuery } from './sorted-query.js'

const OPERATORS = { eq: '=', gt: '>', gte: '>=', lt: '<', lte: '<=' } as const

/** The rows that pass all of `indexed`, and are after the cursor in the first of `terms` that is not a tie. */
export interface MergedRange {
  readonly indexed: KeysetRange
  readonly terms: readonly Term[]
}

interface Term {
  readonly ordering: Ordering
  /** A value is after the cursor's if it passes any of these. */
  readonly after: KeysetPredicate[]
  /** The last term has none. */
  readonly tie?: KeysetPredicate
}

/** Merges each range into the one before it, if they part at or after a value that is not `mayBeIndexed`. */
export function mergeRanges(
  ranges: readonly KeysetRange[],
  mayBeIndexed: (ordering: Ordering) => boolean,
): MergedRange[] {
  const merged: MergedRange[] = []
  let longest: KeysetRange = []
  for (const range of ranges) {
    const last = range.at(-1)
    const term = merged.at(-1)?.terms.find(({ ordering }) => ordering === last?.ordering)
    if (last && term && range.slice(0, -1).every((tie, index) => tie === longest[index])) {
      term.after.push(last)
      continue
    }
    longest = range
    const start = range.findIndex(({ ordering }) => !mayBeIndexed(ordering))
    const indexed = start < 0 ? range : range.slice(0, start)
    const terms = range.slice(indexed.length).map((predicate): Term => {
      const { ordering } = predicate
      return predicate === last ? { ordering, after: [predicate] } : { ordering, after: [], tie: predicate }
    })
    merged.push({ indexed, terms })
  }
  return merged
}

/** Returns `undefined` for a range that has every row. */
export function compileRange<Sql>(
  { indexed, terms }: MergedRange,
  sorted: SortedQuery<Sql>,
  query: BaseQuery<Sql>,
): Sql | undefined {
  const { allOf, binary, list, raw } = query.context.sql
  const tests = indexed.map((predicate) =>
    compilePredicate(predicate, sorted.compileValue(predicate.ordering), query),
  )
  if (terms.length > 0) {
    const signs = terms.map((term) => compileSign(term, sorted, query))
    tests.push(binary(list(signs), '>', list(signs.map(() => raw`0`))))
  }
  return tests.length > 0 ? allOf(tests) : undefined
}

/** 1 if a row's value is after the cursor's, 0 for a tie, and otherwise -1. */
function compileSign<Sql>(
  { ordering, after, tie }: Term,
  sorted: SortedQuery<Sql>,
  query: BaseQuery<Sql>,
): Sql {
  const { sql, dialect } = query.context
  const { anyOf, raw } = sql
  const isInSubquery = !sorted.isJoined(ordering) && (ordering.path.length > 0 || isAggregate(ordering.field))
  const losesCollation = isInSubquery && dialect.cursor.subqueryLosesCollation

  function toSign(value: Sql): Sql {
    const sortsAs = losesCollation ? dialect.collateByCodePoint(value) : value
    const test = (predicate: KeysetPredicate) => compilePredicate(predicate, sortsAs, query)
    const isAfter = after.length > 0 ? anyOf(after.map(test)) : raw`1 = 0`
    return tie
      ? raw`case when ${isAfter} then 1 when ${test(tie)} then 0 else -1 end`
      : raw`case when ${isAfter} then 1 else -1 end`
  }

  const signOfNull = after.some(({ test }) => test === 'null') ? '1' : tie?.test === 'null' ? '0' : '-1'
  // Postgres would read the cursor's value as an integer if it were compared with `0`.
  const whenAbsent = isZeroWhenAbsent(ordering.field) ? toSign(raw`0.0`) : raw([signOfNull])
  return sorted.compileValue(ordering, toSign, whenAbsent)
}

function compilePredicate<Sql>(
  predicate: KeysetPredicate,
  value: Sql,
  { runner, context }: BaseQuery<Sql>,
): Sql {
  const { raw, bind } = context.sql
  const { compare, isNull } = context.dialect.cursor
  const { field } = predicate.ordering
  if ('value' in predicate)
    return compare(value, OPERATORS[predicate.test], predicate.value, field, runner.bindStored ?? bind)
  return predicate.test === 'notNull' ? raw`${value} is not null` : (isNull?.(value) ?? raw`${value} is null`)
}
