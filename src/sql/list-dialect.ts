import type { SortDirection } from '../ast/compiled-model.js'
import type { ColumnFieldNode } from '../ast/field-node.js'
import type { Select } from './select.js'

/**
 * How an engine encodes a row of `list` as JSON, and reads the first rows of a to-many relation for each parent.
 */
export interface ListDialect<Sql> {
  /** Builds a JSON array from a list of expressions with commas between them. */
  buildArray(items: Sql): Sql
  /** The most items that `buildArray` takes. */
  readonly maxArrayItems: number
  /** Selects JSON as text with the prefix `v`, which stops drivers and plugins from parsing it. */
  selectText(json: Sql): Sql
  /** Selects a JSON column as text with the prefix `v`, or as hexadecimal bytes with the prefix `b`. */
  selectDocument(column: Sql): Sql
  /**
   * Present if `CursorDialect.selectValue`, whose result is `selected`, returns doubles that JSON would round.
   * It selects those as text with the prefix `d`.
   */
  selectExactly?(column: Sql, selected: Sql): Sql
  /** Whether an integer column can go into JSON as it is, which is faster than selecting it as text. */
  readonly embedsIntegers?: true
  /** Gives the same value as `CursorDialect.selectValue`, whose result is `selected`, at less cost for each row. */
  selectCheaply?(column: Sql, field: ColumnFieldNode, selected: Sql): Sql
  readonly toMany: InlineLists<Sql> | BatchedLists<Sql>
}

/**
 * For an engine on which a subquery in FROM can refer to an outer row. A to-many relation is then one more
 * subquery.
 */
export interface InlineLists<Sql> {
  /** The aggregate function that collects JSON values in an array. */
  collect(item: Sql): Sql
}

/**
 * For any other engine. A to-many relation is read by a statement of its own, which is given its parents'
 * link values.
 */
export interface BatchedLists<Sql> {
  /** Selects what that statement must know of a parent, whose link is in `columns`, as items of a JSON array. */
  selectParent(columns: readonly Sql[], related: RelatedTable<Sql>, limit: number): Sql[]
  /** Whether a parent can have related rows. A null link matches none. */
  hasLink(parent: readonly unknown[]): boolean
  /** Selects the first rows of the CTE `listscoped` for each parent, with the parent's index as `listparent`. */
  selectFirstRows(rows: FirstRows<Sql>): Sql
  /** What to sort those rows by for a date, given its column and its text. An invalid date keeps only its text. */
  listDateSortKeys(column: Sql, text: Sql): Sql[]
}

/** A relation's table, joined to its join table if it has one. */
export interface RelatedTable<Sql> extends Required<Pick<Select<Sql>, 'from' | 'joins'>> {
  /** The columns that equal the parent's `from` columns. */
  readonly links: readonly Sql[]
}

/** `linkColumns` and `order` refer to the CTE as `listpicked`. */
export interface FirstRows<Sql> {
  /** The items from `selectParent`, for each parent. */
  readonly parents: readonly (readonly unknown[])[]
  readonly linkColumns: readonly Sql[]
  readonly order: readonly Sql[]
  /** The direction of the last item of `order`. */
  readonly lastDirection: SortDirection
  readonly limit: number
  bind(value: unknown): Sql
}
