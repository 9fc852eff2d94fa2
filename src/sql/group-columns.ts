// Compiles the keys and the measures of a group. Each has one name at every level of the statement.

import type { ColumnFieldNode } from '../ast/field-node.js'
import { throwFilterError } from '../execute/errors.js'
import { listInOrder } from '../lower/aggregates.js'
import {
  type GroupKey,
  getMeasuredValue,
  INTEGER_FIELD,
  type Measure,
  type Periods,
} from '../lower/groups.js'
import { compileAggregation, compileRank } from './aggregate.js'
import type { CompileContext } from './context.js'
import { createValueReader } from './value-reader.js'
import { getValueContext } from './values.js'

export interface GroupColumn<Sql> {
  /** Converts the value of a row to what is grouped or aggregated. */
  toRowValue(value: Sql): Sql
  readonly groupValue: Sql
  readonly sortValue: Sql
  /** For an enum, tests for a value that is not one of its members. */
  readonly isUnknown?: Sql | undefined
  readonly output: Sql
  parse(selected: unknown): unknown
}

export function compileKey<Sql>(key: GroupKey, column: Sql, root: CompileContext<Sql>): GroupColumn<Sql> {
  const { field, periods } = key
  const context = getValueContext(key, root)
  const { raw } = context.sql
  if (periods)
    return {
      groupValue: column,
      sortValue: column,
      output: column,
      ...compilePeriods(periods, field, context),
    }
  const { read, toMillisecond, parseValue } = createValueReader(field, context)
  const sortValue = compileSortValue(column, field, context)
  return {
    toRowValue: (value) => preserveDate(value, field, context) ?? toMillisecond(value),
    groupValue: column,
    sortValue,
    isUnknown: field.members && raw`(${column} is not null and ${sortValue} is null)`,
    output: read(column),
    parse: parseValue,
  }
}

function compilePeriods<Sql>(
  periods: Periods,
  field: ColumnFieldNode,
  context: CompileContext<Sql>,
): Pick<GroupColumn<Sql>, 'toRowValue' | 'parse'> {
  const { raw } = context.sql
  const toSeconds = createSecondsReader(field, context)
  if ('width' in periods) {
    const toRowValue = (value: Sql) => raw(['round(', ` / ${periods.width / 1000}e0)`], toSeconds(value))
    return { toRowValue, parse: (position) => (position === null ? null : Number(position)) }
  }
  const { buckets } = periods
  const edges = buckets.length > 0 ? [...new Set(buckets.flatMap(({ start, end }) => [start, end]))] : [0]
  const indexes = new Map(buckets.map(({ start }, index) => [start, index]))
  const countEdges = (value: Sql) =>
    context.dialect.countEdges(
      toSeconds(value),
      edges.map((edge) => edge / 1000),
    )
  return {
    // A value that the engine cannot read as a date is in no bucket, and is not null either.
    toRowValue: (value) => raw`case when ${value} is not null then coalesce(${countEdges(value)}, 0) end`,
    parse: (count) => (count === null ? null : (indexes.get(edges[Number(count) - 1] as number) ?? -1)),
  }
}

const SAMPLE_SECONDS = 1_000_000_000

function createSecondsReader<Sql>(
  field: ColumnFieldNode,
  { sql, dialect, table }: CompileContext<Sql>,
): (value: Sql) => Sql {
  const divide = (unitsPerSecond: number) => (value: Sql) => sql.raw(['(', ` / ${unitsPerSecond}e0)`], value)
  if (field.storage === 'seconds' || field.storage === 'milliseconds')
    return divide(field.storage === 'seconds' ? 1 : 1000)
  // See how a column with a custom type stores a known time.
  const sample = new Date(SAMPLE_SECONDS * 1000)
  const day = sample.toISOString().slice(0, 10)
  const stored = table.getEncoder?.(field)?.(field.type === 'date' ? day : sample) ?? sample
  if (field.type === 'datetime' && (stored === SAMPLE_SECONDS || stored === SAMPLE_SECONDS * 1000))
    return divide(stored / SAMPLE_SECONDS)
  const text = stored instanceof Date ? stored.toISOString() : String(stored)
  if (text.replace(' ', 'T').startsWith(field.type === 'date' ? day : sample.toISOString().slice(0, 19)))
    return dialect.toEpochSeconds
  return throwFilterError(
    'unknown_field',
    field,
    'This field cannot be grouped, because its column has a custom type.',
  )
}

/** `column` refers to the argument before the rows are grouped, and to the result afterwards. */
export function compileMeasure<Sql>(
  measure: Measure,
  column: Sql,
  root: CompileContext<Sql>,
): GroupColumn<Sql> {
  const { func, argument, ranked, where, result } = measure
  const value = getMeasuredValue(measure)
  const context = value ? getValueContext(value, root) : root
  const aggregate = compileAggregation(measure, result, argument || where ? column : undefined, context)
  function toRowValue(rowValue: Sql): Sql {
    if (!argument || ranked) return rowValue
    if (func === 'countDistinct') return createValueReader(argument, context).toMillisecond(rowValue)
    return argument.type === 'string' ? context.dialect.collateByCodePoint(rowValue) : rowValue
  }
  const sortValue = compileSortValue(column, result, context)
  if (result === INTEGER_FIELD)
    return {
      toRowValue,
      groupValue: aggregate,
      sortValue,
      output: column,
      parse: (count) => (count === null ? null : Number(count)),
    }
  // Only the least or the greatest value is still encoded as its column is.
  const reader = createValueReader(
    result,
    result === argument ? context : { ...context, table: { ...context.table, getDecoder: undefined } },
  )
  const groupValue = preserveDate(aggregate, result, context) ?? aggregate
  return {
    toRowValue,
    groupValue,
    sortValue: reader.toMillisecond(sortValue),
    output: reader.read(reader.toMillisecond(column)),
    parse: reader.parseValue,
  }
}

/** Engines order text and enums differently, so make them sort as they do in JavaScript. */
function compileSortValue<Sql>(column: Sql, field: ColumnFieldNode, context: CompileContext<Sql>): Sql {
  if (field.members) return compileRank(column, field, listInOrder(field) ?? [], context)
  return field.type === 'string' ? context.dialect.collateByCodePoint(column) : column
}

function preserveDate<Sql>(
  value: Sql,
  { storage }: ColumnFieldNode,
  { dialect }: CompileContext<Sql>,
): Sql | undefined {
  return storage === 'date' ? dialect.cursor.toGroupableDate?.(value) : undefined
}
