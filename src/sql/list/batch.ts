// Reads a to-many relation for all its parents in one more statement. The dialect picks the rows of each parent:
//
//   with listscoped as (select … from reviews where <scope>)
//   select listparent, <row> from (<the first rows of listscoped for each parent>) order by stars desc
//
// The engine merges the CTE into each use of it. It is there so that the scope is written only once.

import type { ColumnFieldNode } from '../../ast/field-node.js'
import type { FetchedRow } from '../../execute/store.js'
import type { CoreTree } from '../../lower/core-node.js'
import type { Ordering } from '../../lower/lower-sort.js'
import type { RelatedList, SelectedRelation, Selection } from '../../lower/selection.js'
import { isOwnColumn } from '../../lower/value.js'
import type { QueryRunner } from '../base-query.js'
import type { CompileContext } from '../context.js'
import type { BatchedLists, FirstRows } from '../list-dialect.js'
import { compileOrderItem, compileSortExpressions } from '../order-by.js'
import { Projection } from '../projection.js'
import { getLink, openRelation } from '../relations.js'
import { type Cell, LIST_ROW } from './values.js'

/** Compiles the related rows, which may have relations of their own. */
interface RelatedRowCompiler<Sql> {
  compileOutput(selection: Selection, context: CompileContext<Sql>): Cell<Sql, FetchedRow>
  compileScope(scope: CoreTree, context: CompileContext<Sql>): Sql | undefined
  fetchBatches(): Promise<void>
}

/** The column that says which parent a related row belongs to. */
const LIST_PARENT = 'listparent'

interface Parent {
  readonly items: readonly unknown[]
  /** One array for each row that has this link, so that no two rows of the response share an object. */
  readonly lists: FetchedRow[][]
}

const isDate = ({ storage }: ColumnFieldNode) => storage === 'date' || storage === 'datetime'

export class ListBatch<Sql> {
  /** What the parent's statement must select for `addParent`. */
  readonly parentItems: readonly Sql[]
  /** Parents with the same link values are read once. */
  readonly #parents = new Map<string, Parent>()
  readonly #lists: BatchedLists<Sql>
  readonly #compiler: RelatedRowCompiler<Sql>
  readonly #row: Cell<Sql, FetchedRow>
  readonly #scopedRows: Sql
  readonly #firstRows: Omit<FirstRows<Sql>, 'parents' | 'bind'>
  readonly #outerOrder: readonly Sql[]

  constructor(
    { relation, scope, selection }: SelectedRelation,
    { orderings, limit }: RelatedList,
    lists: BatchedLists<Sql>,
    parent: CompileContext<Sql>,
    compiler: RelatedRowCompiler<Sql>,
  ) {
    const { sql, dialect } = parent
    const related = openRelation(relation, parent)
    const { context: inner, from, joins, links } = related
    const projection = new Projection(inner, 'listpicked')
    const context = projection.toContext()
    // The picked rows pass through a temporary table, which would alter an invalid date.
    const withTextDates = projection.toContext((column, field) =>
      isDate(field) ? dialect.cursor.toGroupableDate?.(column) : undefined,
    )

    const compileOrder = (getValues: (ordering: Ordering) => Sql[]) =>
      orderings.flatMap((ordering) =>
        getValues(ordering).map((value) => compileOrderItem(value, ordering, context)),
      )
    /** A union turns an enum into text, so its position is selected beforehand. */
    function getOuterValues(ordering: Ordering): Sql[] {
      const { field } = ordering
      const values = compileSortExpressions(ordering, context)
      if (isOwnColumn(ordering) && isDate(field))
        return lists.listDateSortKeys(context.table.field(field), withTextDates.table.field(field))
      const labels = isOwnColumn(ordering) ? (field.labels ?? field.members) : undefined
      const position = labels && dialect.enumPosition?.(inner.table.field(field), labels)
      return position ? [projection.add(position), ...values] : values
    }

    const order = compileOrder((ordering) => compileSortExpressions(ordering, context))
    this.parentItems = lists.selectParent(getLink(relation).from.map(parent.table.column), related, limit)
    this.#lists = lists
    this.#compiler = compiler
    this.#outerOrder = compileOrder(getOuterValues)
    this.#row = compiler.compileOutput(selection, withTextDates)
    this.#firstRows = {
      linkColumns: links.map((link) => projection.add(link)),
      order,
      lastDirection: orderings.at(-1)?.direction ?? 'asc',
      limit,
    }
    this.#scopedRows = sql.select({
      columns: projection.columns,
      from,
      joins,
      where: compiler.compileScope(scope, inner),
    })
  }

  /** Returns the array that `fetch` will fill with the parent's related rows. */
  addParent(items: readonly unknown[]): FetchedRow[] {
    if (!this.#lists.hasLink(items)) return []
    const id = JSON.stringify(items)
    const parent = this.#parents.get(id) ?? { items, lists: [] }
    this.#parents.set(id, parent)
    const list: FetchedRow[] = []
    parent.lists.push(list)
    return list
  }

  async fetch(runner: QueryRunner<Sql>): Promise<void> {
    const parents = [...this.#parents.values()]
    if (parents.length === 0) return
    const { raw, bind } = runner.context.sql
    const picked = this.#lists.selectFirstRows({
      ...this.#firstRows,
      parents: parents.map(({ items }) => items),
      bind: runner.bindStored ?? bind,
    })
    const rows = await runner.execute({
      keeps: ['with'],
      with: { name: 'listscoped', subquery: this.#scopedRows },
      columns: { [LIST_PARENT]: raw([`listpicked.${LIST_PARENT}`]), [LIST_ROW]: this.#row.sql },
      from: raw`(${picked}) as listpicked`,
      orderBy: this.#outerOrder,
    })
    for (const row of rows)
      for (const list of parents[Number(row[LIST_PARENT])]?.lists ?? [])
        list.push(this.#row.parse(row[LIST_ROW]))
    await this.#compiler.fetchBatches()
  }
}
