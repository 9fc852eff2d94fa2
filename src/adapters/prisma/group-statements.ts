// Runs one statement of a summary or a facet, and checks the values that Prisma has read.

import { throwFilterError } from '../../execute/errors.js'
import type { ValueField } from '../../lower/value.js'
import type { Delegate } from './delegate.js'
import type { GroupRow, Statement } from './group-measures.js'
import { AFTER_ZERO_DATE, canStoreZeroDate, ZERO_DATE } from './keyset-where.js'
import type { FilteredQuery } from './query.js'
import { requireReadableTime } from './times.js'

/** A delegate with the methods that facets and summaries need. */
export interface AggregateDelegate extends Delegate {
  groupBy(args: never): PromiseLike<unknown>
  aggregate(args: never): PromiseLike<unknown>
}

/** Which of the groups to fetch. */
export interface GroupRange {
  readonly take: number
  readonly orderBy?: readonly object[]
}

export async function runStatement(
  query: FilteredQuery,
  statement: Statement,
  columns: readonly ValueField[],
  range: GroupRange,
): Promise<GroupRow[]> {
  const { negative, aggregates } = statement
  const by = [...new Set([...columns.map(({ key }) => key), ...(statement.by ? [statement.by] : [])])]
  const rows = await fetchRows(negative ? narrow(query, negative, { lt: 0 }) : query, statement, by, range)

  /** Prisma returns an invalid `Date` for every date that it cannot read. A count can identify MySQL's 0000-00-00. */
  async function mendDate(
    values: GroupRow,
    field: ValueField,
    isZero: () => Promise<boolean>,
  ): Promise<void> {
    const value = requireReadableTime(field, values[field.key])
    if (!(value instanceof Date && Number.isNaN(value.getTime()))) return
    if (!canStoreZeroDate(field.storage, query.provider) || !(await isZero()))
      throwFilterError(
        'invalid_value',
        field,
        'This field is not available, because it holds a date that Prisma cannot read.',
      )
    values[field.key] = '0000-00-00'
  }
  const countWhere = ({ key }: ValueField, test: object) => countRows(narrow(query, key, test))
  for (const row of rows) {
    for (const field of columns)
      await mendDate(
        row,
        field,
        async () =>
          !rows.some((other) => other[field.key] === '0000-00-00') &&
          (await countWhere(field, ZERO_DATE)) === row._count?._all,
      )
    for (const { name, field } of aggregates)
      await mendDate(row[name] ?? {}, field, async () => {
        if (by.length > 0) return false
        if (name === '_min') return (await countWhere(field, ZERO_DATE)) > 0
        return (await countWhere(field, AFTER_ZERO_DATE)) === 0
      })
  }
  return rows
}

async function fetchRows(
  query: FilteredQuery,
  { aggregates }: Statement,
  by: readonly string[],
  { take, orderBy = [] }: GroupRange,
): Promise<GroupRow[]> {
  if (by.length === 0 && aggregates.length === 0) return [{ _count: { _all: await countRows(query) } }]
  const delegate = query.delegate as AggregateDelegate
  const args: GroupRow = { where: query.where, _count: { _all: true } }
  for (const { name, field } of aggregates) args[name] = { ...args[name], [field.key]: true }
  try {
    if (by.length === 0) return [(await delegate.aggregate(args as never)) as GroupRow]
    return (await delegate.groupBy({
      ...args,
      by,
      orderBy: [...orderBy, ...by.map((key) => ({ [key]: 'asc' }))],
      ...(take < Infinity && { take }),
    } as never)) as GroupRow[]
  } catch (error) {
    const summed = aggregates.find(({ name }) => name === '_sum')
    if (!summed || !/integer overflow/.test(String(error))) throw error
    return throwFilterError(
      'limit_exceeded',
      summed.field,
      'Prisma cannot measure a sum beyond 64 bits on SQLite.',
    )
  }
}

async function countRows({ delegate, where }: FilteredQuery): Promise<number> {
  return Number(await delegate.count({ where } as never))
}

function narrow(query: FilteredQuery, key: string, test: object): FilteredQuery {
  return { ...query, where: { ...query.where, AND: [...query.where.AND, { [key]: test }] } }
}
