import {
  chooseKey,
  type Entry,
  type ModelEntry,
  type Models,
  type OtherEntry,
  REASONS,
  type RelationEntry,
  toList,
  type ValueEntry,
} from '../entries.js'
import { type Engine, fromSqlType } from '../sql-types.js'
import { toDescription } from './doc-comments.js'

/** The parts of what Prisma tells a generator that are read here. */
export interface Datamodel {
  readonly models: readonly Model[]
  readonly enums: readonly (Named & { readonly values: readonly Named[] })[]
}

interface Named {
  readonly name: string
  readonly dbName?: string | null
}

interface Model extends Named {
  readonly schema?: string | null
  readonly fields: readonly Field[]
  readonly primaryKey?: { readonly fields: readonly string[] } | null
  readonly uniqueFields: readonly (readonly string[])[]
}

interface Field extends Named {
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

/** `source` is the schema's text. */
export function fromDmmf(datamodel: Datamodel, engine: Engine, source: string): Models {
  return Object.fromEntries(
    datamodel.models.map((model): [string, ModelEntry] => {
      const own = model.fields.map((field) => [field.name, toEntry(datamodel, model, field, engine)])
      const fields = Object.fromEntries([...own, ...unsupportedIn(model, source)])
      const single = (is: 'isId' | 'isUnique') =>
        model.fields.filter((field) => field[is]).map(({ name }) => [name])
      const unique = [
        ...single('isId'),
        model.primaryKey?.fields ?? [],
        ...single('isUnique'),
        ...model.uniqueFields,
      ]
      return [model.name, { table: tableOf(model), key: chooseKey(unique, fields), fields }]
    }),
  )
}

function toEntry(datamodel: Datamodel, model: Model, field: Field, engine: Engine): Entry {
  const { kind, name, dbName, isList, isRequired, documentation } = field
  const description = toDescription(documentation ?? '')
  const item = kind === 'object' ? undefined : toItem(datamodel, field, engine)
  return {
    ...(item ? (isList ? toList(item) : item) : toRelation(datamodel, model, field)),
    ...(dbName && dbName !== name && { column: dbName }),
    ...(!isRequired && { nullable: true }),
    ...(description && { description }),
  }
}

/** The column behind a field with no native type, where Prisma's own name will not do for that. */
const USUAL_TYPES: Readonly<Record<string, string>> = { Float: 'double' }

function toItem(
  { enums }: Datamodel,
  { kind, type, nativeType }: Field,
  engine: Engine,
): ValueEntry | OtherEntry {
  const values = kind === 'enum' ? enums.find(({ name }) => name === type)?.values : undefined
  if (values) {
    const mapped = values.flatMap(({ name, dbName }) => (dbName && dbName !== name ? [[name, dbName]] : []))
    const members = values.map(({ name }) => name)
    return { type: 'enum', members, ...(mapped.length > 0 && { stored: Object.fromEntries(mapped) }) }
  }
  // MySQL's booleans are of integer types, and its `Bit` is bytes.
  const goesByNative = nativeType && type !== 'Boolean' && type !== 'Bytes'
  return fromSqlType(goesByNative ? nativeType[0] : (USUAL_TYPES[type] ?? type), engine)
}

function toRelation({ models }: Datamodel, model: Model, field: Field): RelationEntry {
  const related = models.find(({ name }) => name === field.type) as Model
  const opposite = related.fields.find(
    (other) => other !== field && other.relationName === field.relationName && other.type === model.name,
  )
  const base = { type: field.isList ? 'many' : 'one', model: related.name } as const

  if (field.relationFromFields?.length)
    return {
      ...base,
      from: columnsOf(model, field.relationFromFields),
      to: columnsOf(related, field.relationToFields),
    }
  if (opposite?.relationFromFields?.length)
    return {
      ...base,
      from: columnsOf(model, opposite.relationToFields),
      to: columnsOf(related, opposite.relationFromFields),
    }

  // In an implicit join table, A is the model that sorts first, or the field that does in a self-relation.
  const isA = model === related ? field.name < (opposite?.name ?? '') : model.name < related.name
  const table = tableOf({ name: `_${field.relationName}`, schema: (isA ? model : related).schema })
  const [from, to] = isA ? ['A', 'B'] : ['B', 'A']
  return { ...base, from: idOf(model), to: idOf(related), through: { table, from: [from], to: [to] } }
}

function tableOf({ name, dbName, schema }: Pick<Model, 'name' | 'dbName' | 'schema'>): string {
  return (schema ? `${schema}.` : '') + (dbName ?? name)
}

function columnsOf({ fields }: Model, keys: readonly string[] = []): string[] {
  return keys.map((key) => fields.find(({ name }) => name === key)?.dbName ?? key)
}

function idOf(model: Model): string[] {
  return columnsOf(
    model,
    model.primaryKey?.fields ?? model.fields.filter(({ isId }) => isId).map(({ name }) => name),
  )
}

/** Prisma tells a generator nothing of these fields. */
function unsupportedIn({ name }: Model, source: string): [string, Entry][] {
  const body = new RegExp(`^\\s*(?:model|view) +${name} *\\{(.*?)^\\s*\\}`, 'ms').exec(source)?.[1] ?? ''
  return Array.from(
    body.matchAll(/^\s*(\w+)\s+Unsupported\(".*?"\)(\?)?(?:.*@map\("(.*?)"\))?/gm),
    ([, key = '', optional, column]) => [
      key,
      {
        type: 'other',
        reason: REASONS.other,
        ...(column && { column }),
        ...(optional && { nullable: true }),
      },
    ],
  )
}
