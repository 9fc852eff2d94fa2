import { is, Table } from 'drizzle-orm'
import type { Entry, ModelEntry } from '../../../schema/entries.js'
import { pick } from '../../../schema/pick.js'
import type { Schema } from '../../../schema/selection.js'
import { isView, kindOf, type TableLike } from '../tables.js'
import { toModel } from './columns.js'
import { type Declared, type Defined, readDeclared, readDefined, toRelationEntry } from './relations.js'
import type { ModelsOf } from './types.js'

/** What `fromDrizzle` returns. */
export interface DrizzleSchema<Given> extends Schema<ModelsOf<Given>> {}

/**
 * A schema to pick models from. It takes tables, views and `relations()`, as `import * as` gives
 * them, or in Drizzle 1.0 the result of `defineRelations()`.
 *
 * @example
 * const picked = defineFilter(fromDrizzle(tables).pick('books', { title: true, author: { name: true } }))
 */
export function fromDrizzle<Given extends object>(tablesAndRelations: Given): DrizzleSchema<Given> {
  const { relations: nested } = tablesAndRelations as { relations?: object }
  const members = [
    ...Object.entries(tablesAndRelations),
    ...Object.entries(nested ?? {}).filter(([, member]) => isDefined(member)),
  ]
  const tables = members.flatMap(([name, member]): [string, TableLike][] => {
    const table = isDefined(member) ? member.table : member
    return is(table, Table) || isView(table) ? [[name, table]] : []
  })
  if (tables.length === 0) throw new TypeError("Expected an object of Drizzle's tables and relations.")

  const models: Record<string, ModelEntry> = Object.fromEntries(
    tables.map(([name, table]) => [name, toModel(table)]),
  )
  const values = members.map(([, member]) => member)
  const declared = values.filter((member): member is Declared => kindOf(member) === 'Relations')
  for (const relation of [...readDeclared(declared), ...values.filter(isDefined).flatMap(readDefined)]) {
    const entry = toRelationEntry(relation, tables.find(([, table]) => table === relation.related)?.[0])
    for (const { source, fields } of Object.values(models))
      if (source === relation.table) addRelation(fields, relation.key, entry)
  }
  return { pick: (name, selection) => pick(models, name, selection) as never }
}

/** Drizzle lets a relation have a column's name. The selection then says which is meant. */
function addRelation(fields: Record<string, Entry>, key: string, relation: Entry): void {
  const column = Object.hasOwn(fields, key) ? fields[key] : undefined
  fields[key] = column && !('model' in column) ? { ...column, relation } : relation
}

function isDefined(member: unknown): member is Defined {
  return kindOf(member as object) === '' && 'relations' in Object(member) && 'table' in Object(member)
}
