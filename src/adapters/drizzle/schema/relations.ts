// Reads Drizzle's relations. "V0" is `relations()` in Drizzle 0.45, and "V1" is `defineRelations()` in 1.0.

import * as drizzle from 'drizzle-orm'
import type { FieldEntry, RelationEntry } from '../../../schema/entries.js'
import { getEntityKind, getTablePath, type TableLike } from '../tables.js'
import { isUnique } from './columns.js'

type NamedColumns = readonly { readonly name: string }[]

/** A relation, in the same shape for both versions of Drizzle. */
export interface DrizzleRelation {
  readonly table: TableLike
  readonly key: string
  readonly related: TableLike
  readonly link: Pick<RelationEntry, 'type' | 'from' | 'to' | 'through'> | { readonly reason: string }
}

/** Every to-one relation is nullable, because Drizzle does not know whether the related row must exist. */
export function toRelationEntry({ link, related }: DrizzleRelation, model: string | undefined): FieldEntry {
  if ('reason' in link) return { type: 'other', reason: link.reason }
  if (model === undefined)
    return { type: 'other', reason: 'leads to a table that fromDrizzle() was not given' }
  if (link.type === 'many') return { ...link, model }
  // Drizzle accepts a `one()` that references columns which are not unique.
  const { to, through } = link
  const findsOneRow =
    isUnique(related, to) && (!through || isUnique(through.source as TableLike, through.from))
  return { ...link, model, nullable: true, ...(!findsOneRow && { mayRepeat: true }) }
}

const getNames = (columns: NamedColumns) => columns.map(({ name }) => name)
const getRelationType = (relation: object) => (getEntityKind(relation).startsWith('One') ? 'one' : 'many')

/** The result of `relations()` in Drizzle 0.45. */
export interface RelationsV0 {
  readonly table: TableLike
  config(helpers: unknown): Record<string, RelationV0>
}

interface RelationV0 {
  readonly referencedTable: TableLike
  readonly relationName?: string
  readonly config?: { readonly fields?: NamedColumns; readonly references?: NamedColumns }
}

export function readRelationsV0(declarations: readonly RelationsV0[]): DrizzleRelation[] {
  // Drizzle 1.0 does not export this function, so a named import would fail to load there.
  const createHelpers = Reflect.get(drizzle, 'createTableRelationsHelpers') as (table: unknown) => unknown
  const all = declarations.flatMap(({ table, config }) =>
    Object.entries(config(createHelpers(table))).map(([key, relation]) => ({
      table,
      key,
      related: relation.referencedTable,
      relation,
    })),
  )
  return all.map(({ table, key, related, relation }) => {
    // A relation without `fields` takes its columns from the opposite relation.
    const candidates = all.filter(
      (other) => other.table === related && other.related === table && other.relation.config?.fields,
    )
    const sameName = candidates.filter((other) => other.relation.relationName === relation.relationName)
    // Drizzle pairs an unnamed relation with the one that leads back, even if that has a name.
    const opposites = sameName.length > 0 || relation.relationName ? sameName : candidates
    const opposite = opposites.length === 1 ? opposites[0]?.relation.config : undefined
    const [from, to] = relation.config?.fields
      ? [relation.config.fields, relation.config.references]
      : [opposite?.references, opposite?.fields]
    const link: DrizzleRelation['link'] =
      from && to
        ? { type: getRelationType(relation), from: getNames(from), to: getNames(to) }
        : { reason: 'has no single relation on its other side that names the columns' }
    return { table, key, related, link }
  })
}

/** One table's part of the result of `defineRelations()` in Drizzle 1.0. */
export interface RelationsV1 {
  readonly table: TableLike
  readonly relations: Record<string, RelationV1>
}

type ColumnBuildersV1 = readonly {
  readonly _: { readonly column: { readonly name?: string; readonly fieldAlias?: string } }
}[]

interface RelationV1 {
  readonly targetTable: TableLike
  readonly sourceColumns: ColumnBuildersV1
  readonly targetColumns: ColumnBuildersV1
  readonly throughTable?: TableLike
  readonly through?: { readonly source: ColumnBuildersV1; readonly target: ColumnBuildersV1 }
  /** An object if the relation has a filter, and a symbol if it does not. */
  readonly where?: unknown
}

export function readRelationsV1({ table, relations }: RelationsV1): DrizzleRelation[] {
  const getColumnNames = (columns: ColumnBuildersV1) =>
    columns.map(({ _: { column } }) => column.name ?? column.fieldAlias ?? '')
  return Object.entries(relations).map(([key, relation]) => {
    const related = relation.targetTable
    if (typeof relation.where === 'object') {
      const reason =
        'has a `where`, which a pick would lose. Declare it with none, and give the model a .scope()'
      return { table, key, related, link: { reason } }
    }
    const { through, throughTable: source } = relation
    const link: DrizzleRelation['link'] = {
      type: getRelationType(relation),
      from: getColumnNames(relation.sourceColumns),
      to: getColumnNames(relation.targetColumns),
      through: through &&
        source && {
          table: getTablePath(source).join('.'),
          source,
          from: getColumnNames(through.source),
          to: getColumnNames(through.target),
        },
    }
    return { table, key, related, link }
  })
}
