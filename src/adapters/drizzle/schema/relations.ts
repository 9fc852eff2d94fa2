import * as drizzle from 'drizzle-orm'
import type { Entry, RelationEntry } from '../../../schema/entries.js'
import { kindOf, pathOf, type TableLike } from '../tables.js'
import { isUnique } from './columns.js'

type Columns = readonly { readonly name: string }[]

/** A relation, on either line of Drizzle. */
export interface Relation {
  readonly table: TableLike
  readonly key: string
  readonly related: TableLike
  readonly link: Pick<RelationEntry, 'type' | 'from' | 'to' | 'through'> | { readonly reason: string }
}

/** No relation is taken to be required: Drizzle does not know whether the related row must exist. */
export function toRelationEntry({ link, related }: Relation, model: string | undefined): Entry {
  if ('reason' in link) return { type: 'other', reason: link.reason }
  if (model === undefined)
    return { type: 'other', reason: 'leads to a table that fromDrizzle() was not given' }
  if (link.type === 'many') return { ...link, model }
  // Drizzle accepts a `one()` onto any columns.
  const { to, through } = link
  const findsOneRow =
    isUnique(related, to) && (!through || isUnique(through.source as TableLike, through.from))
  return { ...link, model, nullable: true, ...(!findsOneRow && { mayRepeat: true }) }
}

const namesOf = (columns: Columns) => columns.map(({ name }) => name)
const typeOf = (relation: object) => (kindOf(relation).startsWith('One') ? 'one' : 'many')

/** What `relations()` makes in 0.45. */
export interface Declared {
  readonly table: TableLike
  config(helpers: unknown): Record<string, DeclaredRelation>
}

interface DeclaredRelation {
  readonly referencedTable: TableLike
  readonly relationName?: string
  readonly config?: { readonly fields?: Columns; readonly references?: Columns }
}

export function readDeclared(declared: readonly Declared[]): Relation[] {
  // A named import would fail to load on 1.0, which lacks this.
  const toHelpers = Reflect.get(drizzle, 'createTableRelationsHelpers') as (table: unknown) => unknown
  const all = declared.flatMap(({ table, config }) =>
    Object.entries(config(toHelpers(table))).map(([key, own]) => ({
      table,
      key,
      related: own.referencedTable,
      own,
    })),
  )
  return all.map(({ table, key, related, own }) => {
    const candidates = all.filter(
      (other) => other.table === related && other.related === table && other.own.config?.fields,
    )
    const sameName = candidates.filter((other) => other.own.relationName === own.relationName)
    // Drizzle pairs an unnamed relation with the one that leads back, even if that has a name.
    const opposites = sameName.length > 0 || own.relationName ? sameName : candidates
    const opposite = opposites.length === 1 ? opposites[0]?.own.config : undefined
    const [from, to] = own.config?.fields
      ? [own.config.fields, own.config.references]
      : [opposite?.references, opposite?.fields]
    const link: Relation['link'] =
      from && to
        ? { type: typeOf(own), from: namesOf(from), to: namesOf(to) }
        : { reason: 'has no single relation on its other side that names the columns' }
    return { table, key, related, link }
  })
}

/** What `defineRelations()` makes of one table in 1.0. */
export interface Defined {
  readonly table: TableLike
  readonly relations: Record<string, DefinedRelation>
}

type Wrapped = readonly {
  readonly _: { readonly column: { readonly name?: string; readonly fieldAlias?: string } }
}[]

interface DefinedRelation {
  readonly targetTable: TableLike
  readonly sourceColumns: Wrapped
  readonly targetColumns: Wrapped
  readonly throughTable?: TableLike
  readonly through?: { readonly source: Wrapped; readonly target: Wrapped }
  /** A symbol where there is none. */
  readonly where?: unknown
}

export function readDefined({ table, relations }: Defined): Relation[] {
  const names = (columns: Wrapped) =>
    columns.map(({ _: { column } }) => column.name ?? column.fieldAlias ?? '')
  return Object.entries(relations).map(([key, own]) => {
    const { through, throughTable: source } = own
    const link: Relation['link'] =
      typeof own.where === 'object'
        ? {
            reason:
              'has a `where`, which a pick would lose. Declare it with none, and give the model a .scope()',
          }
        : {
            type: typeOf(own),
            from: names(own.sourceColumns),
            to: names(own.targetColumns),
            through: through &&
              source && {
                table: pathOf(source).join('.'),
                source,
                from: names(through.source),
                to: names(through.target),
              },
          }
    return { table, key, related: own.targetTable, link }
  })
}
