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

/** What a back end needs to know of one field of a model. */
export type FieldNode = ScalarFieldNode | ArrayFieldNode | RelationFieldNode

export type FieldNodes = Readonly<Record<string, FieldNode>>

interface ColumnFieldNode {
  readonly key: string
  /** The field's dotted name in a URL: the only name of it that an error may show. */
  readonly param: string
  readonly column: string
  readonly type: ScalarType
  /** An enum's members, in declared order. */
  readonly members: readonly (string | number)[] | undefined
  readonly nullable: boolean
}

export interface ScalarFieldNode extends ColumnFieldNode {
  readonly kind: 'scalar'
}

export interface ArrayFieldNode extends ColumnFieldNode {
  readonly kind: 'array'
}

export interface RelationFieldNode {
  readonly kind: 'one' | 'many'
  readonly key: string
  readonly param: string
  readonly nullable: boolean
  readonly fields: FieldNodes
  readonly link: Link | undefined
}

/** How SQL reaches a related table: the parent's column `from` equals `table`'s column `to`. */
export interface Link {
  readonly table: string
  readonly from: string
  readonly to: string
  /** A join table, whose `from` points at the parent and whose `to` points at the related table. */
  readonly through?: { readonly table: string; readonly from: string; readonly to: string }
}

export function isRelation(field: FieldNode): field is RelationFieldNode {
  return field.kind === 'one' || field.kind === 'many'
}

export function fieldAt(fields: FieldNodes, key: string): FieldNode {
  const field = fields[key]
  if (field?.kind === undefined) throw new TypeError(`The model has no field "${key}".`)
  return field
}

export function relationAt(fields: FieldNodes, key: string): RelationFieldNode {
  const field = fieldAt(fields, key)
  if (!isRelation(field)) throw new TypeError(`The field "${key}" is not a relation.`)
  return field
}
