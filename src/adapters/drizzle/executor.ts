import { Column, is, Name, SQL, type SQLWrapper, sql } from 'drizzle-orm'
import type { CoreTree } from '../../lower/core-node.js'
import { type LeftJoin, type QueryExecutor, SEES_OTHER_ROWS } from '../sql/executor.js'
import { type Item, toMerging } from '../sql/grouping.js'
import type { Grouping } from '../sql/order-by.js'
import { checkParameters } from '../sql/where.js'
import { type Builder, type Config, type Fields, selectedIn, withConfig } from './builder.js'
import { type Dependencies, executeWithCache } from './cache.js'
import { PIECES, type Piece, sealed, toDrizzleSql } from './chunks.js'
import { outputNameOf, splitAlias } from './selections.js'
import { dialectOf, kindOf } from './tables.js'
import { type AnyOptions, scopeOf, toWhere } from './where.js'

export function createExecutor(
  query: object,
  options: AnyOptions,
  dependencies: Dependencies,
): QueryExecutor<Piece> {
  const builder = query as Builder
  // A copy, so that a change to the builder while the page loads does not reach the count.
  const own = { ...builder._?.config }
  if (!own.setOperators) throw new TypeError('Expected a select builder, such as db.select().from(books).')
  if (own.setOperators.length > 0) {
    throw new TypeError('A filter would reach only the first part of a union. Select from it as a subquery.')
  }
  const detected = kindOf(builder.session).includes('D1') ? 'd1' : dialectOf(builder)
  const scope = scopeOf(
    own.table,
    { columns: options.columns, dialect: options.dialect ?? detected },
    { joins: own.joins, dependencies },
  )

  function filtered(where: CoreTree, bound?: Piece): Config {
    const conditions = [...(where === true ? [] : [toWhere(where, scope)]), ...(bound ? [bound] : [])]
    if (conditions.length === 0) return own
    return {
      ...own,
      where: toDrizzleSql(PIECES.allOf(own.where ? [['(', own.where, ')'], ...conditions] : conditions)),
    }
  }

  function rowsOf(where: CoreTree, extras: Readonly<Record<string, Piece>>, orderBy?: SQLWrapper[]): SQL {
    const { limit, offset, lockingClause, ...rest } = filtered(where)
    return withConfig(builder, { ...rest, orderBy, fields: { ...countedIn(own), ...toFields(extras) } }, () =>
      builder.getSQL(),
    )
  }

  function run(config: Config) {
    return withConfig(builder, config, () => {
      // The statement has its limit and its offset already.
      checkParameters(scope, () => countStatementParameters(builder) - 2)
      return executeWithCache(builder, dependencies)
    })
  }

  const grouping = mergingOf(builder, own)
  const picksByOrder = typeof own.distinct === 'object'
  return {
    scope,
    grouping,
    isDistinct: own.distinct === true,
    hasOrder: !!own.orderBy?.length || picksByOrder,
    picksByOrder,
    extra: (name) => new Name(name),
    bindStored: PIECES.bind,
    compile(piece) {
      const { sql: text, params: values } = builder.dialect.sqlToQuery(toDrizzleSql(piece))
      return { text, values }
    },

    takesJoin: () =>
      !grouping &&
      !own.distinct &&
      !own.lockingClause &&
      !selectedIn(own.fields).some((field) => {
        if (is(field, Column)) return false
        const expression = is(field, SQL.Aliased) ? field.sql : field
        return SEES_OTHER_ROWS.test(builder.dialect.sqlToQuery(toDrizzleSql(expression)).sql)
      }),
    select({ where, bound, joins, extras, order, limit, offset }) {
      // Spreading these objects is slow enough to show in the time of a page.
      const config = Object.assign({}, filtered(where, bound), {
        joins: joins.length > 0 ? [...(own.joins ?? []), ...joins.map(toJoin)] : own.joins,
        fields: Object.assign({}, own.fields, toFields(extras)),
        orderBy: orderOf(own, order),
        limit,
        offset,
      })
      return run(config)
    },
    async count(where) {
      const table = sql`(${rowsOf(where, {})}) as ${new Name('matching')}`
      const [row] = await run({ table, fields: { total: sql`count(*)` }, setOperators: [] })
      return Number(row?.total)
    },

    summarise({ where, extras, order }, summarise) {
      const rows = rowsOf(where, extras, picksByOrder ? orderOf(own, order) : undefined)
      const table = toDrizzleSql([summarise(['(', rows, ')']), ' as summary'])
      return run({
        table,
        fields: { facetvalue: sql`facetvalue`, facetother: sql`facetother` },
        setOperators: [],
      })
    },
  }
}

