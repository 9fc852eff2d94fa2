import type { FieldPath } from '../../model/model-field.js'
import { isIndex } from '../../model/url-key.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import { booleanType } from '../../scalars/boolean.js'
import { intType } from '../../scalars/int.js'
import type { GridField } from '../grid-field.js'
import { type GridReader, textOf } from '../grid-reader.js'

export type FieldNames = readonly (string | null | undefined)[]

/** What a client says of a column. */
export interface Column {
  readonly data: ParamNode
  readonly name: string | undefined
  readonly searchable: ParamNode
}

const POSITION = intType({ min: 0 })

/** Finds the model's field for each of a table's columns. */
export class Columns {
  readonly #grid: GridReader
  readonly #columns: ReadonlyMap<number, Column>
  readonly #fieldNames: FieldNames
  #searchable: ReadonlySet<FieldPath | undefined> | undefined
  #positions: ReadonlyMap<string | undefined, number> | undefined

  constructor(grid: GridReader, columns: ReadonlyMap<number, Column>, fieldNames: FieldNames) {
    this.#grid = grid
    this.#columns = columns
    this.#fieldNames = fieldNames
  }

  /** Whether the client reads its cells by position. */
  get areIndexed(): boolean {
    return [...this.#columns.values()].some(({ data }) => !data.isNested && isIndex(textOf(data) ?? ''))
  }

  /** The field of each column that the client marks searchable, or `undefined` when it lists no column. */
  get searchable(): ReadonlySet<FieldPath | undefined> | undefined {
    if (this.#columns.size === 0) return undefined
    this.#searchable ??= new Set(
      [...this.#columns]
        .filter(([, { searchable }]) => searchable.read(booleanType) !== false)
        .map(([position]) => this.#grid.find(this.#nameAt(position, 'filter'))),
    )
    return this.#searchable
  }

  field(position: number, valueParam: string): GridField | undefined {
    return this.#grid.field(this.#nameAt(position, 'filter'), valueParam, valueParam)
  }

  fieldAt(position: ParamNode, valueParam: string): GridField | undefined {
    const index = readPosition(position)
    return index === undefined ? undefined : this.field(index, valueParam)
  }

  addSort(position: ParamNode, direction: ParamNode): void {
    const index = readPosition(position)
    if (index !== undefined) this.#grid.addSort(this.#nameAt(index, 'sort'), position.param, direction)
  }

  /** The field's name for a column that is known by its `data`, or else only by its header. */
  nameOf(data: string | undefined, header: string | undefined): string | undefined {
    if (data === undefined) {
      const letters = (text: string) => text.replace(/[\s._-]/g, '').toLowerCase()
      return this.#fieldNames.find((name) => name && header && letters(name) === letters(header)) ?? header
    }
    if (this.#grid.find(data)) return data
    this.#positions ??= new Map(
      Array.from(this.#columns, ([position, column]) => [dataOf(column, 'filter'), position]),
    )
    const position = this.#positions.get(data)
    if (position !== undefined) return this.#nameAt(position, 'filter')
    return (isIndex(data) ? this.#fieldNames[Number(data)] : undefined) ?? data
  }

  /** The first of the column's names that the model knows, or else one to show in an error. */
  #nameAt(position: number, use: 'filter' | 'sort'): string {
    const column = this.#columns.get(position)
    const data = column && dataOf(column, use)
    const isIndexed = data !== undefined && isIndex(data)
    const names = [
      isIndexed ? undefined : data,
      column?.name,
      this.#fieldNames[isIndexed ? Number(data) : position],
    ]
    return (
      names.find((name) => this.#grid.find(name ?? undefined)) ?? names.find(Boolean) ?? `column ${position}`
    )
  }
}

/** `data` may map each use of the column to a property of its own. */
function dataOf({ data }: Column, use: 'filter' | 'sort'): string | undefined {
  return data.isNested ? (textOf(data.member(use)) ?? textOf(data.member('_'))) : textOf(data)
}

function readPosition(sent: ParamNode): number | undefined {
  return sent.isBlank ? sent.report('missing_value', "Expected a column's position.") : sent.read(POSITION)
}
