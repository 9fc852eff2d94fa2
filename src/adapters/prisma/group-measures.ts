// Decides which statements a list of measures needs, and computes each measure from their rows.

import type { FilterNode } from '../../ast/filter-node.js'
import { throwFilterError } from '../../execute/errors.js'
import { createReducer, divideSum } from '../../execute/values/reduce.js'
import type { Measure } from '../../lower/groups.js'
import { isNumericBoolean } from '../../lower/storage.js'
import { isOwnColumn, type ValueField } from '../../lower/value.js'
import type { Provider } from './providers.js'
import { assertNoFormula } from './request.js'

type Aggregate = '_count' | '_sum' | '_avg' | '_min' | '_max'

/** A result of `groupBy` or `aggregate`. */
export type GroupRow = Record<string, unknown> & { [Name in Aggregate]?: Record<string, unknown> }

/** One call of `groupBy`, `aggregate` or `count`. */
export interface Statement {
  readonly where?: FilterNode | undefined
  /** A column to group by, besides the keys. */
  readonly by?: string
  /** A column that must be less than 0. */
  readonly negative?: string
  /** Every statement also counts its rows. */
  readonly aggregates: { readonly name: Aggregate; readonly field: ValueField }[]
}

/** The rows that each statement returned for one group. Prisma can split a group, as by microseconds. */
export type GroupRows = Map<Statement, GroupRow[]>

export class MeasurePlan {
  /** The first one has no condition, so it finds every group. */
  readonly statements: Statement[] = [{ aggregates: [] }]
  readonly computations: readonly ((rows: GroupRows) => unknown)[]

  /** `isGrouped` says that a statement can return several groups. */
  constructor(measures: readonly Measure[], provider: Provider, isGrouped: boolean) {
    this.computations = measures.map((measure) => this.#plan(measure, provider, isGrouped))
  }

  #plan(measure: Measure, provider: Provider, isGrouped: boolean): (rows: GroupRows) => unknown {
    const { func, argument, ranked, where } = measure
    if (!argument) {
      const statement = this.#getStatement({ where })
      return (rows) => add(rows.get(statement)?.map(({ _count }) => _count?._all) ?? [])
    }
    const field = requireMeasurable(measure, provider)
    // If the first group's `_sum`, `_min` or `_max` is whole, Prisma's SQLite drivers truncate those of the others.
    const isFloatDecimal = field.type === 'decimal' && provider.storesDecimalsAsFloats
    const reduce = createReducer(func === 'avg' ? { ...measure, func: 'sum' } : measure)

    if (func === 'sum' || func === 'avg') {
      // MySQL rounds `avg`, so an average is a sum divided by a count.
      const statement = this.#getStatement({ where })
      const getCounts = select(statement, '_count', field)
      const finish = (sum: unknown, rows: GroupRows) =>
        func === 'sum' ? sum : divideSum(sum, add(getCounts(rows)), field)
      if (isFloatDecimal) {
        const getSum = selectFloatSum(statement, field)
        const getNegativeSum = selectFloatSum(this.#getStatement({ where, negative: field.key }), field)
        return (rows) => finish(roundSum(getSum(rows), getNegativeSum(rows)), rows)
      }
      const getSums = select(statement, '_sum', field)
      return (rows) => finish(reduce(getSums(rows)), rows)
    }
    if (func === 'count' || func === 'countDistinct' || ranked || (isFloatDecimal && isGrouped)) {
      // Fetch each value that occurs.
      const byValue = this.#getStatement({ where, by: field.key })
      return (rows) => reduce(rows.get(byValue)?.flatMap((row) => row[field.key] ?? []) ?? [])
    }
    const getExtremes = select(this.#getStatement({ where }), `_${func}`, field)
    return (rows) => reduce(getExtremes(rows))
  }

  #getStatement(wanted: Omit<Statement, 'aggregates'>): Statement {
    const found = this.statements.find(
      ({ where, by, negative }) => where === wanted.where && by === wanted.by && negative === wanted.negative,
    )
    const statement = found ?? { ...wanted, aggregates: [] }
    if (!found) this.statements.push(statement)
    return statement
  }
}

/** Adds an aggregate to a statement, and returns a function that lists its values other than null. */
function select(statement: Statement, name: Aggregate, field: ValueField): (rows: GroupRows) => unknown[] {
  statement.aggregates.push({ name, field })
  return (rows) => rows.get(statement)?.flatMap((row) => row[name]?.[field.key] ?? []) ?? []
}

/** Reads a sum as an average times a count, since SQLite always returns an average as a double. */
function selectFloatSum(statement: Statement, field: ValueField): (rows: GroupRows) => number {
  statement.aggregates.push({ name: '_avg', field }, { name: '_count', field })
  const getSum = ({ _avg, _count }: GroupRow) => Number(_avg?.[field.key]) * Number(_count?.[field.key])
  return (rows) => add(rows.get(statement)?.map(getSum) ?? [])
}

const add = (values: readonly unknown[]) => values.reduce((sum: number, value) => sum + Number(value), 0)

/** Rounds away the error in a sum of doubles. Like the SQL adapters, it keeps 15 digits of the absolute values' sum. */
function roundSum(sum: number, negativeSum: number): number {
  const exponent = Number((sum - 2 * negativeSum).toExponential(6).split('e')[1] ?? 0)
  const scale = Number(`1e${Math.max(14 - exponent, 0)}`)
  return (Math.sign(sum) * Math.round(Math.abs(sum) * scale)) / scale
}

function requireMeasurable({ func, path, argument, ranked }: Measure, provider: Provider): ValueField {
  const field = argument as ValueField
  const reject = (what: string) =>
    throwFilterError('unknown_field', field, `This field is not available. Prisma cannot measure ${what}.`)
  assertNoFormula(field)
  if (!isOwnColumn({ path, field }) || field.kind !== 'scalar') reject("anything but a model's own columns")
  if (isNumericBoolean(field, provider)) reject('a boolean that is stored as a number')
  if (func === 'sum' || func === 'avg') {
    if (field.storage === 'single') reject('a sum or an average of single-precision floats')
  } else if (!ranked) {
    if (func === 'countDistinct') reject('the distinct values of anything but an enum or a boolean')
    // It would compare by the column's collation, and not by code point.
    if (field.type === 'string') reject('the least or the greatest text')
  }
  return field
}
