// Compiles a row of `list`, with its related rows, to one expression: a JSON array that has an item for each
// column and relation. `fields=title,author.name` selects `["vEmma", ["vJane Austen"]]`.

import { listScalarColumns, type RelationFieldNode } from '../../ast/field-node.js'
import type { FetchedRow } from '../../execute/store.js'
import type { CoreTree } from '../../lower/core-node.js'
import type { RelatedList, SelectedRelation, Selection } from '../../lower/selection.js'
import type { QueryRunner } from '../base-query.js'
import { type CompileContext, compileColumn } from '../context.js'
import type { InlineLists } from '../list-dialect.js'
import { compileOrdering } from '../order-by.js'
import { joinWithCommas } from '../primitives.js'
import { selectRelated } from '../relations.js'
import { compileWhere } from '../where.js'
import { ListBatch } from './batch.js'
import { type Cell, compileColumnCell, parseArray } from './values.js'

/** Compiles the rows of one statement. */
export class RowCompiler<Sql> {
  readonly #runner: QueryRunner<Sql>
  /** The to-many relations that need a statement of their own. */
  readonly #batches: ListBatch<Sql>[] = []

  constructor(runner: QueryRunner<Sql>) {
    this.#runner = runner
  }

  /** Compiles a row as a column of the statement. */
  compileOutput(selection: Selection, context: CompileContext<Sql>): Cell<Sql, FetchedRow> {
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
    for (const batch of this.#batches) await batch.fetch(this.#runner)
  }

  #compileRow({ columns, relations }: Selection, context: CompileContext<Sql>): Cell<Sql, FetchedRow> {
    const cells = [
      ...columns.map((column) => compileColumnCell(column, context)),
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
        return cells.map((cell, index) => cell.parse(items[index]))
      },
    }
  }

  #compileRelation(related: SelectedRelation, parent: CompileContext<Sql>): Cell<Sql> {
    const { list } = related
    const { toMany } = parent.dialect.list
    if (!list) return this.#compileToOne(related, parent)
    if ('collect' in toMany) return this.#compileToMany(related, list, toMany, parent)

    const batch = new ListBatch(related, list, toMany, parent, new RowCompiler(this.#runner))
    this.#batches.push(batch)
    const { sql, parse } = compileArray(batch.parentItems, parent)
    return { sql, parse: (item) => batch.addParent(parse(item)) }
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
      orderings.flatMap((ordering) => compileOrdering(ordering, context)),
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
    compileItems: (context: CompileContext<Sql>) => Sql[],
  ): Cell<Sql, FetchedRow> {
    let row!: Cell<Sql, FetchedRow>
    const sql = selectRelated(relation, parent, (context) => {
      row = this.#compileRow(selection, context)
      return {
        columns: { listitem: row.sql },
        where: this.compileScope(scope, context),
        orderBy: compileItems(context),
        limit,
      }
    })
    return { sql, parse: row.parse }
  }

  compileScope(scope: CoreTree, context: CompileContext<Sql>): Sql | undefined {
    return scope === true ? undefined : compileWhere(scope, context, this.#runner.canPackLists)
  }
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
  return listScalarColumns(fields).flatMap((field) => {
    const column = compileColumn(field, context)
    return [context.sql.raw`${column} is null`, column]
  })
}
