export type ScalarType =
  | 'string'
  | 'boolean'
  | 'int'
  | 'bigint'
  | 'float'
  | 'decimal'
  | 'uuid'
  | 'enum'
  | 'date'
  | 'time'
  | 'datetime'

/** The other ways in which a column may hold a value of each type. */
export const STORAGE_OPTIONS = {
  boolean: ['integer'],
  datetime: ['seconds', 'milliseconds'],
  float: ['single'],
  string: ['padded'],
  uuid: ['binary'],
} as const

export type StorageOption<Type extends keyof typeof STORAGE_OPTIONS = keyof typeof STORAGE_OPTIONS> =
  (typeof STORAGE_OPTIONS)[Type][number]

/** How a column holds its values: in a stored form, or else as their type usually is. */
export type StorageType = ScalarType | StorageOption

export type EnumMember = string | number

/** What a back end needs to know of one field of a model. */
export type FieldNode = ScalarFieldNode | ArrayFieldNode | JsonFieldNode | RelationFieldNode

export type FieldNodes = Readonly<Record<string, FieldNode>>

export interface ColumnFieldNode {
  readonly key: string
  /** The field's dotted name in a URL: the only name of it that an error may show. A hidden field has none. */
  readonly param: string
  readonly column: string
  readonly type: ScalarType
  readonly storage: StorageType
  /** An enum's members, in declared order. */
  readonly members: readonly EnumMember[] | undefined
  /** What the column holds for each of the members, where that differs for any. */
  readonly labels: readonly EnumMember[] | undefined
  readonly nullable: boolean
  /** For a leaf of JSON, the properties that lead to it: none for an array at the root. `key` and `column` are then those of its column. */
  readonly path?: readonly string[]
}

export interface ScalarFieldNode extends ColumnFieldNode {
  readonly kind: 'scalar'
}

export interface ArrayFieldNode extends ColumnFieldNode {
  readonly kind: 'array'
}

/** A JSON column, or an object within one. In a request's tree it stands as a to-one does. */
export interface JsonFieldNode
  extends Pick<ColumnFieldNode, 'key' | 'param' | 'column' | 'nullable' | 'path'> {
  readonly kind: 'json'
  readonly fields: FieldNodes
  /** For a record, what each of its members is. */
  readonly item: FieldNode | undefined
}

export interface RelationFieldNode {
  readonly kind: 'one' | 'many'
  readonly key: string
  readonly param: string
  readonly nullable: boolean
  readonly fields: FieldNodes
  readonly link: Link | undefined
}

/** How SQL reaches a related table: each of the parent's columns `from` equals one of `table`'s columns `to`. */
export interface Link extends JoinSpec {
  /** A join table, whose `from` points at the parent and whose `to` points at the related table. */
  readonly through: JoinSpec | undefined
  /** Set on a to-one whose link is not known to be unique, so that a join could repeat the parent row. */
  readonly mayRepeat?: true
}

export interface JoinSpec {
  /** Its name in SQL, or a Drizzle table. */
  readonly table: string | object
  /** Its name in SQL, where that is known. */
  readonly name: string | undefined
  readonly from: readonly string[]
  readonly to: readonly string[]
}

export function isRelation(field: FieldNode): field is RelationFieldNode {
  return field.kind === 'one' || field.kind === 'many'
}

export function getField(fields: FieldNodes, key: string): FieldNode {
  const field = fields[key]
  if (field?.kind === undefined) throw new TypeError(`The model has no field "${key}".`)
  return field
}

export function getRelation(fields: FieldNodes, key: string): RelationFieldNode {
  const field = getField(fields, key)
  if (!isRelation(field)) throw new TypeError(`The field "${key}" is not a relation.`)
  return field
}
