// Infers a schema's type from Drizzle's types. It mirrors what columns.ts and relations.ts do at run time,
// for both Drizzle 0.45 and 1.0.

import type { UNSUPPORTED_REASONS } from '../../../schema/entries.js'

/** The models that `fromDrizzle` finds in its argument: one for each table or view. */
export type DrizzleModels<Exports, All = Exports & NestedRelations<Exports>> = {
  [Name in keyof All as [DrizzleColumns<All[Name]>] extends [never] ? never : Name]: DrizzleModel<All, Name>
}

/** The result of `defineRelations()`, if it is exported as `relations` next to the tables. */
type NestedRelations<Exports> = Exports extends {
  relations: infer Defined extends Record<string, { relations: unknown }>
}
  ? Defined
  : unknown

/** The columns of a table, a view or an entry of `defineRelations()`. It is `never` for anything else. */
type DrizzleColumns<T> = T extends { _: { columns: infer Columns } }
  ? Columns
  : T extends { _: { selectedFields: infer Columns } }
    ? Columns
    : T extends { table: infer Table; relations: unknown }
      ? DrizzleColumns<Table>
      : never

interface DrizzleModel<
  All,
  Name extends keyof All,
  Columns = DrizzleColumns<All[Name]>,
  Relations = DrizzleRelationEntries<All, All[Name]>,
> {
  table: string
  /** Drizzle's types do not record composite primary keys. */
  key: readonly {
    [K in keyof Columns]: Columns[K] extends { _: { isPrimaryKey: true } } ? K : never
  }[keyof Columns][]
  fields: {
    [K in keyof Columns]: (Columns[K] extends { _: infer Config }
      ? DrizzleColumnEntry<Config>
      : UnsupportedColumn) &
      (K extends keyof Relations ? { relation: Relations[K] } : unknown)
  } & Omit<Relations, keyof Columns>
}

type DrizzleRelationEntries<
  All,
  T,
  Relations = T extends { relations: infer Defined } ? Defined : FindRelationsV0<All, T>,
> = {
  [K in keyof Relations]: {
    model: Relations[K] extends { targetTableName: infer Name }
      ? Name
      : FindTableKey<All, Relations[K][keyof Relations[K] & 'referencedTableName']>
    from: string
    to: string
  } & (Relations[K] extends { isNullable: unknown } | { optional: unknown }
    ? { type: 'one'; nullable: true }
    : { type: 'many' })
}

type DrizzleTableName<T> = T extends { _: { name: infer Name } } ? Name : never

/** The relations that `relations()` declares for a table in Drizzle 0.45. */
type FindRelationsV0<All, T> =
  Extract<
    All[keyof All],
    { config: unknown; table: { _: { name: DrizzleTableName<T> } } }
  > extends infer Found
    ? [Found] extends [never]
      ? Record<never, never>
      : Found extends { config(helpers: never): infer Relations }
        ? Relations
        : never
    : never

/** The key under which the table with this SQL name is exported. */
type FindTableKey<All, Name> = {
  [K in keyof All]: All[K] extends { _: { name: Name; columns: unknown } } ? K : never
}[keyof All]

type UnsupportedColumn<Reason extends keyof typeof UNSUPPORTED_REASONS = 'other'> = {
  type: 'other'
  reason: (typeof UNSUPPORTED_REASONS)[Reason]
}

/** The entry for a column's config. Drizzle 0.45 marks an array by its class, and 1.0 by its data type. */
type DrizzleColumnEntry<Config> = (Config extends { columnType: 'PgArray'; baseColumn: { _: infer Item } }
  ? ToListEntry<EnumOrScalarEntry<Item>>
  : Config extends {
        dataType: `${'string' | 'number' | 'bigint' | 'boolean' | 'object date'}${string}`
        data: readonly (infer Data)[]
      }
    ? ToListEntry<EnumOrScalarEntry<Omit<Config, 'data'> & { data: Data }>>
    : EnumOrScalarEntry<Config>) &
  (Config extends { notNull: true } ? unknown : { nullable: true }) &
  (Config extends { name: infer Name } ? (string extends Name ? unknown : { column: Name }) : unknown)

type ToListEntry<Item> = Item extends { type: 'datetime' }
  ? UnsupportedColumn<'datetimes'>
  : Item & { list: true }

type EnumOrScalarEntry<Config> = Config extends { enumValues: readonly (infer Member)[]; data: infer Data }
  ? string extends Member & Data
    ? DrizzleScalarEntry<Config>
    : { type: 'enum'; members: readonly (Member & Data)[] }
  : DrizzleScalarEntry<Config>

/**
 * Drizzle 0.45 identifies a column's type by `columnType` (`PgUUID`), and 1.0 by `dataType` (`string uuid`).
 */
type DrizzleScalarEntry<Config> = Config extends { dataType: infer Data }
  ? Data extends `${string}json`
    ? UnsupportedColumn<'json'>
    : MatchScalarType<(Config extends { columnType: infer Class } ? Class : never) | Data> extends infer Type
      ? [Type] extends [never]
        ? FallbackEntry<Config, Data>
        : { type: Type }
      : never
  : UnsupportedColumn

/** The entry for a column that matches none of `ScalarTypePatterns`. */
type FallbackEntry<Config, Data> = Config extends { columnType: `${string}${'Text' | 'Char' | 'char'}` }
  ? { type: 'string' }
  : Config extends { columnType: string }
    ? Data extends 'number'
      ? { type: 'int' }
      : UnsupportedColumn
    : Data extends 'string'
      ? { type: 'string' }
      : Data extends 'number'
        ? { type: 'decimal' }
        : UnsupportedColumn

type MatchScalarType<Names> = {
  [Type in keyof ScalarTypePatterns]: [Extract<Names, ScalarTypePatterns[Type]>] extends [never]
    ? never
    : Type
}[keyof ScalarTypePatterns]

/** For each scalar type, the values of `columnType` and `dataType` that indicate it. */
interface ScalarTypePatterns {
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
