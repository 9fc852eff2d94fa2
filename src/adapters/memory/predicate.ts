// Compiles a core tree to a JavaScript predicate.

import { isJson } from '../../ast/field-node.js'
import { getValueComparison, parseArrayItems } from '../../execute/values/compare.js'
import {
  type CoreNode,
  type CoreTree,
  type Emitters,
  emitNode,
  isJsonTest,
  type TimeRange,
  toItemMatch,
} from '../../lower/core-node.js'
import { createAggregateReader } from './aggregate.js'
import { compileFullTextMatch } from './full-text.js'
import { createColumnReader } from './json.js'
import { isNull, type MemoryRow, matchAll, matchAny, type RowPredicate, withColumnFallback } from './row.js'
import {
  compileComparison,
  compileMembership,
  compileTextMatch,
  createMembershipTest,
  createValuePredicate,
} from './value-predicates.js'

const EMITTERS: Emitters<undefined, RowPredicate> = {
  and: ({ nodes }) => matchAll(sortByCost(nodes).map(compilePredicate)),

  or: ({ nodes }) => matchAny(sortByCost(nodes).map(compilePredicate)),

  null({ field: { key }, negated }) {
    return (row) => isNull(row[key]) !== negated
  },

  compare: compileComparison,

  in: compileMembership,

  match: compileTextMatch,

  fullText(match) {
    const test = compileFullTextMatch(match)
    return (row) => test(row) !== match.negated
  },

  within({ field, ranges }) {
    const { key } = field
    const toInstant = getValueComparison(field).toKey
    return (row) => {
      const value = row[key]
      if (isNull(value)) return false
      const instant = toInstant(value) as number
      // The ranges are sorted and disjoint, so only the first that ends after the instant can contain it.
      for (let index = 0; index < ranges.length; index++) {
        const { start, end } = ranges[index] as TimeRange
        if (instant < end || end === Infinity) return instant >= start
      }
      return false
    }
  },

  array(node) {
    const { field, test, values, negated } = node
    if (node.ignoreAccents) {
      const matches = compileTextMatch(toItemMatch(node))
      return createValuePredicate(field.key, negated, (stored) =>
        parseArrayItems(stored).some((item) => matches({ [field.key]: item })),
      )
    }
    // The array must contain a value from each group: `hasAll` has a group per value, and `hasAny` has one.
    const groups = test === 'hasAll' ? values.map((value) => [value]) : [values]
    const groupTests = groups.map((group) => createMembershipTest(field, group))
    return createValuePredicate(field.key, negated, (stored) => {
      const items = parseArrayItems(stored)
      if (test === 'isEmpty') return items.length === 0
      return groupTests.every((isInGroup) => items.some((item) => !isNull(item) && isInGroup(item)))
    })
  },

  one({ field: { key }, where, whenAbsent }) {
    const test = compilePredicate(where)
    return (row) => {
      const related = row[key]
      return isNull(related) ? whenAbsent : test(related as MemoryRow)
    }
  },

  many({ field: { key }, where, negated }) {
    const test = compilePredicate(where)
    return (row) => ((row[key] as readonly MemoryRow[] | null | undefined)?.some(test) ?? false) !== negated
  },

  aggregate({ field: { key, source }, where }) {
    const read = createAggregateReader(key, source, compilePredicate(source.scope))
    const test = compilePredicate(where)
    return (row) => test({ [key]: read(row) })
  },
}

/** Puts cheap and selective conditions first, so that the first one decides most rows. */
function sortByCost(nodes: readonly CoreNode[]): CoreNode[] {
  return nodes.toSorted((a, b) => estimateCost(a) - estimateCost(b))
}

function estimateCost(node: CoreNode): number {
  if (isJsonTest(node) || node.kind === 'fullText') return 5
  if (node.kind === 'null') return 1
  if (node.kind === 'match') return 3
  if (node.kind !== 'compare' && node.kind !== 'in') return 4
  if (['decimal', 'bigint', 'date', 'time', 'uuid'].includes(node.field.type)) return 4
  const isEquality = node.kind === 'in' ? !node.negated : node.op === 'eq'
  return isEquality ? 0 : 2
}

export function compilePredicate(node: CoreTree): RowPredicate {
  if (typeof node === 'boolean') return () => node
  // Only a condition on a column needs the fallback to the column's name.
  if (!('field' in node) || 'where' in node) return emitNode(EMITTERS, node, undefined)
  return withColumnFallback(node.field, (field): RowPredicate => {
    const test = emitNode(EMITTERS, field === node.field ? node : ({ ...node, field } as CoreNode), undefined)
    if (!isJson(field)) return test
    // For a value inside JSON, extract it and test it as if it were a column.
    const read = createColumnReader(field)
    return (row) => test({ [field.key]: read(row) })
  })
}
