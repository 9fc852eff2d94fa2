import type { ColumnFieldNode } from '../ast/field-node.js'
import { toColumnName } from './column-names.js'
import type { CompileContext } from './context.js'
import type { TableRef } from './primitives.js'

/** A table as it is seen from outside a subquery. It records the columns that the subquery must select. */
export class Projection<Sql> {
  /** The subquery's select list. It is complete once all the outer SQL has been compiled. */
  readonly columns: Record<string, Sql> = {}
  readonly #references = new Map<unknown, Sql>()
  readonly #context: CompileContext<Sql>
  readonly #alias: string

  /** `context` is that of the subquery, and `alias` is its name in the outer query. */
  constructor(context: CompileContext<Sql>, alias: string) {
    this.#context = context
    this.#alias = alias
  }

  /** Selects an expression in the subquery, once for each `id`, and returns the reference to it. */
  add(expression: Sql, id: unknown = expression): Sql {
    const known = this.#references.get(id)
    if (known) return known
    const name = toColumnName('value', this.#references.size)
    const reference = this.#context.sql.raw([`${this.#alias}.${name}`])
    this.columns[name] = expression
    this.#references.set(id, reference)
    return reference
  }

  /** The outer query's context. `convert` can return an expression to select in place of a field's column. */
  toContext(convert?: (column: Sql, field: ColumnFieldNode) => Sql | undefined): CompileContext<Sql> {
    const source = this.#context.table
    const table: TableRef<Sql> = {
      ...source,
      field: (field) => {
        const column = source.field(field)
        const converted = convert?.(column, field)
        return this.add(converted ?? column, `${converted ? 'converted' : 'field'} ${field.key}`)
      },
      column: (name) => this.add(source.column(name), `column ${name}`),
    }
    return { ...this.#context, table }
  }
}
