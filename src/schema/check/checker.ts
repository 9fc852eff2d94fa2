import type { FilterPlan } from '../../model/filter-plan.js'
import { suggest } from '../../model/suggest.js'
import type { Catalogue, ColumnInfo, IndexInfo, RowProbe, TableInfo } from './catalogue.js'

/** A way in which a model does not fit its database. */
export interface ModelProblem {
  /** An `error` can cause wrong rows or a database error. A `hint` is a missing index or scope. */
  readonly severity: 'error' | 'hint'
  /** The field's dotted key. It is empty when the problem concerns the table, the model key or the search. */
  readonly field: string
  readonly message: string
}

/**
 * The state of one run of `checkModel`: the problems found so far, and the look-ups that all checks share.
 * Each `path` is the dotted key of the field that a problem is reported for.
 */
export class Checker {
  readonly problems: ModelProblem[] = []
  readonly plan: FilterPlan
  readonly catalogue: Catalogue
  /** The keys of fields that the caller maps to expressions. They have no column to check. */
  readonly skippedKeys: readonly string[]
  readonly #unreadableTables = new Set<TableInfo>()

  constructor(plan: FilterPlan, catalogue: Catalogue, skippedKeys: readonly string[]) {
    this.plan = plan
    this.catalogue = catalogue
    this.skippedKeys = skippedKeys
  }

  reportError(path: string, message: string): undefined {
    this.problems.push({ severity: 'error', field: path, message })
  }

  reportHint(path: string, message: string): void {
    this.problems.push({ severity: 'hint', field: path, message })
  }

  /** Finds a table, or reports that it does not exist. */
  async requireTable(name: string | undefined, path: string): Promise<TableInfo | undefined> {
    if (name === undefined) return this.reportError(path, "Give the link's table by its name in SQL.")
    const table = await this.catalogue.findTable(name)
    if (table) return table
    return this.reportError(
      path,
      `There is no table or view "${name}". Write its name in SQL, after its schema if it needs one.`,
    )
  }

  /** Finds a column, or reports that it does not exist. `toAdvice` says how to use a similar name instead. */
  requireColumn(
    table: TableInfo,
    name: string,
    path: string,
    toAdvice: (similarName: string) => string,
  ): ColumnInfo | undefined {
    const column = table.findColumn(name)
    if (column) return column
    const names = table.columns.map((candidate) => candidate.name)
    const withUnderscores = name.replace(/(?<=[a-z])[A-Z]/g, '_$&')
    const similarName = suggest(withUnderscores, names) ?? suggest(name, names)
    const advice = similarName === undefined ? `Use one of ${names.join(', ')}.` : toAdvice(similarName)
    return this.reportError(path, `"${table.name}" has no column "${name}". ${advice}`)
  }

  /**
   * Finds the columns of the model's own fields. Returns `undefined` if one is mapped to an expression, or is
   * missing, which has already been reported for its field.
   */
  findColumns(table: TableInfo, keys: readonly string[]): string[] | undefined {
    if (keys.some((key) => this.skippedKeys.includes(key))) return undefined
    const { fields } = this.plan.model
    const names = keys.map((key) => table.findColumn((fields[key] as { column: string }).column)?.name)
    return names.every((name) => name !== undefined) ? names : undefined
  }

  /** Probes the table's rows. A table that cannot be read is reported once, and then matches no probe. */
  async probe(table: TableInfo, probe: RowProbe): Promise<boolean> {
    if (this.#unreadableTables.has(table)) return false
    try {
      return await this.catalogue.probe(table, probe)
    } catch (error) {
      this.#unreadableTables.add(table)
      this.reportError('', `The rows of "${table.name}" could not be checked: ${(error as Error).message}`)
      return false
    }
  }

  /** Whether two rows can have the same values in `columns`. A view declares no keys, so its rows are sampled. */
  async mayHaveDuplicates(
    table: TableInfo,
    columns: readonly string[],
    uniqueKeys: readonly IndexInfo[],
  ): Promise<boolean> {
    if (uniqueKeys.some((index) => index.columns.every((name) => columns.includes(name ?? '')))) return false
    return !table.isView || this.probe(table, { kind: 'duplicate', columns })
  }

  /** Suggests an index, unless one already starts with one of `columns`. */
  suggestIndex(
    table: TableInfo,
    columns: readonly string[],
    path: string,
    purpose: 'sort' | 'link',
    trailingColumns: IndexInfo['columns'] = [],
  ): void {
    const isIndexed = table.indexes.some(
      (index) => !index.isFullText && columns.includes(index.columns[0] ?? ''),
    )
    if (isIndexed || !table.supportsIndexes) return
    const names = [...new Set([...columns, ...trailingColumns])].join(', ')
    this.reportHint(path, `No index supports the ${purpose}. Create one on ${table.name} (${names}).`)
  }
}
