import type { REASONS } from '../../../schema/entries.js'

/** What `fromDrizzle` makes of its argument, as far as Drizzle's types tell. */
export type ModelsOf<Given, All = Given & Nested<Given>> = {
  [Name in keyof All as [ColumnsOf<All[Name]>] extends [never] ? never : Name]: ModelOf<All, Name>
}

/** The result of `defineRelations`, where it stands beside the tables. */
type Nested<Given> = Given extends { relations: infer Defined extends Record<string, { relations: unknown }> }
  ? Defined
  : unknown

type ColumnsOf<T> = T extends { _: { columns: infer Columns } }
  ? Columns
  : T extends { _: { selectedFields: infer Columns } }
    ? Columns
    : T extends { table: infer Table; relations: unknown }
      ? ColumnsOf<Table>
      : never

interface ModelOf<
  All,
  Name extends keyof All,
  Columns = ColumnsOf<All[Name]>,
  Relations = RelationsOf<All, All[Name]>,
> {
  table: string
  /** The types know no composite key. */
  key: readonly {
    [K in keyof Columns]: Columns[K] extends { _: { isPrimaryKey: true } } ? K : never
  }[keyof Columns][]
  fields: {
    [K in keyof Columns]: (Columns[K] extends { _: infer Config } ? EntryOf<Config> : Other) &
      (K extends keyof Relations ? { relation: Relations[K] } : unknown)
  } & Omit<Relations, keyof Columns>
}

type RelationsOf<All, T, Relations = T extends { relations: infer Own } ? Own : DeclaredFor<All, T>> = {
  [K in keyof Relations]: {
    model: Relations[K] extends { targetTableName: infer Name }
      ? Name
      : KeyOfTable<All, Relations[K][keyof Relations[K] & 'referencedTableName']>
    from: string
    to: string
  } & (Relations[K] extends { isNullable: unknown } | { optional: unknown }
    ? { type: 'one'; nullable: true }
    : { type: 'many' })
}

type NameOf<T> = T extends { _: { name: infer Name } } ? Name : never

type DeclaredFor<All, T> =
  Extract<All[keyof All], { config: unknown; table: { _: { name: NameOf<T> } } }> extends infer Found
    ? [Found] extends [never]
      ? Record<never, never>
      : Found extends { config(helpers: never): infer Relations }
        ? Relations
        : never
    : never

type KeyOfTable<All, Name> = {
  [K in keyof All]: All[K] extends { _: { name: Name; columns: unknown } } ? K : never
}[keyof All]

type Other<Reason extends keyof typeof REASONS = 'other'> = {
  type: 'other'
  reason: (typeof REASONS)[Reason]
}

type EntryOf<C> = (C extends { columnType: 'PgArray'; baseColumn: { _: infer Item } }
  ? ListOf<ItemOf<Item>>
  : C extends {
        dataType: `${'string' | 'number' | 'bigint' | 'boolean' | 'object date'}${string}`
        data: readonly (infer Data)[]
      }
    ? ListOf<ItemOf<Omit<C, 'data'> & { data: Data }>>
    : ItemOf<C>) &
  (C extends { notNull: true } ? unknown : { nullable: true }) &
  (C extends { name: infer Name } ? (string extends Name ? unknown : { column: Name }) : unknown)

type ListOf<Item> = Item extends { type: 'datetime' } ? Other<'datetimes'> : Item & { list: true }

type ItemOf<C> = C extends { enumValues: readonly (infer Member)[]; data: infer Data }
  ? string extends Member & Data
    ? TypeOf<C>
    : { type: 'enum'; members: readonly (Member & Data)[] }
  : TypeOf<C>

/** 0.45 names each column's class, and 1.0 its kind of data. */
type TypeOf<C> = C extends { dataType: infer Data }
  ? Data extends `${string}json`
    ? Other<'json'>
    : Matching<(C extends { columnType: infer Class } ? Class : never) | Data> extends infer Type
      ? [Type] extends [never]
        ? Plain<C, Data>
        : { type: Type }
      : never
  : Other

type Plain<C, Data> = C extends { columnType: `${string}${'Text' | 'Char' | 'char'}` }
  ? { type: 'string' }
  : C extends { columnType: string }
    ? Data extends 'number'
      ? { type: 'int' }
      : Other
    : Data extends 'string'
      ? { type: 'string' }
      : Data extends 'number'
        ? { type: 'decimal' }
        : Other

type Matching<Names> = {
  [Type in keyof Signs]: [Extract<Names, Signs[Type]>] extends [never] ? never : Type
}[keyof Signs]

interface Signs {
  boolean: 'boolean'
  int: `number ${`${string}int${string}` | 'year'}`
  bigint: `bigint${string}` | `string ${string}int64`
  float: `${string}${'Real' | 'Double' | 'DoublePrecision' | 'Float' | 'double' | 'float'}`
  decimal: `${string}${'Numeric' | 'Decimal'}${'' | 'Number'}` | `string ${string}numeric` | 'number unsigned'
  uuid: 'PgUUID' | 'string uuid'
  date: `${string}Date${'' | 'String'}` | `${'string' | 'object'} date`
  time: 'PgTime' | 'MySqlTime' | 'string time'
  datetime:
    | `${string}${'Timestamp' | 'DateTime'}${string}`
    | `string ${'timestamp' | 'datetime'}`
    | 'object date'
}
