// Computes aggregates in JavaScript.

import { type Decimal, formatDecimal, parseDecimal } from '../../ast/decimal.js'
import type { ColumnFieldNode } from '../../ast/field-node.js'
import type { Aggregation } from '../../lower/core-node.js'
import { createComparator, getValueComparison } from './compare.js'
import { createValueEncoder } from './encode.js'

/** Returns a function that finds a value's position in `ranked`, or `undefined`. */
export function createRanker(
  ranked: readonly unknown[],
  argument: ColumnFieldNode,
): (value: unknown) => number | undefined {
  const { toKey } = getValueComparison(argument)
  const ranks = new Map(ranked.map((value, rank) => [toKey(value), rank]))
  return (value) => ranks.get(toKey(value))
}

/** Returns a function that aggregates the values of the argument, none of which is null. */
export function createReducer({
  func,
  argument,
  ranked,
}: Aggregation): (values: readonly unknown[]) => unknown {
  if (!argument) return (rows) => rows.length
  const { toKey } = getValueComparison(argument)
  if (func === 'countDistinct') {
    const encode = createValueEncoder(argument)
    return (values) => new Set(values.map(encode).filter((value) => value !== undefined)).size
  }
  if (func === 'min' || func === 'max') {
    const sign = func === 'min' ? -1 : 1
    const pick = <T>(values: readonly T[], compare: (a: T, b: T) => number) =>
      values.length > 0
        ? values.reduce((best, value) => (sign * compare(value, best) > 0 ? value : best))
        : null
    if (!ranked) {
      const compare = createComparator(argument)
      return (values) => pick(values, compare)
    }
    const toRank = createRanker(ranked, argument)
    return (values) =>
      pick(
        values.flatMap((value) => toRank(value) ?? []),
        (a, b) => a - b,
      )
  }

  const isExact = argument.type === 'decimal' || argument.type === 'bigint'
  return (values) => {
    const exact = isExact ? sumExactly(values) : undefined
    const sum = exact
      ? formatScaled(exact)
      : values.reduce((total: number, value) => total + Number(toKey(value)), 0)
    return func === 'sum' ? sum : divideSum(sum, values.length, argument)
  }
}

/** Returns the average of `count` values that have this sum. */
export function divideSum(sum: unknown, count: number, { type }: ColumnFieldNode): number | null {
  if (count === 0) return null
  const exact = type === 'decimal' ? sumExactly([sum]) : undefined
  if (!exact) return Number(sum) / count
  const quotient = (exact.units * 10n ** BigInt(QUOTIENT_DIGITS)) / BigInt(count)
  return Number(`${quotient}e-${exact.scale + QUOTIENT_DIGITS}`)
}

/** Enough extra digits that a truncated quotient rounds to the same double as the exact one. */
const QUOTIENT_DIGITS = 40

/** The number `units` ÷ 10^`scale`. */
interface Scaled {
  readonly units: bigint
  readonly scale: number
}

/** Returns `undefined` if a value is not finite, such as Postgres' `NaN`. */
function sumExactly(values: readonly unknown[]): Scaled | undefined {
  const decimals = values.map((value) => parseDecimal(String(value)))
  if (!decimals.every((decimal): decimal is Decimal => decimal !== undefined)) return undefined
  const scale = decimals.reduce((most, { digits, point }) => Math.max(most, digits.length - point), 0)
  const units = decimals.reduce(
    (total, { sign, digits, point }) => total + BigInt(sign) * BigInt(digits.padEnd(point + scale, '0')),
    0n,
  )
  return { units, scale }
}

function formatScaled({ units, scale }: Scaled): string {
  return formatDecimal(parseDecimal(`${units}e-${scale}`) as Decimal)
}
