import type { FullTextSearchPlan } from '../../../model/search-options.js'
import type { Engine } from '../../sql-types.js'
import { foldIdentifier, type TableInfo } from '../catalogue.js'

/** A model's full-text search, with its fields resolved to the columns of its table. */
export interface SearchTarget {
  readonly search: FullTextSearchPlan
  readonly table: TableInfo
  /** The searchable columns, in order. Undefined if one is missing, or is mapped to an expression. */
  readonly columns: readonly string[] | undefined
  /** The columns of the model key, likewise. */
  readonly keyColumns: readonly string[] | undefined
}

/** Quotes names for a statement in a message, and joins them with commas. */
export function quoteNames(names: readonly string[], engine: Engine): string {
  const quote = engine === 'mysql' ? '`' : '"'
  return names.map((name) => quote + name.replaceAll(quote, quote + quote) + quote).join(', ')
}

export function quoteTable({ schema, name }: Pick<TableInfo, 'schema' | 'name'>, engine: Engine): string {
  return (schema === undefined ? '' : `${quoteNames([schema], engine)}.`) + quoteNames([name], engine)
}

/** Whether two lists name the same columns, in any order. */
export function areSameColumns(left: readonly string[], right: readonly string[], engine: Engine): boolean {
  const normalize = (names: readonly string[]) =>
    JSON.stringify(names.map((name) => foldIdentifier(name, engine)).sort())
  return normalize(left) === normalize(right)
}
