import { is, Table } from 'drizzle-orm'
import type { FieldEntry, ModelEntry } from '../../../schema/entries.js'
import { pick } from '../../../schema/pick.js'
import type { Schema } from '../../../schema/selection.js'
import { getEntityKind, isView, type TableLike } from '../tables.js'
import { toModelEntry } from './columns.js'
import {
  type RelationsV0,
  type RelationsV1,
  readRelationsV0,
  readRelationsV1,
  toRelationEntry,
} from './relations.js'
import type { DrizzleModels } from './types.js'

/** The schema that `fromDrizzle` returns. */
export interface DrizzleSchema<Exports> extends Schema<DrizzleModels<Exports>> {}

/**
 * Creates a schema from Drizzle's table definitions, so that you can pick a model's fields from them.
 *
 * @param tablesAndRelations An object of tables, views and `relations()`, such as `import * as tables`
 * gives. In Drizzle 1.0, it can also be the result of `defineRelations()`.
 *
 * @example
 * const picked = defineFilter(fromDrizzle(tables).pick('books', { title: true, author: { name: true } }))
 */
export function fromDrizzle<Exports extends object>(tablesAndRelations: Exports): DrizzleSchema<Exports> {
  // In Drizzle 1.0, a module can export the result of `defineRelations()` as `relations`, next to its
  // tables.
  const { relations: nested } = tablesAndRelations as { relations?: object }
  const members = [
    ...Object.entries(tablesAndRelations),
    ...Object.entries(nested ?? {}).filter(([, member]) => isRelationsV1(member)),
  ]
  const tables = members.flatMap(([name, member]): [string, TableLike][] => {
    const table = isRelationsV1(member) ? member.table : member
    return is(table, Table) || isView(table) ? [[name, table]] : []
  })
  if (tables.length === 0) throw new TypeError("Expected an object of Drizzle's tables and relations.")

  const models: Record<string, ModelEntry> = Object.fromEntries(
    tables.map(([name, table]) => [name, toModelEntry(table)]),
  )
  const values = members.map(([, member]) => member)
  const relationsV0 = values.filter((member): member is RelationsV0 => getEntityKind(member) === 'Relations')
  for (const relation of [
    ...readRelationsV0(relationsV0),
    ...values.filter(isRelationsV1).flatMap(readRelationsV1),
  ]) {
    const entry = toRelationEntry(relation, tables.find(([, table]) => table === relation.related)?.[0])
    for (const { source, fields } of Object.values(models))
      if (source === relation.table) addRelation(fields, relation.key, entry)
  }
  return { pick: (name, selection) => pick(models, name, selection) as never }
}

/** Drizzle lets a relation have the same name as a column. Both are kept, and the selection chooses one. */
function addRelation(fields: Record<string, FieldEntry>, key: string, relation: FieldEntry): void {
  const column = Object.hasOwn(fields, key) ? fields[key] : undefined
  fields[key] = column && !('model' in column) ? { ...column, relation } : relation
}

function isRelationsV1(member: unknown): member is RelationsV1 {
  return getEntityKind(member as object) === '' && 'relations' in Object(member) && 'table' in Object(member)
}
