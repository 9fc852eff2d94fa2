import type { FieldPath } from '../../model/model-field.js'
import { isIndex } from '../../model/url-key.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import { booleanType } from '../../scalars/boolean.js'
import { intType } from '../../scalars/int.js'
import type { GridField } from '../shared/grid-field.js'
import type { GridReader } from '../shared/grid-reader.js'
import { readText } from '../shared/read-params.js'

/** The `columns` option: the URL name of the field at each column position. */
export type ColumnFieldNames = readonly (string | null | undefined)[]

/** A column as the client describes it. */
export interface ClientColumn {
  readonly data: ParamNode
  readonly name: string | undefined
  readonly searchable: ParamNode
}

const POSITION_TYPE = intType({ min: 0 })

/** DataTables refers to columns by position. This class maps each position to a field of the model. */
export class DataTablesColumns {
  readonly #reader: GridReader
  readonly #columns: ReadonlyMap<number, ClientColumn>
  readonly #fieldNames: ColumnFieldNames
  #searchable: ReadonlySet<FieldPath | undefined> | undefined
  #positions: ReadonlyMap<string | undefined, number> | undefined

  constructor(reader: GridReader, columns: ReadonlyMap<number, ClientColumn>, fieldNames: ColumnFieldNames) {
    this.#reader = reader
    this.#columns = columns
    this.#fieldNames = fieldNames
  }

  /** Whether the client reads cells by index, as in `data: 0`, rather than by property name. */
  get areIndexed(): boolean {
    return [...this.#columns.values()].some(({ data }) => !data.isNested && isIndex(readText(data) ?? ''))
  }

  /**
   * The fields of the columns that the client marks searchable, with `undefined` for a column that has no
   * field. Returns `undefined` if the client sent no columns.
   */
  get searchable(): ReadonlySet<FieldPath | undefined> | undefined {
    if (this.#columns.size === 0) return undefined
    this.#searchable ??= new Set(
      [...this.#columns]
        .filter(([, { searchable }]) => searchable.read(booleanType) !== false)
        .map(([position]) => this.#reader.findField(this.#getFieldName(position, 'filter'))),
    )
    return this.#searchable
  }

  resolveField(position: number, valueParam: string): GridField | undefined {
    return this.#reader.resolveField(this.#getFieldName(position, 'filter'), valueParam, valueParam)
  }

  readField(position: ParamNode, valueParam: string): GridField | undefined {
    const index = readPosition(position)
    return index === undefined ? undefined : this.resolveField(index, valueParam)
  }

  addSort(position: ParamNode, direction: ParamNode): void {
    const index = readPosition(position)
    if (index !== undefined)
      this.#reader.addSortByName(this.#getFieldName(index, 'sort'), position.param, direction)
  }

  /** Finds the field name for a SearchBuilder criterion, from its column's `data` or else its header text. */
  findFieldName(data: string | undefined, header: string | undefined): string | undefined {
    if (data === undefined) {
      const normalize = (text: string) => text.replace(/[\s._-]/g, '').toLowerCase()
      return (
        this.#fieldNames.find((name) => name && header && normalize(name) === normalize(header)) ?? header
      )
    }
    if (this.#reader.findField(data)) return data
    this.#positions ??= new Map(
      Array.from(this.#columns, ([position, column]) => [readDataSource(column, 'filter'), position]),
    )
    const position = this.#positions.get(data)
    if (position !== undefined) return this.#getFieldName(position, 'filter')
    return (isIndex(data) ? this.#fieldNames[Number(data)] : undefined) ?? data
  }

  /**
   * Tries the column's `data`, its `name` and the `columns` option, and returns the first that is a
   * field or, for a sort, a named sort. If none is, returns a name to show in the error message.
   */
  #getFieldName(position: number, purpose: 'filter' | 'sort'): string {
    const column = this.#columns.get(position)
    const data = column && readDataSource(column, purpose)
    const isIndexed = data !== undefined && isIndex(data)
    const names = [
      isIndexed ? undefined : data,
      column?.name,
      this.#fieldNames[isIndexed ? Number(data) : position],
    ]
    return (
      names.find(
        (name) =>
          name && (this.#reader.findField(name) || (purpose === 'sort' && this.#reader.hasNamedSort(name))),
      ) ??
      names.find(Boolean) ??
      `column ${position}`
    )
  }
}

/**
 * `data` is a property name, or an object such as `{ _: 'name', sort: 'rank' }`, where `_` is the
 * default.
 */
function readDataSource({ data }: ClientColumn, purpose: 'filter' | 'sort'): string | undefined {
  return data.isNested ? (readText(data.member(purpose)) ?? readText(data.member('_'))) : readText(data)
}

function readPosition(input: ParamNode): number | undefined {
  return input.isBlank
    ? input.report('missing_value', "Expected a column's position.")
    : input.read(POSITION_TYPE)
}
