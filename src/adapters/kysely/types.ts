import type { AnyColumn, Expression, ExpressionBuilder, StringReference } from 'kysely'
import type { ErrorUnlessEmpty, InnerType, KindOf, TraitOf } from '../../ast/model-type.js'
import type { DialectName } from '../sql/dialects/index.js'
import type { CamelCase, LinkColumn } from '../sql/types.js'

type Mapping<DB, TB extends keyof DB> =
  StringReference<DB, TB> | Expression<unknown> | ((eb: ExpressionBuilder<DB, TB>) => Expression<unknown>)

export interface Options<DB, TB extends keyof DB, Mapped extends PropertyKey> {
  /** Detected from the query when it is left out, though D1 is then taken for any SQLite. */
  readonly dialect?: DialectName
  /** Fields that are no column of the query's own table: a joined column or an expression for each. */
  readonly columns?: { readonly [K in Mapped]: Mapping<DB, TB> }
}

export type AnyOptions = Options<Record<string, Record<string, unknown>>, string, string>

/** Makes a call a compile error that names whatever the model needs and the database lacks. */
export type CheckColumns<DB, TB extends keyof DB, Fields, Mapped> = string extends keyof Fields
  ? unknown
  : ErrorUnlessEmpty<Missing<DB, AnyColumn<DB, TB>, Omit<Fields, Mapped & PropertyKey>, ''>>

type Missing<DB, Columns, Fields, Table extends string> = {
  [K in keyof Fields]: KindOf<Fields[K]> extends 'one' | 'many'
    ? MissingRelated<DB, Columns, Table, InnerType<Fields[K]>, TraitOf<Fields[K], 'link', undefined>, K>
    : MissingColumn<TraitOf<Fields[K], 'column', K>, Columns, Table>
}[keyof Fields]

/** A name that is known only as `string` cannot be checked. */
type MissingColumn<Name, Columns, Table extends string> = string extends Name
  ? never
  : [Extract<Name | CamelCase<Name>, Columns>] extends [never]
    ? `the query lacks ${Table}${Name & string}`
    : never

type MissingColumns<Names, Columns, Table extends string, Name = LinkColumn<Names>> = Name extends unknown
  ? MissingColumn<Name, Columns, Table>
  : never

type ColumnsOf<DB, Table> = string extends Table
  ? string
  : ColumnsIn<DB, Table | CamelCase<Table> | InPublic<Table>>

/** Types that are generated from a database leave out its default schema. */
type InPublic<Table> = Table extends `public.${infer Name}` ? Name | CamelCase<Name> : never

type ColumnsIn<DB, Table> = Table extends keyof DB ? keyof DB[Table] : never

type MissingRelated<DB, Columns, Parent extends string, Fields, Link, Key> = Link extends {
  table: infer Table extends string
  from: infer From
  to: infer To
}
  ?
      | MissingColumns<From, Columns, Parent>
      | MissingColumns<To, ColumnsOf<DB, Table>, `${Table}.`>
      | Missing<DB, ColumnsOf<DB, Table>, Fields, `${Table}.`>
      | MissingThrough<DB, Link>
  : `the relation ${Key & string} lacks a link`

type MissingThrough<DB, Link> = Link extends {
  through: { table: infer Table extends string; from: infer From; to: infer To }
}
  ?
      | MissingColumns<From, ColumnsOf<DB, Table>, `${Table}.`>
      | MissingColumns<To, ColumnsOf<DB, Table>, `${Table}.`>
  : never
