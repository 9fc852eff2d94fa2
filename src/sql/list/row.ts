// Compiles a row of `list`, with its related rows, to one expression: a JSON array that has an item for each
// column and relation. `fields=title,author.name` selects `["vEmma", ["vJane Austen"]]`.

import { isAggregate, type RelationFieldNode } from '../../ast/field-node.js'
import { createColumnEncoder } from '../../execute/list-rows.js'
import type { CoreTree } from '../../lower/core-node.js'
import type { RelatedList, SelectedColumn, SelectedRelation, Selection } from '../../lower/selection.js'
import { type CompileContext, compileColumn, getLink, selectRelated } from '../context.js'
import type { QueryExecutor } from '../executor.js'
import type { InlineLists } from '../list-dialect.js'
import { compileOrderItem, compileSortExpressions } from '../order-by.js'
import { joinWithCommas } from '../primitives.js'
import { compileWhere } from '../where.js'
import { ListBatch } from './batch.js'
import { type Cell, compileColumnCell, parseArray } from './values.js'

/** Compiles the rows of one statement. */
export class RowCompiler<Sql> {
  readonly executor: QueryExecutor<Sql>
  /** The to-many relations that need a statement of their own. */
  readonly #batches: ListBatch<Sql>[] = []

  constructor(executor: QueryExecutor<Sql>) {
    this.executor = executor
  }

  /** Compiles a row as a column of the statement, which is parsed straight to the row of the response. */
  compileOutput(selection: Selection, context: CompileContext<Sql>): Cell<Sql, object> {
    const { sql, parse } = this.#compileRow(selection, context)
    return {
      sql: context.dialect.list.selectText(sql),
      parse(selected) {
        if (typeof selected !== 'string' || selected[0] !== 'v')
          throw new TypeError("list needs the query's plugins to leave its extra columns alone.")
        return parse(selected.slice(1))
      },
    }
  }

  /** Fills in the batched relations of every row that has been parsed. */
  async fetchBatches(): Promise<void> {
    for (const batch of this.#batches) await batch.fetch(this.executor)
  }

  #compileRow({ columns, relations }: Selection, context: CompileContext<Sql>): Cell<Sql, object> {
    const names = [...columns, ...relations].map(({ name }) => name)
    // Filling in a copy allows the name `__proto__`.
    const blank = Object.fromEntries(names.map((name) => [name, null]))
    const cells = [
      ...columns.map((column) => compileEncodedCell(column, context)),
      ...relations.map((related) => this.#compileRelation(related, context)),
    ]
    const array = compileArray(
      cells.map((cell) => cell.sql),
      context,
    )
    return {
      sql: array.sql,
      parse(item) {
        const items = array.parse(item)
        const row: Record<string, unknown> = { ...blank }
        for (let index = 0; index < cells.length; index++)
          row[names[index] as string] = cells[index]?.parse(items[index])
        return row
      },
    }
  }

  #compileRelation(related: SelectedRelation, parent: CompileContext<Sql>): Cell<Sql> {
    const { list, relation } = related
    const { toMany } = parent.dialect.list
    if (!list) return this.#compileToOne(related, parent)
    if ('collect' in toMany) return this.#compileToMany(related, list, toMany, parent)

    const batch = new ListBatch(related, list, toMany, parent, new RowCompiler(this.executor))
    this.#batches.push(batch)
    const columns = getLink(relation).from.map((name) => toMany.selectLink(parent.table.column(name)))
    const link = compileArray(columns, parent)
    return { sql: link.sql, parse: (item) => batch.addParent(link.parse(item) as (string | null)[]) }
  }

  #compileToOne(related: SelectedRelation, parent: CompileContext<Sql>): Cell<Sql> {
    const { relation } = related
    const { sql, parse } = this.#selectRows(related, parent, 1, (context) =>
      relation.link?.mayRepeat ? compileLeastFirst(relation, context) : [],
    )
    return { sql, parse: (item) => (item === null ? null : parse(item)) }
  }

  #compileToMany(
    related: SelectedRelation,
    { orderings, limit }: RelatedList,
    { collect }: InlineLists<Sql>,
    parent: CompileContext<Sql>,
  ): Cell<Sql> {
    const { raw } = parent.sql
    const { sql, parse } = this.#selectRows(related, parent, limit, (context) =>
      orderings.flatMap((ordering) =>
        compileSortExpressions(ordering, context).map((value) => compileOrderItem(value, ordering, context)),
      ),
    )
    return {
      sql: raw`(select ${collect(raw`listrows.listitem`)} from ${sql} as listrows)`,
      parse: (item) => parseArray(item).map(parse),
    }
  }

  /** A subquery over the first related rows, whose only column is `listitem`. */
  #selectRows(
    { relation, scope, selection }: SelectedRelation,
    parent: CompileContext<Sql>,
    limit: number,
    compileOrder: (context: CompileContext<Sql>) => Sql[],
  ): Cell<Sql, object> {
    let row!: Cell<Sql, object>
    const sql = selectRelated(relation, parent, (context) => {
      row = this.#compileRow(selection, context)
      const order = compileOrder(context)
      return {
        select: context.sql.raw`${row.sql} as listitem`,
        where: scope === true ? undefined : this.compileScope(scope, context),
        firstBy: order.length > 0 ? joinWithCommas(context.sql, order) : undefined,
        limit,
      }
    })
    return { sql, parse: row.parse }
  }

  compileScope(scope: CoreTree, context: CompileContext<Sql>): Sql {
    return compileWhere(scope, context, {
      // The adapter counts the parameters of the whole statement.
      countParameters: () => 0,
      canPackLists: () => this.executor.canPackLists(scope, context),
    })
  }
}

/** Compiles a column whose item is parsed to its JSON form in the response. */
function compileEncodedCell<Sql>(column: SelectedColumn, context: CompileContext<Sql>): Cell<Sql> {
  const { sql, parse } = compileColumnCell(column, context)
  const encode = createColumnEncoder(column)
  return { sql, parse: (item) => encode(parse(item)) }
}

/** Builds a JSON array. If there are too many items for one function call, it is an array of shorter arrays. */
function compileArray<Sql>(items: readonly Sql[], context: CompileContext<Sql>): Cell<Sql, unknown[]> {
  const { buildArray, maxArrayItems } = context.dialect.list
  const build = (part: readonly Sql[]) => buildArray(joinWithCommas(context.sql, part))
  if (items.length <= maxArrayItems) return { sql: build(items), parse: parseArray }
  const parts = Array.from({ length: Math.ceil(items.length / maxArrayItems) }, (_, index) =>
    build(items.slice(index * maxArrayItems, (index + 1) * maxArrayItems)),
  )
  const { sql, parse } = compileArray(parts, context)
  return { sql, parse: (item) => parse(item).flat() }
}

/**
 * Where a to-one relation finds several rows, every request must choose the same one: the least, with nulls
 * last.
 */
function compileLeastFirst<Sql>({ fields }: RelationFieldNode, context: CompileContext<Sql>): Sql[] {
  return Object.values(fields).flatMap((field) => {
    if (field.kind !== 'scalar' || isAggregate(field)) return []
    const column = compileColumn(field, context)
    return [context.sql.raw`${column} is null, ${column}`]
  })
}
