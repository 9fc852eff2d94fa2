import type { JoinSpec, ScalarFieldNode } from '../../ast/field-node.js'
import type { CoreTree } from '../../lower/core-node.js'
import type { LoweredFacet } from '../../lower/facets.js'
import { throwFilterError } from '../shared/errors.js'
import { type CompileContext, compileColumn, getLink, toZeroOrOne } from './context.js'
import type { Items } from './dialect.js'
import { withSortValue } from './order-by.js'
import { compileCondition } from './where.js'

/** How a facet's values are reached from the caller's rows, which go by the name `matching`. */
export interface FacetSource<S> {
  /** What those rows must select, by name. */
  readonly extras: Readonly<Record<string, S>>
  readonly join: S
  readonly value: S
}

/** One table on the way to a value, which may be a join table. */
interface Leg extends Pick<JoinSpec, 'from' | 'to'> {
  readonly hop: JoinSpec
  readonly where: CoreTree
}

const nameAt = (at: number) => `sortkey${at}f`

export function toFacetSource<S>(facet: LoweredFacet, scope: CompileContext<S>): FacetSource<S> {
  const { raw } = scope.sql
  const { path, field, isMultiValued } = facet
  const selected = (at: number) => raw([`matching.${nameAt(at)}`])

  if (path.length === 0) {
    if (field.kind === 'scalar')
      return { extras: { [nameAt(0)]: compileColumn(field, scope) }, join: raw``, value: selected(0) }
    const { from, value } = itemsOf(facet, selected(0), scope)
    const column = scope.source.field(field)
    const array = (field.path && scope.dialect.json.toGroupable?.(column)) ?? column
    return { extras: { [nameAt(0)]: array }, join: raw`cross join ${from}`, value }
  }

  if (!isMultiValued && path[0]?.relation.link?.mayRepeat) {
    // A join could count a row twice.
    const value = withSortValue(
      { path, counted: undefined, field: field as ScalarFieldNode },
      scope,
      (own) => own,
    )
    return { extras: { [nameAt(0)]: value }, join: raw``, value: selected(0) }
  }

  // To-ones that come last may be absent and give null, so all but the first of those are subqueries.
  const joined =
    field.kind === 'array'
      ? path.length
      : 1 +
        Math.max(
          0,
          path.findLastIndex(({ relation }) => relation.kind === 'many'),
        )
  const legs = path.slice(0, joined).flatMap(({ relation, scope: where }): Leg[] => {
    const link = getLink(relation)
    const { from, to, through } = link
    if (!through) return [{ hop: link, from, to, where }]
    return [
      { hop: through, from, to: through.from, where: true },
      { hop: link, from: through.to, to, where },
    ]
  })

  /** A subquery of a leg's own side of its link, and of the values beyond it. */
  function derive(at: number): { table: S; on(columns: readonly S[]): S; value: S } {
    const { hop, to, where } = legs[at] as Leg
    const source = scope.source.related(hop, `facet${at}t`)
    const within = { ...scope, source, depth: 1 }
    const next = legs[at + 1] && derive(at + 1)
    const items = !next && field.kind === 'array' ? itemsOf(facet, source.field(field), within) : undefined
    const value =
      (next ?? items)?.value ??
      withSortValue(
        { path: path.slice(joined), counted: undefined, field: field as ScalarFieldNode },
        within,
        (own) => own,
      )

    const rows = scope.sql.select({
      select: raw(
        ['', ...to.map((_, part) => ` as link${part}, `), ' as item'],
        ...to.map(source.column),
        value,
      ),
      from: source.from,
      join: next
        ? { table: next.table, on: next.on((legs[at + 1] as Leg).from.map(source.column)) }
        : items && { table: items.from, on: raw`1 = 1` },
      where: compileCondition(where, within),
    })
    return {
      table: raw(['', ` as facet${at}`], rows),
      on: (columns) =>
        scope.sql.allOf(columns.map((column, part) => raw([`facet${at}.link${part} = `, ''], column))),
      value: raw([`facet${at}.item`]),
    }
  }

  const { table, on, value } = derive(0)
  const { from } = legs[0] as Leg
  const condition = on(from.map((_, at) => selected(at)))
  return {
    extras: Object.fromEntries(from.map((name, at) => [nameAt(at), scope.source.column(name)])),
    join: isMultiValued ? raw`inner join ${table} on ${condition}` : raw`left join ${table} on ${condition}`,
    value,
  }
}

function itemsOf<S>({ field }: LoweredFacet, column: S, scope: CompileContext<S>): Items<S> {
  const { dialect } = scope
  if (field.path) return dialect.json.items(column, field, 'facetitems')
  const message = `Expected no facet of this array, since ${dialect.label} has no array columns.`
  const items = dialect.items?.(column, 'facetitems') ?? throwFilterError('unknown_field', field, message)
  return field.storage === 'integer' ? { ...items, value: toZeroOrOne(items.value, scope) } : items
}
