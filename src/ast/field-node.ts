import type { FullTextQuery } from './full-text.js'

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
  readonly source: FieldSource
}

export interface ScalarFieldNode extends ColumnFieldNode {
  readonly kind: 'scalar'
}

export interface ArrayFieldNode extends ColumnFieldNode {
  readonly kind: 'array'
}

/** Where a field's value comes from. */
export type FieldSource = ColumnSource | JsonSource | FormulaSource | AggregateSource | RankSource

export interface ColumnSource {
  readonly kind: 'column'
}

export const COLUMN: ColumnSource = Object.freeze({ kind: 'column' })

/** A value inside a JSON column. The field's `key` and `column` are those of the JSON column. */
export interface JsonSource {
  readonly kind: 'json'
  /** The property names that lead to the value. Empty for the whole document. */
  readonly path: readonly string[]
}

/** Returns SQL, given the quoted name or alias of the field's table. */
export type Formula = (table: string, dialect: 'postgres' | 'mysql' | 'sqlite') => string

/** A value that the application's SQL computes from the row. */
export interface FormulaSource {
  readonly kind: 'formula'
  readonly formula: Formula
}

export type AggregateKind = 'count' | 'sum' | 'min' | 'max' | 'avg'

/** A value that is computed from the rows of a to-many relation beside the field. */
export interface AggregateSource {
  readonly kind: 'aggregate'
  readonly func: AggregateKind
  readonly relationKey: string
  /** The related field that is aggregated, whose null values are ignored. Undefined for a count. */
  readonly argument: ScalarFieldNode | undefined
}

/** Where a model's full-text search looks. */
export interface FullTextIndex {
  /** The searchable fields, in declared order. */
  readonly fields: readonly ScalarFieldNode[]
  /** The fields of the model key. */
  readonly key: readonly ScalarFieldNode[]
  /** The Postgres configuration. It has been validated as a name, so it is safe inside an SQL literal. */
  readonly language: string
  /** The stored `tsvector` in Postgres. */
  readonly column: string | undefined
  /** The FTS5 table in SQLite. */
  readonly table: string | undefined
}

/** A full-text search with at least one wanted term. */
export interface FullTextSearch {
  readonly index: FullTextIndex
  readonly query: FullTextQuery
}

/** How well a row matches a full-text search. */
export interface RankSource extends FullTextSearch {
  readonly kind: 'rank'
}

/** A JSON column, or an object inside one. The filter tree represents it like a to-one relation. */
export interface JsonFieldNode extends Pick<ColumnFieldNode, 'key' | 'param' | 'column' | 'nullable'> {
  readonly kind: 'json'
  readonly source: JsonSource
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
): field is ScalarFieldNode & { source: AggregateSource } {
  return field?.kind === 'scalar' && field.source.kind === 'aggregate'
}

export function isFormula(field: FieldNode | undefined): boolean {
  return field?.kind === 'scalar' && field.source.kind === 'formula'
}

/** Whether a field is a JSON column, or a value inside one. */
export function isJson({ source }: Pick<ColumnFieldNode, 'source'>): boolean {
  return source.kind === 'json'
}

export function getJsonPath({ source }: Pick<ColumnFieldNode, 'source'>): readonly string[] {
  return source.kind === 'json' ? source.path : []
}

export function listScalarColumns(fields: FieldNodes): ScalarFieldNode[] {
  return Object.values(fields).filter(
    (field): field is ScalarFieldNode => field.kind === 'scalar' && field.source.kind === 'column',
  )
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
