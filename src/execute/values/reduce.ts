// Computes aggregates in JavaScript.

import type { ColumnFieldNode } from '../../ast/field-node.js'
import type { Aggregation } from '../../lower/core-node.js'
import { createComparator, getValueComparison } from './compare.js'
import { createValueEncoder } from './encode.js'
import { ExactSum } from './exact-sum.js'

/** Returns a function that finds a value's position in `ranked`, or `undefined`. */
export function createRanker(
  ranked: readonly unknown[],
  argument: ColumnFieldNode,
): (value: unknown) => number | undefined {
  const { toKey } = getValueComparison(argument)
  const ranks = new Map(ranked.map((value, rank) => [toKey(value), rank]))
  return (value) => ranks.get(toKey(value))
}

/** Aggregates values one at a time. None of them is null. */
export interface Accumulator {
  add(value: unknown): void
  getResult(): unknown
}

/** Returns a function that aggregates the values of the argument, none of which is null. */
export function createReducer(aggregation: Aggregation): (values: readonly unknown[]) => unknown {
  if (!aggregation.argument) return (rows) => rows.length
  const start = compileAccumulator(aggregation)
  return (values) => {
    const accumulator = start()
    for (const value of values) accumulator.add(value)
    return accumulator.getResult()
  }
}

/** Returns a function that starts an accumulator. */
export function compileAccumulator({ func, argument, ranked }: Aggregation): () => Accumulator {
  if (!argument) return countValues
  if (func === 'countDistinct') {
    const encode = createValueEncoder(argument)
    return () => countDistinct(encode)
  }
  if (func === 'min' || func === 'max') {
    const sign = func === 'min' ? -1 : 1
    const convert = ranked ? createRanker(ranked, argument) : (value: unknown) => value
    const compare = ranked ? (a: unknown, b: unknown) => Number(a) - Number(b) : createComparator(argument)
    return () => findGreatest(convert, (a, b) => sign * compare(a, b))
  }
  if (argument.type === 'decimal' || argument.type === 'bigint') return () => addExactly(func, argument)
  const { toKey } = getValueComparison(argument)
  return () => addNumbers(func, toKey)
}

type Convert = (value: unknown) => unknown

function countValues(): Accumulator {
  let count = 0
  return { add: () => count++, getResult: () => count }
}

function countDistinct(encode: Convert): Accumulator {
  const seen = new Set<unknown>()
  return { add: (value) => seen.add(encode(value)), getResult: () => seen.size - Number(seen.has(undefined)) }
}

/** Ignores the values that convert to `undefined`. */
function findGreatest(convert: Convert, compare: (a: unknown, b: unknown) => number): Accumulator {
  let best: unknown = null
  return {
    add(stored) {
      const value = convert(stored)
      if (value !== undefined && (best === null || compare(value, best) > 0)) best = value
    },
    getResult: () => best,
  }
}

function addNumbers(func: Aggregation['func'], toKey: Convert): Accumulator {
  let sum = 0
  let count = 0
  return {
    add(value) {
      sum += Number(toKey(value))
      count++
    },
    getResult() {
      if (func === 'sum') return sum
      return count > 0 ? sum / count : null
    },
  }
}

function addExactly(func: Aggregation['func'], argument: ColumnFieldNode): Accumulator {
  const sum = new ExactSum()
  let count = 0
  return {
    add(value) {
      sum.add(String(value))
      count++
    },
    getResult: () => (func === 'sum' ? sum.getSum() : divideSum(sum.getSum(), count, argument)),
  }
}

/** Returns the average of `count` values that have this sum. */
export function divideSum(sum: unknown, count: number, { type }: ColumnFieldNode): number | null {
  if (count === 0) return null
  if (type !== 'decimal') return Number(sum) / count
  const exact = new ExactSum()
  exact.add(String(sum))
  return exact.getAverage(count)
}
