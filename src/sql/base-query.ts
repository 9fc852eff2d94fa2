import type { ArrayFieldNode, ScalarFieldNode } from '../ast/field-node.js'
import type { ResolvedRequest } from '../ast/resolved-request.js'
import { splitClientConditions } from '../execute/driver-errors.js'
import type { Store } from '../execute/store.js'
import type { CoreTree } from '../lower/core-node.js'
import { lower } from '../lower/lower.js'
import type { LoweredValue } from '../lower/value.js'
import type { CallerQuery } from './caller-query.js'
import type { CompileContext } from './context.js'
import { type Grouping, getGrouping } from './grouping.js'
import { getRestriction } from './picked-rows.js'
import { listInputColumns } from './relations.js'
import type { Select, SqlRow } from './select.js'
import { compileCondition, compileWhere } from './where.js'

/** How an adapter runs statements on the caller's query, with its connection. */
export interface RunnerMethods<Sql> {
  execute(select: Select<Sql>): Promise<SqlRow[]>
  /** Writes a `Select` that has no `from` as a subquery in parentheses, for a statement of this runner. */
  toSubquery(select: Select<Sql>): Sql
  /** Returns the text and the bound values of a piece of SQL. */
  compile(piece: Sql): { readonly text: string; readonly values: readonly unknown[] }
  /** Binds a value that came from the database, and so must not be encoded again. The default is `bind`. */
  bindStored?(value: unknown): Sql
  /** Whether each list of values in a condition may be bound as one parameter. The default is true. */
  canPackLists?(where: CoreTree, context: CompileContext<Sql>): boolean
}

export interface QueryRunner<Sql> extends CallerQuery<Sql>, RunnerMethods<Sql> {}

/** The caller's query, prepared for the statements of one request. */
export interface BaseQuery<Sql> extends Required<Store> {
  readonly runner: QueryRunner<Sql>
  readonly context: CompileContext<Sql>
  /** Set if the query has DISTINCT or GROUP BY. */
  readonly grouping: Grouping<Sql> | undefined
  /** Compiles the WHERE of a statement that extends the query. It stays within the rows that the query picks. */
  compileWhere(where: CoreTree, ...more: (Sql | undefined)[]): Sql | undefined
}

/** `listClientValues` returns what the client chose to sort or group by. */
export function prepareQuery<Sql>(
  runner: QueryRunner<Sql>,
  request: ResolvedRequest,
  listClientValues: () => readonly LoweredValue<ScalarFieldNode | ArrayFieldNode>[],
): BaseQuery<Sql> {
  const { context } = runner
  const grouping = getGrouping(runner, request.model, { canAddSelections: true })
  const picked = getRestriction(runner, request)
  const restriction = picked?.toCondition(runner.toSubquery(picked.select))
  const compileRequest = (subrequest: ResolvedRequest) => compileCondition(lower(subrequest), context)
  return {
    runner,
    context,
    grouping,
    compileWhere(where, ...more) {
      const filter = where === true ? undefined : compileWhere(where, context, runner.canPackLists)
      const conditions = [restriction, filter, ...more].filter((condition) => condition !== undefined)
      return conditions.length > 0 ? context.sql.allOf(conditions) : undefined
    },
    clientInput: {
      getBoundValues: (subrequest) => runner.compile(compileRequest(subrequest)).values,
      breaksGrouping(column) {
        if (column === undefined)
          return splitClientConditions(request).some((subrequest) =>
            grouping?.isAggregate(compileRequest(subrequest)),
          )
        const mentionsColumn = (sql: Sql) =>
          runner
            .compile(sql)
            .text.split(/[\s"().,]+/)
            .includes(column)
        const used = listClientValues().flatMap((value) => listInputColumns(value, context.table))
        return !grouping?.selects(column) && used.some(mentionsColumn)
      },
    },
  }
}
