import type { ColumnFieldNode, Link, RelationFieldNode } from '../../ast/field-node.js'
import { isNumericBoolean } from '../../lower/stored-forms.js'
import { SizeEstimate } from '../cost.js'
import type { Dialect } from './dialect.js'
import type { Source, Sql, Subquery } from './primitives.js'

/** The table that fields currently refer to: the query's own, or a relation's. */
export interface Scope<S> {
  readonly sql: Sql<S>
  readonly dialect: Dialect<S>
  readonly source: Source<S>
  readonly root: Source<S>
  readonly depth: number
  /** Whether each list is to be one parameter. */
  readonly packs: boolean
  /** The size of every condition written so far, in filters, sorts and facets. */
  readonly size: SizeEstimate
}

export function toScope<S>(sql: Sql<S>, dialect: Dialect<S>, source: Source<S>): Scope<S> {
  return { sql, dialect, source, root: source, depth: 0, packs: false, size: new SizeEstimate() }
}

/** A field's column, ready to be compared or sorted. */
export function columnOf<S>(field: ColumnFieldNode, scope: Scope<S>): S {
  const { source, dialect } = scope
  const column = source.field(field)
  if (holdsNumericBoolean(field, scope)) return toZeroOrOne(column, scope)
  if (field.path) return dialect.json.value(column, field)
  return dialect.columns?.[field.form]?.(column) ?? column
}

/** A column with an encoder holds whatever that makes of a boolean. */
export function holdsNumericBoolean<S>(field: ColumnFieldNode, { source, dialect }: Scope<S>): boolean {
  return isNumericBoolean(field, dialect) && !source.encoder?.(field)
}

export function toZeroOrOne<S>(number: S, { sql: { raw }, dialect }: Scope<S>): S {
  return dialect.hasBooleans ? raw`cast(${number} <> 0 as integer)` : raw`(${number} <> 0)`
}

export function linkOf({ key, link }: RelationFieldNode): Link {
  if (!link) throw new TypeError(`SQL needs the relation "${key}" to have a link: { table, from, to }.`)
  return link
}

/** A subquery over the rows that are related to the current one. */
export function selectRelated<S>(
  relation: RelationFieldNode,
  parent: Scope<S>,
  build: (
    scope: Scope<S>,
  ) => Pick<Subquery<S>, 'select' | 'firstBy' | 'firstOnly'> & { where?: S | undefined },
): S {
  const link = linkOf(relation)
  const { from, to, through } = link
  const { sql } = parent
  // The depth keeps the tables of a self-relation apart.
  const depth = parent.depth + 1
  const alias = `${relation.key}_${depth}`
  const source = parent.source.related(link, alias === parent.root.name ? `${alias}x` : alias)
  const bridge = through && parent.source.related(through, `${relation.key}_link_${depth}`)
  const { select, where, firstBy, firstOnly } = build({ ...parent, source, depth })

  const pairs = (left: Source<S>, names: readonly string[], right: Source<S>, others: readonly string[]) =>
    names.map((name, at) => sql.binary(left.column(name), '=', right.column(others[at] ?? '')))
  const related = pairs(bridge ?? source, through?.from ?? to, parent.source, from)
  return sql.select({
    select,
    from: source.from,
    join: bridge && { table: bridge.from, on: sql.allOf(pairs(bridge, through.to, source, to)) },
    // Nested subqueries come first, which takes less of the parser's small stack in SQLite before 3.46.
    where: sql.allOf(where ? [where, ...related] : related),
    firstBy,
    firstOnly,
  })
}
