import { isFormula } from '../ast/field-node.js'
import type { ResolvedRequest } from '../ast/resolved-request.js'
import { throwFilterError } from '../execute/errors.js'
import type { RowStore } from '../execute/store.js'
import { getNullPlacement, lowerSort, type Ordering } from '../lower/lower-sort.js'
import { isOwnColumn } from '../lower/value.js'
import { type BaseQuery, prepareQuery, type QueryRunner } from './base-query.js'
import { removeAddedColumns } from './column-names.js'
import { countRows } from './count.js'
import { restrictToGrouping } from './order-by.js'
import { findInRanges } from './ranges.js'
import type { Select, SqlRow } from './select.js'
import { SortedQuery } from './sorted-query.js'

/** Runs the statement for some rows of a page. `list` changes what it selects. */
export type RunSlice<Sql> = (select: Select<Sql>) => Promise<SqlRow[]>

export function createRowStore<Sql>(runner: QueryRunner<Sql>, request: ResolvedRequest): RowStore<SqlRow> {
  return readRowsWith(prepareRowQuery(runner, request), runner.execute)
}

export function prepareRowQuery<Sql>(runner: QueryRunner<Sql>, request: ResolvedRequest): BaseQuery<Sql> {
  return prepareQuery(runner, request, () => lowerSort(request).filter(({ isImplicit }) => !isImplicit))
}

export function readRowsWith<Sql>(query: BaseQuery<Sql>, run: RunSlice<Sql>): RowStore<SqlRow> {
  const { runner, context, grouping, clientInput } = query
  const hasOwnOrder = runner.clauses.hasOrderBy || !!runner.clauses.distinctOn
  return {
    clientInput,
    hasOwnOrder,

    resolveOrder(order, request, isKeyset) {
      if (isKeyset) assertCursorFits(query, order)
      // If the model does not declare a field nullable, any NULL goes where the engine puts it by default.
      return restrictToGrouping(order, request, grouping).map((ordering) =>
        ordering.nullable
          ? ordering
          : { ...ordering, nulls: getNullPlacement(ordering.direction, context.dialect.nullIsGreatest) },
      )
    },

    async findRows({ request, order, offset, limit }) {
      const sorted = new SortedQuery(query, request, order)
      // First try without the NULLs. The join is then an inner join, which can start from the related table's
      // index. NULLs sort last, so if this fills the page, it is the right page.
      const [first] = order
      if (first && sorted.isJoined(first) && first.nulls === 'last' && !hasOwnOrder) {
        const range = context.sql.raw`${sorted.compileValue(first)} is not null`
        const rows = await run(sorted.select({ range, nullCheckedKeys: 1, limit, offset }))
        if (rows.length === limit) return { rows: rows.map(removeAddedColumns) }
      }
      const rows = await run(sorted.select({ range: undefined, nullCheckedKeys: 0, limit, offset }))
      return { rows: runner.clauses.isDistinct || sorted.hasJoins ? rows.map(removeAddedColumns) : rows }
    },

    findInRanges: (rowQuery) => findInRanges(query, rowQuery, run),
    count: (request, limit) => countRows(query, request, limit),
  }
}

function assertCursorFits<Sql>({ context, grouping }: BaseQuery<Sql>, order: readonly Ordering[]): void {
  if (!grouping) return
  if (!grouping.keepsKey)
    throw new TypeError("A cursor needs the query's distinct or group by to keep the model's key.")
  const aggregate = order.find(
    (ordering) =>
      isOwnColumn(ordering) &&
      !isFormula(ordering.field) &&
      grouping.isAggregate(context.table.field(ordering.field)),
  )
  const message = 'Expected no sort by an aggregate, since cursor paging does not support one.'
  if (aggregate) throwFilterError('unknown_field', aggregate.field, message)
}
