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

/** The values of the `stored` option that each field type accepts. */
export const STORAGE_OPTIONS = {
  boolean: ['integer'],
  datetime: ['seconds', 'milliseconds'],
  float: ['single'],
  string: ['padded'],
  uuid: ['binary'],
} as const

export type StorageOption<Type extends keyof typeof STORAGE_OPTIONS = keyof typeof STORAGE_OPTIONS> =
  (typeof STORAGE_OPTIONS)[Type][number]

/** How a column stores its values: the field's `stored` option if it has one, or else its type. */
export type StorageType = ScalarType | StorageOption

export type EnumMember = string | number

/** What an adapter needs to know about one field of a model. */
export type FieldNode = ScalarFieldNode | ArrayFieldNode | JsonFieldNode | RelationFieldNode

export type FieldNodes = Readonly<Record<string, FieldNode>>

export interface ColumnFieldNode {
  readonly key: string
  /** The dotted URL name, which is the only name that an error may show. Empty for a hidden field. */
  readonly param: string
  readonly column: string
  readonly type: ScalarType
  readonly storage: StorageType
  /** An enum's members, in declared order. */
  readonly members: readonly EnumMember[] | undefined
  /** The value stored in the column for each member. Undefined if the members are stored unchanged. */
  readonly labels: readonly EnumMember[] | undefined
  readonly nullable: boolean
  /**
   * For a value inside a JSON column, the property names that lead to it. Empty for a top-level array. When
   * this is set, `key` and `column` refer to the JSON column.
   */
  readonly path?: readonly string[]
}

export interface ScalarFieldNode extends ColumnFieldNode {
  readonly kind: 'scalar'
  /** Set if the field has no column, and is computed from related rows. */
  readonly aggregate?: AggregateNode
}

export type AggregateKind = 'count' | 'sum' | 'min' | 'max' | 'avg'

export interface AggregateNode {
  readonly kind: AggregateKind
  /** The key of a to-many relation beside the field. */
  readonly relation: string
  /** The related field that is aggregated. Undefined for a count. */
  readonly source: ScalarFieldNode | undefined
}

export interface ArrayFieldNode extends ColumnFieldNode {
  readonly kind: 'array'
}

/** A JSON column, or an object inside one. The filter tree represents it like a to-one relation. */
export interface JsonFieldNode
  extends Pick<ColumnFieldNode, 'key' | 'param' | 'column' | 'nullable' | 'path'> {
  readonly kind: 'json'
  readonly fields: FieldNodes
  /** For a record, the field that describes all its members. */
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

/** How to join a related table: the parent's `from` columns equal the `to` columns of `table`, in order. */
export interface Link extends JoinSpec {
  /** A join table, whose `from` points at the parent and whose `to` points at the related table. */
  readonly through: JoinSpec | undefined
  /**
   * Set on a to-one relation whose link is not known to be unique, so that a join could repeat the parent
   * row.
   */
  readonly mayRepeat?: true
}

export interface JoinSpec {
  /** The table's SQL name, or a Drizzle table. */
  readonly table: string | object
  /** The table's SQL name, if known. */
  readonly name: string | undefined
  readonly from: readonly string[]
  readonly to: readonly string[]
}

export function isRelation(field: FieldNode): field is RelationFieldNode {
  return field.kind === 'one' || field.kind === 'many'
}

export function isAggregate(
  field: FieldNode | undefined,
): field is ScalarFieldNode & { aggregate: AggregateNode } {
  return field?.kind === 'scalar' && field.aggregate !== undefined
}

/** Whether the aggregate of no rows is 0, rather than null. */
export function isZeroWhenEmpty(kind: AggregateKind): boolean {
  return kind === 'count' || kind === 'sum'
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
