import { type Decimal, formatDecimal, parseDecimal } from '../../ast/decimal.js'
import type { ScalarFieldNode } from '../../ast/field-node.js'
import { createComparator } from '../../execute/facet-results.js'
import { getValueComparison } from '../../execute/values/compare.js'
import type { LoweredAggregate } from '../../lower/core-node.js'
import { createValueReader } from './json.js'
import { isNull, type MemoryRow, type RowPredicate, withColumnFallback } from './row.js'

/**
 * Returns a function that computes an aggregate over those of a row's related rows that are in scope. A row
 * that lacks the relation can have the aggregate as a property instead, as the rows of `list` do.
 */
export function createAggregateReader(
  aggregate: LoweredAggregate,
  isInScope: RowPredicate,
): (row: MemoryRow) => unknown {
  const { relation, result, source, ranked } = aggregate
  const compute = createComputation(aggregate, isInScope)
  const toRank = source && ranked && createRanker(ranked, source)
  return (row) => {
    const given = isNull(row[relation.key]) ? row[result.key] : undefined
    if (isNull(given)) return compute(row)
    return toRank ? toRank(given) : given
  }
}

/** Returns a function that finds a value's position in `ranked`, or `undefined`. */
function createRanker(
  ranked: readonly unknown[],
  source: ScalarFieldNode,
): (value: unknown) => number | undefined {
  const { toKey } = getValueComparison(source)
  const ranks = new Map(ranked.map((value, rank) => [toKey(value), rank]))
  return (value) => ranks.get(toKey(value))
}

function createComputation(
  aggregate: LoweredAggregate,
  isInScope: RowPredicate,
): (row: MemoryRow) => unknown {
  const { relation, scope, source } = aggregate
  function getRelated(row: MemoryRow): readonly MemoryRow[] {
    const related = (row[relation.key] ?? []) as readonly MemoryRow[]
    return scope === true ? related : related.filter(isInScope)
  }
  if (!source) return (row) => getRelated(row).length

  const read = withColumnFallback(source, createValueReader)
  const reduce = createReducer(aggregate, source)
  return (row) =>
    reduce(
      getRelated(row)
        .map(read)
        .filter((value) => !isNull(value)),
    )
}

function createReducer(
  { kind, ranked }: LoweredAggregate,
  source: ScalarFieldNode,
): (values: readonly unknown[]) => unknown {
  const { toKey } = getValueComparison(source)
  if (kind === 'min' || kind === 'max') {
    const sign = kind === 'min' ? -1 : 1
    const pick = <T>(values: readonly T[], compare: (a: T, b: T) => number) =>
      values.length > 0
        ? values.reduce((best, value) => (sign * compare(value, best) > 0 ? value : best))
        : null
    if (!ranked) {
      const compare = createComparator(source)
      return (values) => pick(values, compare)
    }
    const toRank = createRanker(ranked, source)
    return (values) =>
      pick(
        values.flatMap((value) => toRank(value) ?? []),
        (a, b) => a - b,
      )
  }

  const isExact = source.type === 'decimal' || source.type === 'bigint'
  return (values) => {
    const exact = isExact ? sumExactly(values) : undefined
    const sum = exact
      ? formatScaled(exact)
      : values.reduce((total: number, value) => total + Number(toKey(value)), 0)
    if (kind === 'sum') return sum
    if (values.length === 0) return null
    if (!exact || source.type !== 'decimal') return Number(sum) / values.length
    const quotient = (exact.units * 10n ** BigInt(QUOTIENT_DIGITS)) / BigInt(values.length)
    return Number(`${quotient}e-${exact.scale + QUOTIENT_DIGITS}`)
  }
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
