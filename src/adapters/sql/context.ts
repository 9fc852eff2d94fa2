import type { ColumnFieldNode, Link, RelationFieldNode } from '../../ast/field-node.js'
import { isNumericBoolean } from '../../lower/storage.js'
import { SizeEstimate } from '../shared/cost.js'
import type { Dialect } from './dialect.js'
import type { SqlBuilder, Subquery, TableRef } from './primitives.js'

/** The table that fields currently refer to: the query's own, or a relation's. */
export interface CompileContext<S> {
  readonly sql: SqlBuilder<S>
  readonly dialect: Dialect<S>
  readonly source: TableRef<S>
  readonly root: TableRef<S>
  readonly depth: number
  /** Whether each list is to be one parameter. */
  readonly bindsListsAsJson: boolean
  /** The size of every condition written so far, in filters, sorts and facets. */
  readonly size: SizeEstimate
}

export function createCompileContext<S>(
  sql: SqlBuilder<S>,
  dialect: Dialect<S>,
  source: TableRef<S>,
): CompileContext<S> {
  return { sql, dialect, source, root: source, depth: 0, bindsListsAsJson: false, size: new SizeEstimate() }
}

/** A field's column, ready to be compared or sorted. */
export function compileColumn<S>(field: ColumnFieldNode, scope: CompileContext<S>): S {
  const { source, dialect } = scope
  const column = source.field(field)
  if (holdsNumericBoolean(field, scope)) return toZeroOrOne(column, scope)
  if (field.path) return dialect.json.value(column, field)
  return dialect.columns?.[field.storage]?.(column) ?? column
}

/** A column with an encoder holds whatever that makes of a boolean. */
export function holdsNumericBoolean<S>(
  field: ColumnFieldNode,
  { source, dialect }: CompileContext<S>,
): boolean {
  return isNumericBoolean(field, dialect) && !source.encoder?.(field)
}

export function toZeroOrOne<S>(number: S, { sql: { raw }, dialect }: CompileContext<S>): S {
  return dialect.hasBooleans ? raw`cast(${number} <> 0 as integer)` : raw`(${number} <> 0)`
}

export function getLink({ key, link }: RelationFieldNode): Link {
  if (!link) throw new TypeError(`SQL needs the relation "${key}" to have a link: { table, from, to }.`)
  return link
}

/** A subquery over the rows that are related to the current one. */
export function selectRelated<S>(
  relation: RelationFieldNode,
  parent: CompileContext<S>,
  build: (
    scope: CompileContext<S>,
  ) => Pick<Subquery<S>, 'select' | 'firstBy' | 'firstOnly'> & { where?: S | undefined },
): S {
  const link = getLink(relation)
  const { from, to, through } = link
  const { sql } = parent
  // The depth keeps the tables of a self-relation apart.
  const depth = parent.depth + 1
  const alias = `${relation.key}_${depth}`
  const source = parent.source.related(link, alias === parent.root.name ? `${alias}x` : alias)
  const bridge = through && parent.source.related(through, `${relation.key}_link_${depth}`)
  const { select, where, firstBy, firstOnly } = build({ ...parent, source, depth })

  const pairs = (
    left: TableRef<S>,
    names: readonly string[],
    right: TableRef<S>,
    others: readonly string[],
  ) => names.map((name, at) => sql.binary(left.column(name), '=', right.column(others[at] ?? '')))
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
