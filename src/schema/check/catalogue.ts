import type { Engine } from '../sql-types.js'

/** What a live database says of its tables. */
export interface Catalogue {
  readonly engine: Engine
  /** Takes a name as a query would write it. */
  table(name: string): Promise<Table | undefined>
  /** Whether some of a table's first rows show this, for what the catalogue cannot tell. */
  shows(table: Table, sign: Sign): Promise<boolean>
}

export interface Table extends TableFacts {
  readonly name: string
  readonly schema: string | undefined
  /** Takes a name as a query would write it. */
  column(name: string): Column | undefined
}

export interface TableFacts {
  /** A view, a materialised view or a foreign table, whose nulls and keys are not declared. */
  readonly isView: boolean
  readonly takesIndexes: boolean
  readonly columns: readonly Column[]
  readonly indexes: readonly Index[]
  readonly foreignKeys: readonly { readonly columns: readonly string[]; readonly table: string }[]
}

export interface Column {
  readonly name: string
  /** Of an array, that of its items. Of a domain, that beneath it. */
  readonly type: string
  readonly isArray: boolean
  readonly nullable: boolean
  /** A native enum's, in order. */
  readonly labels?: readonly string[] | undefined
  /** One that gives way to no other, where two columns are compared. */
  readonly collation?: string | undefined
  /** Why it cannot be compared at all, or matched as text. Each completes "The column …". */
  readonly cannotCompare?: string | undefined
  readonly cannotMatch?: string | undefined
}

export interface Index {
  /** An expression has no name. */
  readonly columns: readonly (string | null)[]
  readonly isUnique: boolean
  readonly isPartial: boolean
}

export type ValueSign =
  | 'null'
  | 'number'
  | 'text'
  | 'clock'
  | 'padding'
  | 'milliseconds'
  | 'seconds'
  | 'noDay'
  | 'noTime'
  | 'noInstant'

export type Sign =
  | { readonly kind: ValueSign; readonly column: string }
  | { readonly kind: 'repeat'; readonly columns: readonly string[] }
  | {
      readonly kind: 'orphan'
      readonly columns: readonly string[]
      readonly related: Table
      readonly to: readonly string[]
    }

export function isKey({ isUnique, isPartial, columns }: Index): boolean {
  return isUnique && !isPartial && !columns.includes(null)
}
