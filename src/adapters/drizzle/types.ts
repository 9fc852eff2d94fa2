import type { SQLWrapper } from 'drizzle-orm'
import type { ErrorUnlessEmpty, InnerType, KindOf, StoredKey, TraitOf } from '../../ast/model-type.js'
import type { DialectOption } from '../../sql/dialects/index.js'
import type { CamelCase, LinkColumn } from '../../sql/types.js'

export interface DrizzleOptions<Mapped extends PropertyKey> {
  /**
   * The database engine. By default it is detected. `toDrizzleWhere` and `toDrizzleOrderBy` detect
   * Cloudflare D1 as SQLite, so pass `'d1'` to stay within its limits.
   */
  readonly dialect?: DialectOption
  /** The schema of every related table that has none of its own. */
  readonly schema?: string
  /** Maps each field that is not a column of the table to a joined column or an expression. */
  readonly columns?: { readonly [K in Mapped]: SQLWrapper }
}

/** A select builder of any dialect, in Drizzle 0.45 or 1.0. */
export interface SelectBuilder {
  readonly _: {
    readonly result: unknown
    readonly selection: unknown
    readonly selectMode: unknown
    readonly tableName: unknown
  }
}

export type RowOf<Query extends SelectBuilder> = Query['_']['result'] extends readonly (infer Row)[]
  ? Row
  : never

/**
 * The first table's columns. With an explicit select list the type no longer has them, so any name is
 * allowed.
 */
export type ColumnsOfQuery<Query extends SelectBuilder> = Query['_'] extends {
  selectMode: infer Mode
  selection: infer Selection
  tableName: infer Name
}
  ? [Mode] extends ['single']
    ? Selection
    : [Mode, Name] extends ['multiple', keyof Selection]
      ? Selection[Name & keyof Selection]
      : Record<string, unknown>
  : never

/** Turns a call into a compile error that names each column that the model needs and the table lacks. */
export type CheckTableColumns<Table, Fields, Mapped> = string extends keyof Fields
  ? unknown
  : ErrorUnlessEmpty<MissingTableFields<Table, Omit<Fields, Mapped & PropertyKey>, ''>>

/** A union of error messages, one for each missing column. It is `never` if none is missing. */
type MissingTableFields<Table, Fields, Parent extends string> = {
  [K in keyof Fields & string]: KindOf<Fields[K]> extends 'one' | 'many'
    ? MissingRelationFields<Table, InnerType<Fields[K]>, TraitOf<Fields[K], 'link', undefined>, Parent, K>
    : HasKey<Table, K> extends true
      ? never
      : MissingName<Table, TraitOf<Fields[K], 'column', K>, `${Parent}${K}`, KnownNames<Table>>
}[StoredKey<Fields> & string]

/** A table that is only a name cannot be checked. */
type HasKey<Table, Key> = Table extends string
  ? true
  : string extends keyof Table
    ? true
    : Key extends keyof Table
      ? true
      : false

/** The columns' SQL names. Drizzle 1.0's types know them only as `string`. */
type SqlNames<Table> = {
  [K in keyof Table]: Table[K] extends { _: { name: infer Name; data: unknown } } ? Name : never
}[keyof Table]

type KnownNames<Table> = string extends SqlNames<Table> ? never : SqlNames<Table>

type MissingName<Table, Name, Shown extends string, Known> = string extends Name
  ? never
  : true extends HasKey<Table, Name | CamelCase<Name>>
    ? never
    : Name extends Known
      ? never
      : `the table has no column for ${Shown}`

type MissingLinked<Table, Columns, Path extends string, Name = LinkColumn<Columns>> = Name extends string
  ? MissingName<Table, Name, `${Name}, in the link of ${Path}`, SqlNames<Table>>
  : never

type MissingRelationFields<Table, Fields, Link, Parent extends string, Key extends string> = Link extends {
  table: infer Related
  from: infer From
  to: infer To
}
  ?
      | MissingLinked<Table, From, `${Parent}${Key}`>
      | MissingLinked<Related, To, `${Parent}${Key}`>
      | MissingTableFields<Related, Fields, `${Parent}${Key}.`>
      | (Link extends { through: { table: infer JoinTable; from: infer Near; to: infer Far } }
          ? MissingLinked<JoinTable, Near | Far, `${Parent}${Key}`>
          : never)
  : `the relation ${Parent}${Key} lacks a link`
