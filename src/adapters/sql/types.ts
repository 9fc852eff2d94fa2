import type { ErrorUnlessEmpty, InnerType, KindOf, TraitOf } from '../../ast/model-type.js'
import type { DialectOption } from '../../sql/dialects/index.js'

/** How a bound value is written: `$1`, `?` or `:name`. */
export type PlaceholderStyle = 'numbered' | 'positional' | 'named'

export type SqlValue = string | number | boolean

export type SqlValues<Style extends PlaceholderStyle> = Style extends 'named'
  ? Record<string, SqlValue>
  : SqlValue[]

export interface TableOptions<Style extends PlaceholderStyle> {
  /** The database engine. `'mysql'` also covers MariaDB, and `'d1'` is Cloudflare D1. */
  readonly dialect: DialectOption
  /** The table's name, which may include its schema. For a fragment, it can also be the table's alias. */
  readonly table: string
  /** The schema of every table that has none of its own, including those of links. */
  readonly schema?: string | undefined
  /** The default is `'numbered'` on Postgres, and `'positional'` elsewhere. */
  readonly placeholders?: Style | undefined
}

export interface FragmentOptions<Style extends PlaceholderStyle> extends TableOptions<Style> {
  /** The number of the first numbered or named placeholder. The default is 1. */
  readonly firstIndex?: number | undefined
}

export interface SqlSource<Style extends PlaceholderStyle, Row> extends TableOptions<Style> {
  /** Runs one statement, and returns its rows as objects. */
  execute(text: string, values: SqlValues<Style>): readonly Row[] | PromiseLike<readonly Row[]>
}

/** Turns a call into a compile error that names each relation that has no link. */
export type CheckLinks<Fields> = string extends keyof Fields
  ? unknown
  : ErrorUnlessEmpty<MissingLinks<Fields, ''>>

type MissingLinks<Fields, Parent extends string> = {
  [K in keyof Fields & string]: KindOf<Fields[K]> extends 'one' | 'many'
    ? TraitOf<Fields[K], 'link', undefined> extends { table: string }
      ? MissingLinks<InnerType<Fields[K]>, `${Parent}${K}.`>
      : `the relation ${Parent}${K} lacks a link that names its table`
    : never
}[keyof Fields & string]
