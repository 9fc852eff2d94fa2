// Reads a to-many relation for all its parents in one statement, on an engine that has no LATERAL. Each
// parent gets a branch of a union with a limit of its own, so an index can stop after the rows that are
// returned:
//
//   with listscoped as (select … from reviews where <scope>)
//   select listparent, <row> from (
//     (select 0 as listparent, … from listscoped where book_id = ? order by stars desc limit 5) union all …
//   ) order by stars desc
//
// The engine merges the CTE into each branch. It is there so that the scope's values are bound only once.

import type { FetchedRow } from '../../execute/store.js'
import type { CoreTree } from '../../lower/core-node.js'
import type { Ordering } from '../../lower/lower-sort.js'
import type { RelatedList, SelectedRelation, Selection } from '../../lower/selection.js'
import { isOwnColumn } from '../../lower/value.js'
import type { QueryRunner } from '../base-query.js'
import type { CompileContext } from '../context.js'
import type { BatchedLists } from '../list-dialect.js'
import { compileOrderItem, compileSortExpressions } from '../order-by.js'
import { RESERVED_PARAMETERS, throwTooManyParameters } from '../parameter-limit.js'
import { joinWithCommas } from '../primitives.js'
import { Projection } from '../projection.js'
import { openRelation } from '../relations.js'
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
  readonly link: readonly string[]
  /** One array for each row that has this link, so that no two rows of the response share an object. */
  readonly lists: FetchedRow[][]
}

export class ListBatch<Sql> {
  /** Parents with the same link values share one branch. */
  readonly #parents = new Map<string, Parent>()
  readonly #lists: BatchedLists<Sql>
  readonly #compiler: RelatedRowCompiler<Sql>
  readonly #row: Cell<Sql, FetchedRow>
  readonly #linkColumns: readonly Sql[]
  readonly #scopedRows: Sql
  /** The ORDER BY and LIMIT of each branch. */
  readonly #branchEnd: Sql
  readonly #unionOrder: readonly Sql[]

  constructor(
    { relation, scope, selection }: SelectedRelation,
    { orderings, limit }: RelatedList,
    lists: BatchedLists<Sql>,
    parent: CompileContext<Sql>,
    compiler: RelatedRowCompiler<Sql>,
  ) {
    const { sql, dialect } = parent
    const { raw } = sql
    const { context: inner, from, joins, links } = openRelation(relation, parent)
    const projection = new Projection(inner, 'listpicked')
    const context = projection.toContext()
    // The union passes through a temporary table, which would alter an invalid date.
    const withTextDates = projection.toContext((column, { storage }) =>
      storage === 'date' || storage === 'datetime' ? dialect.cursor.toGroupableDate?.(column) : undefined,
    )

    const compileOrder = (getValues: (ordering: Ordering) => Sql[]) =>
      orderings.flatMap((ordering) =>
        getValues(ordering).map((value) => compileOrderItem(value, ordering, context)),
      )
    /** A union turns an enum into text, so its position is selected beforehand. */
    function getUnionValues(ordering: Ordering): Sql[] {
      const { field } = ordering
      const values = compileSortExpressions(ordering, context)
      const labels = isOwnColumn(ordering) ? (field.labels ?? field.members) : undefined
      const position = labels && dialect.enumPosition?.(inner.table.field(field), labels)
      return position ? [projection.add(position), ...values] : values
    }

    const order = compileOrder((ordering) => compileSortExpressions(ordering, context))
    const orderBy = order.length > 0 ? raw`order by ${joinWithCommas(sql, order)}` : raw``
    this.#lists = lists
    this.#compiler = compiler
    this.#branchEnd = raw(['', ` limit ${limit}`], orderBy)
    this.#unionOrder = compileOrder(getUnionValues)
    this.#row = compiler.compileOutput(selection, withTextDates)
    this.#linkColumns = links.map((link) => projection.add(link))
    this.#scopedRows = sql.select({
      columns: projection.columns,
      from,
      joins,
      where: compiler.compileScope(scope, inner),
    })
  }

  /** Returns the array that `fetch` will fill with the parent's related rows. A null link matches none. */
  addParent(link: readonly (string | null)[]): FetchedRow[] {
    if (!link.every((value) => value !== null)) return []
    const id = JSON.stringify(link)
    const parent = this.#parents.get(id) ?? { link, lists: [] }
    this.#parents.set(id, parent)
    const list: FetchedRow[] = []
    parent.lists.push(list)
    return list
  }

  async fetch(runner: QueryRunner<Sql>): Promise<void> {
    const parents = [...this.#parents.values()]
    if (parents.length === 0) return
    const { raw } = runner.context.sql
    const rows = await runner.execute({
      keeps: ['with'],
      with: { name: 'listscoped', subquery: this.#scopedRows },
      columns: { [LIST_PARENT]: raw([`listpicked.${LIST_PARENT}`]), [LIST_ROW]: this.#row.sql },
      from: raw`(${this.#compileUnion(parents, runner)}) as listpicked`,
      orderBy: this.#unionOrder,
    })
    for (const row of rows)
      for (const list of parents[Number(row[LIST_PARENT])]?.lists ?? [])
        list.push(this.#row.parse(row[LIST_ROW]))
    await this.#compiler.fetchBatches()
  }

  #compileUnion(
    parents: readonly Parent[],
    { context, bindStored = context.sql.bind }: QueryRunner<Sql>,
  ): Sql {
    const { raw, allOf } = context.sql
    const { maxParameters, engineName } = context.dialect
    let boundCount = 0
    function bind(value: unknown): Sql {
      if (++boundCount + RESERVED_PARAMETERS > maxParameters)
        throwTooManyParameters(engineName, maxParameters)
      return bindStored(value)
    }
    const branches = parents.map(({ link }, index) => {
      const tests = link.map((value, column) =>
        this.#lists.matchLink(this.#linkColumns[column] as Sql, value, bind),
      )
      const start = `(select ${index} as ${LIST_PARENT}, listpicked.* from listscoped as listpicked where `
      return raw([start, ' ', ')'], allOf(tests), this.#branchEnd)
    })
    return raw(['', ...branches.slice(1).map(() => ' union all '), ''], ...branches)
  }
}
