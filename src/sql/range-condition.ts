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
import { isOwnColumn, isZeroWhenAbsent } from '../lower/value.js'
import type { BaseQuery } from './base-query.js'
import type { SortedQuery } from './sorted-query.js'

const OPERATORS = { eq: '=', gt: '>', gte: '>=', lt: '<', lte: '<=' } as const

/** The rows that pass all of `indexed`, and are after the cursor in the first of `terms` that is not a tie. */
export interface MergedRange {
  readonly indexed: KeysetRange
  readonly terms: readonly Term[]
  /** Where the predicates of `indexed` start that are compared as one row, with the test of the last. */
  readonly rowStart?: number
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

/**
 * Merges `price = 5 and id > 42` with the `price > 5` after it, as `(price, id) > (5, 42)`. One statement can then
 * fill the page. An enum or a boolean is left alone: its first range is long, and the key's index can serve that.
 */
export function mergeIntoRows(ranges: readonly MergedRange[]): MergedRange[] {
  const merged: MergedRange[] = []
  for (const range of ranges) {
    const earlier = merged.at(-1)
    const rowStart = range.indexed.length - 1
    if (earlier && range.terms.length === 0 && continuesRow(earlier, range.indexed[rowStart], rowStart))
      merged[merged.length - 1] = { ...earlier, rowStart }
    else merged.push(range)
  }
  return merged
}

function continuesRow(
  { indexed, terms, rowStart }: MergedRange,
  next: KeysetPredicate | undefined,
  index: number,
) {
  if (!next || terms.length > 0 || index !== (rowStart ?? indexed.length - 1) - 1) return false
  const { field, direction } = next.ordering
  const row = indexed.slice(index)
  return (
    [next, ...row].every((predicate) => 'value' in predicate && isOwnColumn(predicate.ordering)) &&
    row.slice(1).every(({ ordering }) => ordering.direction === direction && !ordering.nullable) &&
    field.type !== 'boolean' &&
    !field.members
  )
}

/** Returns `undefined` for a range that has every row. */
export function compileRange<Sql>(
  { indexed, terms, rowStart = indexed.length }: MergedRange,
  sorted: SortedQuery<Sql>,
  query: BaseQuery<Sql>,
): Sql | undefined {
  const { allOf, binary, list, raw } = query.context.sql
  const tests = indexed
    .slice(0, rowStart)
    .map((predicate) => compilePredicate(predicate, sorted.compileValue(predicate.ordering), query))
  if (rowStart < indexed.length)
    tests.push(compileRow(indexed.slice(rowStart) as Comparison[], sorted, query))
  if (terms.length > 0) {
    const signs = terms.map((term) => compileSign(term, sorted, query))
    tests.push(binary(list(signs), '>', list(signs.map(() => raw`0`))))
  }
  return tests.length > 0 ? allOf(tests) : undefined
}

type Comparison = KeysetPredicate & { readonly test: keyof typeof OPERATORS }

function compileRow<Sql>(
  row: readonly Comparison[],
  sorted: SortedQuery<Sql>,
  { runner, context }: BaseQuery<Sql>,
): Sql {
  const { binary, bind, list } = context.sql
  const columns = row.map(({ ordering }) => sorted.compileValue(ordering))
  const items = row.map(
    ({ ordering, value }) =>
      context.dialect.cursor.toRowItem?.(value, ordering.field, runner.bindStored ?? bind) as Sql,
  )
  return binary(list(columns), OPERATORS[(row.at(-1) as Comparison).test], list(items))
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
