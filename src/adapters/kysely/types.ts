import type { AnyColumn, Expression, ExpressionBuilder, StringReference } from 'kysely'
import type { ErrorUnlessEmpty, InnerType, KindOf, StoredKey, TraitOf } from '../../ast/model-type.js'
import type { DialectOption } from '../../sql/dialects/index.js'
import type { CamelCase, LinkColumn } from '../../sql/types.js'

type Mapping<DB, TB extends keyof DB> =
  StringReference<DB, TB> | Expression<unknown> | ((eb: ExpressionBuilder<DB, TB>) => Expression<unknown>)

export interface KyselyOptions<DB, TB extends keyof DB, Mapped extends PropertyKey> {
  /**
   * The database engine. By default it is detected from the query. Cloudflare D1 is detected as SQLite, so
   * pass `'d1'` to stay within its limits.
   */
  readonly dialect?: DialectOption
  /** Maps each field that is not a column of the query's first table to a joined column or an expression. */
  readonly columns?: { readonly [K in Mapped]: Mapping<DB, TB> }
}

export type AnyKyselyOptions = KyselyOptions<Record<string, Record<string, unknown>>, string, string>

/** Turns a call into a compile error that names each column that the model needs and the database lacks. */
export type CheckColumns<DB, TB extends keyof DB, Fields, Mapped> = string extends keyof Fields
  ? unknown
  : ErrorUnlessEmpty<MissingFields<DB, AnyColumn<DB, TB>, Omit<Fields, Mapped & PropertyKey>, ''>>

/** A union of error messages, one for each missing column. It is `never` if none is missing. */
type MissingFields<DB, Columns, Fields, Table extends string> = {
  [K in keyof Fields]: KindOf<Fields[K]> extends 'one' | 'many'
    ? MissingRelated<DB, Columns, Table, InnerType<Fields[K]>, TraitOf<Fields[K], 'link', undefined>, K>
    : MissingColumn<TraitOf<Fields[K], 'column', K>, Columns, Table>
}[StoredKey<Fields>]

/** A name that is known only as `string` cannot be checked. */
type MissingColumn<Name, Columns, Table extends string> = string extends Name
  ? never
  : [Extract<Name | CamelCase<Name>, Columns>] extends [never]
    ? `the query lacks ${Table}${Name & string}`
    : never

type MissingColumns<Names, Columns, Table extends string, Name = LinkColumn<Names>> = Name extends unknown
  ? MissingColumn<Name, Columns, Table>
  : never

type TableColumns<DB, Table> = string extends Table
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
      | MissingColumns<To, TableColumns<DB, Table>, `${Table}.`>
      | MissingFields<DB, TableColumns<DB, Table>, Fields, `${Table}.`>
      | MissingThrough<DB, Link>
  : `the relation ${Key & string} lacks a link`

type MissingThrough<DB, Link> = Link extends {
  through: { table: infer Table extends string; from: infer From; to: infer To }
}
  ?
      | MissingColumns<From, TableColumns<DB, Table>, `${Table}.`>
      | MissingColumns<To, TableColumns<DB, Table>, `${Table}.`>
  : never
