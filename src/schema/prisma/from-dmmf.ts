// Converts Prisma's description of a schema, the DMMF (Data Model Meta Format), into schema entries.

import {
  chooseModelKey,
  type FieldEntry,
  type ModelEntry,
  type RelationEntry,
  type SchemaModels,
  toListEntry,
  UNSUPPORTED,
  type UnsupportedEntry,
  type ValueEntry,
} from '../entries.js'
import { type Engine, fromSqlType } from '../sql-types.js'
import { toDescription } from './doc-comments.js'

/** The parts of the DMMF that this generator reads. */
export interface Datamodel {
  readonly models: readonly DmmfModel[]
  readonly enums: readonly (DmmfNamed & { readonly values: readonly DmmfNamed[] })[]
}

interface DmmfNamed {
  readonly name: string
  readonly dbName?: string | null
}

interface DmmfModel extends DmmfNamed {
  readonly schema?: string | null
  readonly fields: readonly DmmfField[]
  readonly primaryKey?: { readonly fields: readonly string[] } | null
  readonly uniqueFields: readonly (readonly string[])[]
}

interface DmmfField extends DmmfNamed {
  readonly kind: string
  readonly type: string
  readonly nativeType?: readonly [name: string, args: readonly string[]] | null
  readonly isList: boolean
  readonly isRequired: boolean
  readonly isId: boolean
  readonly isUnique: boolean
  readonly documentation?: string
  readonly relationName?: string
  readonly relationFromFields?: readonly string[]
  readonly relationToFields?: readonly string[]
}

/** `source` is the text of the Prisma schema file. */
export function fromDmmf(datamodel: Datamodel, engine: Engine, source: string): SchemaModels {
  return Object.fromEntries(
    datamodel.models.map((model): [string, ModelEntry] => {
      const entries = model.fields.map((field) => [field.name, toEntry(datamodel, model, field, engine)])
      const fields = Object.fromEntries([...entries, ...findUnsupportedFields(model, source)])
      const listFlaggedFields = (flag: 'isId' | 'isUnique') =>
        model.fields.filter((field) => field[flag]).map(({ name }) => [name])
      const uniqueSets = [
        ...listFlaggedFields('isId'),
        model.primaryKey?.fields ?? [],
        ...listFlaggedFields('isUnique'),
        ...model.uniqueFields,
      ]
      return [model.name, { table: getTableName(model), key: chooseModelKey(uniqueSets, fields), fields }]
    }),
  )
}

function toEntry(datamodel: Datamodel, model: DmmfModel, field: DmmfField, engine: Engine): FieldEntry {
  const { kind, name, dbName, isList, isRequired, documentation } = field
  const description = toDescription(documentation ?? '')
  const toColumnEntry = () => {
    const item = toValueEntry(datamodel, field, engine)
    return isList ? toListEntry(item) : item
  }
  return {
    ...(kind === 'object' ? toRelationEntry(datamodel, model, field) : toColumnEntry()),
    ...(dbName && dbName !== name && { column: dbName }),
    ...(!isRequired && { nullable: true }),
    ...(description && { description }),
  }
}

/** The SQL type of a field without `@db.*`, where the name of the Prisma type would be misread as SQL. */
const DEFAULT_SQL_TYPES: Readonly<Record<string, string>> = { Float: 'double' }

function toValueEntry(
  { enums }: Datamodel,
  { kind, type, nativeType }: DmmfField,
  engine: Engine,
): ValueEntry | UnsupportedEntry {
  const values = kind === 'enum' ? enums.find(({ name }) => name === type)?.values : undefined
  if (values) {
    const mapped = values.flatMap(({ name, dbName }) => (dbName && dbName !== name ? [[name, dbName]] : []))
    const members = values.map(({ name }) => name)
    return { type: 'enum', members, ...(mapped.length > 0 && { stored: Object.fromEntries(mapped) }) }
  }
  // On MySQL, the native type of a Boolean can be an integer, and that of Bytes can be `Bit`. Ignore both.
  const usesNativeType = nativeType && type !== 'Boolean' && type !== 'Bytes'
  return fromSqlType(usesNativeType ? nativeType[0] : (DEFAULT_SQL_TYPES[type] ?? type), engine)
}

function toRelationEntry({ models }: Datamodel, model: DmmfModel, field: DmmfField): RelationEntry {
  const related = models.find(({ name }) => name === field.type) as DmmfModel
  const opposite = related.fields.find(
    (other) => other !== field && other.relationName === field.relationName && other.type === model.name,
  )
  const base = { type: field.isList ? 'many' : 'one', model: related.name } as const

  // The side that holds the foreign key names the columns of both.
  const [fromKeys, toKeys] = field.relationFromFields?.length
    ? [field.relationFromFields, field.relationToFields]
    : [opposite?.relationToFields, opposite?.relationFromFields]
  if (toKeys?.length)
    return { ...base, from: getColumnNames(model, fromKeys), to: getColumnNames(related, toKeys) }

  // An implicit many-to-many relation uses a join table with columns A and B. A refers to the model whose
  // name sorts first. In a self-relation, the field names decide.
  const isA = model === related ? field.name < (opposite?.name ?? '') : model.name < related.name
  const table = getTableName({ name: `_${field.relationName}`, schema: (isA ? model : related).schema })
  const [from, to] = isA ? ['A', 'B'] : ['B', 'A']
  return {
    ...base,
    from: getPrimaryKeyColumns(model),
    to: getPrimaryKeyColumns(related),
    through: { table, from: [from], to: [to] },
  }
}

function getTableName({ name, dbName, schema }: Pick<DmmfModel, 'name' | 'dbName' | 'schema'>): string {
  return (schema ? `${schema}.` : '') + (dbName ?? name)
}

function getColumnNames({ fields }: DmmfModel, keys: readonly string[] = []): string[] {
  return keys.map((key) => fields.find(({ name }) => name === key)?.dbName ?? key)
}

function getPrimaryKeyColumns(model: DmmfModel): string[] {
  return getColumnNames(
    model,
    model.primaryKey?.fields ?? model.fields.filter(({ isId }) => isId).map(({ name }) => name),
  )
}

/** The DMMF omits `Unsupported("…")` fields, so they are read from the text of the schema. */
function findUnsupportedFields({ name }: DmmfModel, source: string): [string, FieldEntry][] {
  const body = new RegExp(`^\\s*(?:model|view) +${name} *\\{(.*?)^\\s*\\}`, 'ms').exec(source)?.[1] ?? ''
  return Array.from(
    body.matchAll(/^\s*(\w+)\s+Unsupported\(".*?"\)(\?)?(?:.*@map\("(.*?)"\))?/gm),
    ([, key = '', optional, column]) => [
      key,
      { ...UNSUPPORTED, ...(column && { column }), ...(optional && { nullable: true }) },
    ],
  )
}
