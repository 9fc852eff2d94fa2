import { Name, type SQL, type SQLWrapper, sql, WithSubquery } from 'drizzle-orm'
import type { CoreTree } from '../../lower/core-node.js'
import { getCountSelections } from '../../sql/caller-query.js'
import { FACET_OTHER, FACET_VALUE, LIST_PAGE } from '../../sql/column-names.js'
import type { StatementRunner } from '../../sql/executor.js'
import { assertParameterLimit } from '../../sql/where.js'
import { type BuilderInternals, type SelectConfig, withConfig } from './builder.js'
import { executeWithCache } from './cache.js'
import { type Piece, toDrizzleSql } from './chunks.js'
import {
  SELECTION_EDITOR,
  toExtraFields,
  toJoinClause,
  toOrderByClause,
  toSubqueryFields,
  toWhereClause,
} from './clauses.js'
import type { DrizzleQuery } from './describe-query.js'
import { compileDrizzleWhere } from './where.js'

/** Runs the shared layer's statements through the caller's builder, with its session and its cache. */
export function createRunner(query: DrizzleQuery): StatementRunner<Piece> {
  const { builder, config, clauses, context, dependencies } = query

  function addWhere(where: CoreTree, keyset?: Piece): SelectConfig {
    const conditions = where === true ? [] : [compileDrizzleWhere(where, context)]
    if (keyset) conditions.push(keyset)
    return conditions.length === 0 ? config : { ...config, where: toWhereClause(config.where, conditions) }
  }

  /** The SQL of all the matching rows, to be counted or summarized. The options replace the caller's. */
  function compileRows(
    where: CoreTree,
    extras: Readonly<Record<string, Piece>>,
    { orderBy, limit }: { orderBy?: SQLWrapper[] | undefined; limit?: number },
  ): SQL {
    const { offset, lockingClause, ...rest } = addWhere(where)
    const selections = getCountSelections({ ...clauses, hasOrderBy: !!orderBy }, SELECTION_EDITOR)
    const fields = toSubqueryFields(selections, extras)
    return withConfig(builder, { ...rest, orderBy, limit, fields }, () => builder.getSQL())
  }

  function run(statement: SelectConfig) {
    return withConfig(builder, statement, () => {
      // The check reserves two parameters for LIMIT and OFFSET, which this statement already has.
      assertParameterLimit(context, () => countStatementParameters(builder) - 2)
      return executeWithCache(builder, dependencies)
    })
  }

  function runFrom(from: Piece, columns: Readonly<Record<string, Piece>>, rest: Partial<SelectConfig>) {
    return run({
      ...rest,
      table: toDrizzleSql(from),
      fields: toExtraFields(columns),
      setOperators: [],
    })
  }

  return {
    context,

    compile(piece) {
      const { sql: text, params: values } = builder.dialect.sqlToQuery(toDrizzleSql(piece))
      return { text, values }
    },

    select({ where, keyset, joins, extras, order, limit, offset, onlyExtras, outerColumns }) {
      // Object.assign is measurably faster than spreading these objects.
      const statement = Object.assign({}, addWhere(where, keyset), {
        joins: joins.length > 0 ? [...(config.joins ?? []), ...joins.map(toJoinClause)] : config.joins,
        fields: onlyExtras
          ? toSubqueryFields(getCountSelections(clauses, SELECTION_EDITOR), extras)
          : Object.assign({}, config.fields, toExtraFields(extras)),
        orderBy: toOrderByClause(query, order),
        limit,
        offset,
      })
      if (!outerColumns) return run(statement)
      const inlineLimit = sql.raw(String(limit))
      const page = withConfig(builder, { ...statement, withList: undefined, limit: inlineLimit }, () =>
        builder.getSQL(),
      )
      return runFrom(['(', page, `) as ${LIST_PAGE}`], outerColumns, {
        withList: config.withList,
        limit: inlineLimit,
      })
    },

    selectFrom({ cte, columns, from, order }) {
      const withList = [
        ...(config.withList ?? []),
        new WithSubquery(toDrizzleSql(cte.subquery), {}, cte.name, true),
      ]
      return runFrom(from, columns, { withList, orderBy: order.map(toDrizzleSql) })
    },

    async count(where, limit) {
      const rows = compileRows(where, {}, limit < Infinity ? { limit } : {})
      const table = sql`(${rows}) as ${new Name('matching')}`
      const [row] = await run({ table, fields: { total: sql`count(*)` }, setOperators: [] })
      return Number(row?.total)
    },

    summarize({ where, extras, order }, buildSummary) {
      const rows = compileRows(where, extras, {
        orderBy: clauses.distinctOn && toOrderByClause(query, order),
      })
      const table = toDrizzleSql([buildSummary(['(', rows, ')']), ' as summary'])
      const fields = { [FACET_VALUE]: sql.raw(FACET_VALUE), [FACET_OTHER]: sql.raw(FACET_OTHER) }
      return run({ table, fields, setOperators: [] })
    },
  }
}

function countStatementParameters(builder: BuilderInternals): number {
  try {
    return builder.dialect.sqlToQuery(builder.getSQL()).params.length
  } catch (error) {
    // Drizzle spreads the values into a call, which overflows the stack at about 120,000 of them.
    if (error instanceof RangeError) return Infinity
    throw error
  }
}
