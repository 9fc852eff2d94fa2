import { type ColumnFieldNode, getField } from '../../ast/field-node.js'
import type { FilterRequest } from '../../ast/filter-request.js'
import type { AnyPage } from '../../ast/page.js'
import { throwFilterError } from '../../execute/errors.js'
import { lowerSelection } from '../../lower/selection.js'
import { LIST_PAGE, LIST_ROW } from '../column-names.js'
import { getLink } from '../context.js'
import type { QueryExecutor, Statement } from '../executor.js'
import type { Grouping } from '../grouping.js'
import { paginateWith } from '../paginate.js'
import { Projection } from './projection.js'
import { RowCompiler } from './row.js'

/** Fetches one page, with the fields and related rows that the request selects. */
export async function listWith<Sql>(
  executor: QueryExecutor<Sql>,
  request: FilterRequest,
): Promise<AnyPage<object>> {
  if (executor.grouping) assertSelectionSurvivesGrouping(executor, executor.grouping, request)
  const { addOutput, parse, fetchBatches } =
    'collect' in executor.context.dialect.list.toMany
      ? selectAfterLimit(executor, request)
      : selectDirectly(executor, request)
  const select = (statement: Statement<Sql>) => executor.select(addOutput(statement))

  const page = await paginateWith({ ...executor, select }, request)
  const data = page.data.map((row) => parse(row[LIST_ROW]))
  await fetchBatches?.()
  return { ...page, data }
}

interface Output<Sql> {
  /** Makes a statement of `paginate` select the column `LIST_ROW`. */
  addOutput(statement: Statement<Sql>): Statement<Sql>
  parse(selected: unknown): object
  /** Fills in the to-many relations that need a statement of their own. */
  fetchBatches?(): Promise<void>
}

/**
 * Builds the rows in a query around the page. In the page's own select list, Postgres would run their subqueries
 * for each row that OFFSET skips, and SQLite also for rows that a sort discards.
 */
function selectAfterLimit<Sql>(executor: QueryExecutor<Sql>, request: FilterRequest): Output<Sql> {
  const { context, referToExtra, isDistinct } = executor
  const referTo = (name: string) => context.sql.raw([`${LIST_PAGE}.`, ''], referToExtra(name))
  const projection = new Projection(context.table, referTo)
  const table = projection.toTable((column, { path }) =>
    isDistinct && path ? context.dialect.json.toGroupable?.(column) : undefined,
  )
  const compiled = new RowCompiler(executor).compileOutput(lowerSelection(request), { ...context, table })
  return {
    parse: compiled.parse,
    addOutput(statement) {
      const outerColumns: Record<string, Sql> = {}
      for (const name in statement.extras) outerColumns[name] = referTo(name)
      outerColumns[LIST_ROW] = compiled.sql
      const extras = { ...statement.extras, ...projection.columns }
      return { ...statement, extras, onlyExtras: true, outerColumns }
    },
  }
}

/** Builds the rows in the page's select list, because MariaDB does not keep the order of a subquery's rows. */
function selectDirectly<Sql>(executor: QueryExecutor<Sql>, request: FilterRequest): Output<Sql> {
  const compiler = new RowCompiler(executor)
  const { sql, parse } = compiler.compileOutput(lowerSelection(request), executor.context)
  return {
    parse,
    fetchBatches: () => compiler.fetchBatches(),
    addOutput: (statement) => ({
      ...statement,
      extras: { ...statement.extras, [LIST_ROW]: sql },
      onlyExtras: true,
    }),
  }
}

/** A group of rows has no single value for a column that the grouping leaves out, so reject a request for one. */
function assertSelectionSurvivesGrouping<Sql>(
  { joinedKeys, context: { table } }: QueryExecutor<Sql>,
  grouping: Grouping<Sql>,
  request: FilterRequest,
): void {
  const { key, fields } = request['~schema']
  const { columns, relations } = lowerSelection(request)
  const keepsField = (name: string) => grouping.keeps(table.field(getField(fields, name) as ColumnFieldNode))
  const keepsKey = key.length > 0 && key.every(keepsField)
  const selected = [
    ...columns.map(({ field, aggregate }) => ({ field, relation: aggregate?.relation })),
    ...relations.map(({ relation }) => ({ field: relation, relation })),
  ]
  for (const { field, relation } of selected) {
    // The key does not determine a mapped column of a joined table.
    if (keepsKey && !joinedKeys.includes(field.key)) continue
    const isKept = relation
      ? getLink(relation).from.every((name) => grouping.keeps(table.column(name)))
      : keepsField(field.key)
    if (!isKept) throwFilterError('unknown_field', field, 'Expected a field that these rows have.')
  }
}
