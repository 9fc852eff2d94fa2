import type { ColumnFieldNode } from '../../ast/field-node.js'
import { getExtraName } from '../column-names.js'
import type { TableRef } from '../primitives.js'

/** A table as it is seen from outside a subquery. It records the columns that the subquery must select. */
export class Projection<Sql> {
  /** The subquery's select list, by alias. It is complete once all the outer SQL has been compiled. */
  readonly columns: Record<string, Sql> = {}
  readonly #references = new Map<string, Sql>()
  readonly #source: TableRef<Sql>
  readonly #referTo: (name: string) => Sql

  /** `referTo` writes the outer query's reference to a column of the subquery. */
  constructor(source: TableRef<Sql>, referTo: (name: string) => Sql) {
    this.#source = source
    this.#referTo = referTo
  }

  /** Selects an expression in the subquery, once for each `id`, and returns the reference to it. */
  add(id: string, expression: Sql): Sql {
    const known = this.#references.get(id)
    if (known) return known
    const name = getExtraName('listInput', this.#references.size)
    const reference = this.#referTo(name)
    this.columns[name] = expression
    this.#references.set(id, reference)
    return reference
  }

  /** `convert` can return an expression for the subquery to select in place of a field's column. */
  toTable(convert?: (column: Sql, field: ColumnFieldNode) => Sql | undefined): TableRef<Sql> {
    const source = this.#source
    return {
      ...source,
      field: (field) => {
        const column = source.field(field)
        const converted = convert?.(column, field)
        return this.add(`${converted ? 'converted' : 'field'} ${field.key}`, converted ?? column)
      },
      column: (name) => this.add(`column ${name}`, source.column(name)),
    }
  }
}
