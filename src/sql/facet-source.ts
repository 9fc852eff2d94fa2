import type { JoinSpec, ScalarFieldNode } from '../ast/field-node.js'
import { throwFilterError } from '../execute/errors.js'
import type { CoreTree } from '../lower/core-node.js'
import type { LoweredFacet } from '../lower/facets.js'
import { getExtraName } from './column-names.js'
import { type CompileContext, compileColumn, getLink, toZeroOrOne } from './context.js'
import type { ArrayItems } from './dialect.js'
import { compileSortValue } from './order-by.js'
import { compileCondition } from './where.js'

/** How to get from the caller's rows, which have the alias `matching`, to a facet's values. */
export interface FacetSource<Sql> {
  /** Extra expressions that the caller's query must select, by alias. */
  readonly extras: Readonly<Record<string, Sql>>
  readonly join: Sql
  readonly value: Sql
}

/** One table on the path to the value: a related table or a join table. */
interface JoinStep extends Pick<JoinSpec, 'from' | 'to'> {
  readonly joinSpec: JoinSpec
  readonly where: CoreTree
}

const getInputName = (index: number) => getExtraName('facetInput', index)

export function compileFacetSource<Sql>(facet: LoweredFacet, context: CompileContext<Sql>): FacetSource<Sql> {
  const { raw } = context.sql
  const { path, field, isMultiValued } = facet
  const referToInput = (index: number) => raw([`matching.${getInputName(index)}`])

  if (path.length === 0) {
    if (field.kind === 'scalar')
      return {
        extras: { [getInputName(0)]: compileColumn(field, context) },
        join: raw``,
        value: referToInput(0),
      }
    const { from, value } = expandArray(facet, referToInput(0), context)
    const column = context.table.field(field)
    const array = (field.path && context.dialect.json.toGroupable?.(column)) ?? column
    return { extras: { [getInputName(0)]: array }, join: raw`cross join ${from}`, value }
  }

  if (!isMultiValued && path[0]?.relation.link?.mayRepeat) {
    // This link can match several rows, so a join could count a row twice. Use a subquery.
    const value = compileSortValue(
      { path, aggregate: undefined, field: field as ScalarFieldNode },
      context,
      (column) => column,
    )
    return { extras: { [getInputName(0)]: value }, join: raw``, value: referToInput(0) }
  }

  // Join the path up to its last to-many, or else its first relation. Any later to-one is read with a
  // subquery, which gives NULL if the related row is absent.
  const lastToMany = path.findLastIndex(({ relation }) => relation.kind === 'many')
  const joinedCount = field.kind === 'array' ? path.length : Math.max(0, lastToMany) + 1
  const steps = path.slice(0, joinedCount).flatMap(({ relation, scope: where }): JoinStep[] => {
    const link = getLink(relation)
    const { from, to, through } = link
    if (!through) return [{ joinSpec: link, from, to, where }]
    return [
      { joinSpec: through, from, to: through.from, where: true },
      { joinSpec: link, from: through.to, to, where },
    ]
  })

  /** Builds a subquery that selects the step's link columns, and the value found through the later steps. */
  function compileStep(index: number): { subquery: Sql; on(columns: readonly Sql[]): Sql; value: Sql } {
    const { joinSpec, to, where } = steps[index] as JoinStep
    const table = context.table.related(joinSpec, `facet${index}t`)
    const stepContext = { ...context, table, depth: 1 }
    const next = steps[index + 1] && compileStep(index + 1)
    const items =
      !next && field.kind === 'array' ? expandArray(facet, table.field(field), stepContext) : undefined
    const value =
      (next ?? items)?.value ??
      compileSortValue(
        { path: path.slice(joinedCount), aggregate: undefined, field: field as ScalarFieldNode },
        stepContext,
        (column) => column,
      )

    const rows = context.sql.select({
      select: raw(
        ['', ...to.map((_, position) => ` as link${position}, `), ' as item'],
        ...to.map(table.column),
        value,
      ),
      from: table.from,
      join: next
        ? { table: next.subquery, on: next.on((steps[index + 1] as JoinStep).from.map(table.column)) }
        : items && { table: items.from, on: raw`1 = 1` },
      where: compileCondition(where, stepContext),
    })
    return {
      subquery: raw(['', ` as facet${index}`], rows),
      on: (columns) =>
        context.sql.allOf(
          columns.map((column, position) => raw([`facet${index}.link${position} = `, ''], column)),
        ),
      value: raw([`facet${index}.item`]),
    }
  }

  const { subquery, on, value } = compileStep(0)
  const { from } = steps[0] as JoinStep
  const condition = on(from.map((_, index) => referToInput(index)))
  return {
    extras: Object.fromEntries(from.map((name, index) => [getInputName(index), context.table.column(name)])),
    join: isMultiValued
      ? raw`inner join ${subquery} on ${condition}`
      : raw`left join ${subquery} on ${condition}`,
    value,
  }
}

function expandArray<Sql>(
  { field }: LoweredFacet,
  column: Sql,
  context: CompileContext<Sql>,
): ArrayItems<Sql> {
  const { dialect } = context
  if (field.path) return dialect.json.expandArray(column, field, 'facetitems')
  const message = `Expected no facet of this array, since ${dialect.engineName} has no array columns.`
  const items =
    dialect.expandArray?.(column, 'facetitems') ?? throwFilterError('unknown_field', field, message)
  return field.storage === 'integer' ? { ...items, value: toZeroOrOne(items.value, context) } : items
}
