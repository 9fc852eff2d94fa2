import { isJson } from '../../ast/field-node.js'
import { throwFilterError } from '../../execute/errors.js'
import type { ListOpener } from '../../execute/list.js'
import type { FetchedRow } from '../../execute/store.js'
import type { QueryRunner } from '../base-query.js'
import type { CompileContext } from '../context.js'
import { toInput } from '../grouping.js'
import { Projection } from '../projection.js'
import { prepareRowQuery, readRowsWith } from '../row-store.js'
import type { Select, SqlRow } from '../select.js'
import { RowCompiler } from './row.js'
import { type Cell, LIST_ROW } from './values.js'

/** The alias of the page, when a query around it builds the rows. */
const PAGE = 'listpage'

export function openList<Sql>(runner: QueryRunner<Sql>): ListOpener<SqlRow> {
  return (request, selection) => {
    const query = prepareRowQuery(runner, request)
    const { columns, relations } = selection
    const ungrouped = [
      ...columns.map(({ value }) => value),
      ...relations.map(({ relation }) => relation),
    ].find((field) => query.grouping?.allows(toInput(field), 'select') === false)
    if (ungrouped) throwFilterError('unknown_field', ungrouped, 'Expected a field that these rows have.')

    const compiler = new RowCompiler(runner)
    const selectRows = 'collect' in query.context.dialect.list.toMany ? selectAfterLimit : selectDirectly
    const { toSelect, parse } = selectRows(runner, (context) => compiler.compileOutput(selection, context))
    return Object.assign(
      readRowsWith(query, (page) => runner.execute(toSelect(page))),
      {
        async load(page: readonly SqlRow[]) {
          const rows = page.map((row) => parse(row[LIST_ROW]))
          await compiler.fetchBatches()
          return rows
        },
      },
    )
  }
}

interface Output<Sql> {
  /** Makes the statement of a page select `LIST_ROW`, in place of the caller's columns. */
  toSelect(page: Select<Sql>): Select<Sql>
  parse(selected: unknown): FetchedRow
}

type CompileRow<Sql> = (context: CompileContext<Sql>) => Cell<Sql, FetchedRow>

/**
 * Builds the rows in a query around the page. In the page's own select list, Postgres would run their subqueries
 * for each row that OFFSET skips, and SQLite also for rows that a sort discards.
 */
function selectAfterLimit<Sql>(
  { context, clauses, toSubquery }: QueryRunner<Sql>,
  compileRow: CompileRow<Sql>,
): Output<Sql> {
  const { as, raw } = context.sql
  const inputs = new Projection(context, PAGE)
  const row = compileRow(
    inputs.toContext((column, field) =>
      clauses.isDistinct && isJson(field) ? context.dialect.json.toGroupable?.(column) : undefined,
    ),
  )
  return {
    parse: row.parse,
    toSelect(page) {
      const rows = toSubquery({
        ...page,
        columns: { ...page.columns, ...inputs.columns },
        keeps: ['order', 'lock'],
      })
      const columns: Record<string, Sql> = {}
      for (const name in page.columns) columns[name] = raw([`${PAGE}.${name}`])
      columns[LIST_ROW] = row.sql
      // Repeating the limit stops SQLite from merging the two queries: https://sqlite.org/optoverview.html#flattening
      return { columns, from: as(rows, PAGE), keeps: ['with'], limit: page.limit }
    },
  }
}

/**
 * Builds the rows in the page's select list, because MariaDB does not keep the order of a subquery's rows:
 * https://mariadb.com/kb/en/why-is-order-by-in-a-from-subquery-ignored/
 */
function selectDirectly<Sql>({ context }: QueryRunner<Sql>, compileRow: CompileRow<Sql>): Output<Sql> {
  const { sql, parse } = compileRow(context)
  return {
    parse,
    toSelect: (page) => ({
      ...page,
      columns: { ...page.columns, [LIST_ROW]: sql },
      keeps: ['with', 'order', 'lock'],
    }),
  }
}