function countStatementParameters(builder: Builder): number {
  try {
    return builder.dialect.sqlToQuery(builder.getSQL()).params.length
  } catch (error) {
    // Drizzle spreads the values into a call, which overflows the stack at about 120,000 of them.
    if (error instanceof RangeError) return Infinity
    throw error
  }
}

export function orderOf(own: Config, order: readonly Piece[]): SQLWrapper[] {
  // Postgres wants the expressions of `distinct on` before any other.
  const leaders = typeof own.distinct === 'object' ? own.distinct.on : []
  return [...(own.orderBy ?? []), ...leaders, ...order.map(toDrizzleSql), ...tieBreakersOf(own)]
}

/** With one table, Drizzle strips the qualifier from a column that it can see, even within a subquery. */
export function toFields(extras: Readonly<Record<string, Piece>>): Fields {
  return Object.fromEntries(
    Object.entries(extras).map(([name, piece]) => [name, toDrizzleSql(sealed(piece)).as(name)]),
  )
}

function toJoin({ subquery, alias, on }: LeftJoin<Piece>) {
  return { joinType: 'left', table: toDrizzleSql([subquery, ` as ${alias}`]), on: toDrizzleSql(on) }
}

export function itemOf(builder: Builder, piece: Piece): Item {
  const { expression, alias } =
    typeof piece === 'string' || Array.isArray(piece)
      ? { expression: piece }
      : splitAlias(piece as SQLWrapper)
  return { text: builder.dialect.sqlToQuery(toDrizzleSql(expression)).sql, alias }
}

function mergingOf(builder: Builder, config: Config): Grouping<Piece> | undefined {
  if (config.distinct !== true && !config.groupBy?.length) return undefined
  const toItem = (piece: Piece) => itemOf(builder, piece)
  const selected = selectedIn(config.fields).map(toItem)
  return toMerging(selected, config.distinct === true ? undefined : tieBreakersOf(config).map(toItem), toItem)
}

/** What tells the merged rows apart, since the model's key may not. */
function tieBreakersOf({ distinct, fields, groupBy = [] }: Config): readonly SQLWrapper[] {
  return distinct === true ? selectedIn(fields).map((_, index) => sql.raw(String(index + 1))) : groupBy
}

/** What the number of rows may depend on. */
function countedIn({ fields, distinct, groupBy, having }: Config): Fields {
  const merges = distinct || groupBy?.length || having
  // A function may return a set, as `unnest` does.
  const kept = selectedIn(fields).filter((field) => merges || !is(field, Column) || outputNameOf(field))
  return namedApart(merges ? kept : [sql`1`.as('one'), ...kept])
}

/** Gives each selection a name of its own, as MySQL wants of a subquery. */
export function namedApart(selected: readonly SQLWrapper[]): Fields {
  const names = selected.map(outputNameOf)
  const apart = selected.map((field, at) => {
    // GROUP BY, HAVING and ORDER BY may refer to an alias.
    if (names[at] !== undefined && names.indexOf(names[at]) === at) return field
    return sql`${splitAlias(field).expression}`.as(`column${at}`)
  })
  return Object.fromEntries(apart.map((field, at) => [`field${at}`, field]))
}
