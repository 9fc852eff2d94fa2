import type { SQLWrapper } from 'drizzle-orm'
import type { ErrorUnlessEmpty, InnerType, KindOf, TraitOf } from '../../ast/model-type.js'
import type { DialectName } from '../sql/dialects/index.js'
import type { CamelCase, LinkColumn } from '../sql/types.js'

export interface Options<Mapped extends PropertyKey> {
  /** Detected when it is left out, though only `paginate` can tell D1 from any SQLite. */
  readonly dialect?: DialectName
  /** Fields that are no column of the table: a joined column or an expression for each. */
  readonly columns?: { readonly [K in Mapped]: SQLWrapper }
}

/** A select builder of any dialect, on either line of Drizzle. */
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

/** The first table's columns. A builder that picks its columns has forgotten the others. */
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

/** Makes a call a compile error that names whatever the model needs and the table lacks. */
export type CheckColumns<Table, Fields, Mapped> = string extends keyof Fields
  ? unknown
  : ErrorUnlessEmpty<Missing<Table, Omit<Fields, Mapped & PropertyKey>, ''>>

type Missing<Table, Fields, Parent extends string> = {
  [K in keyof Fields & string]: KindOf<Fields[K]> extends 'one' | 'many'
    ? MissingRelated<Table, InnerType<Fields[K]>, TraitOf<Fields[K], 'link', undefined>, Parent, K>
    : Has<Table, K> extends true
      ? never
      : MissingName<Table, TraitOf<Fields[K], 'column', K>, `${Parent}${K}`, KnownNames<Table>>
}[keyof Fields & string]

/** A table that is only a name cannot be checked. */
type Has<Table, Key> = Table extends string
  ? true
  : string extends keyof Table
    ? true
    : Key extends keyof Table
      ? true
      : false

/** The names in SQL. Drizzle 1.0's types know them only as `string`. */
type Names<Table> = {
  [K in keyof Table]: Table[K] extends { _: { name: infer Name; data: unknown } } ? Name : never
}[keyof Table]

type KnownNames<Table> = string extends Names<Table> ? never : Names<Table>

type MissingName<Table, Name, Shown extends string, Known> = string extends Name
  ? never
  : true extends Has<Table, Name | CamelCase<Name>>
    ? never
    : Name extends Known
      ? never
      : `the table has no column for ${Shown}`

type MissingLinked<Table, Columns, Path extends string, Name = LinkColumn<Columns>> = Name extends string
  ? MissingName<Table, Name, `${Name}, in the link of ${Path}`, Names<Table>>
  : never

type MissingRelated<Table, Fields, Link, Parent extends string, Key extends string> = Link extends {
  table: infer Related
  from: infer From
  to: infer To
}
  ?
      | MissingLinked<Table, From, `${Parent}${Key}`>
      | MissingLinked<Related, To, `${Parent}${Key}`>
      | Missing<Related, Fields, `${Parent}${Key}.`>
      | (Link extends { through: { table: infer Bridge; from: infer Near; to: infer Far } }
          ? MissingLinked<Bridge, Near | Far, `${Parent}${Key}`>
          : never)
  : `the relation ${Parent}${Key} lacks a link`
