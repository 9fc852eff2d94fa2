import { flattenAnd } from '../../ast/filter-node.js'
import type { ReadyModel } from '../../ast/model-type.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import type { FieldPath } from '../../model/model-field.js'
import type { ParamEntry } from '../../parse/input/source.js'
import { intType } from '../../scalars/int.js'
import { createGrid, type Grid } from '../shared/create-grid.js'
import { type GridProtocol, getOptionField } from '../shared/protocol.js'
import type { ColumnFieldNames } from './columns.js'
import { readLegacy } from './legacy.js'
import { readModern } from './modern.js'

export interface DataTablesOptions {
  /**
   * For a table that reads its cells by index: the URL name of each column's field, or null if it has
   * none.
   */
  readonly columns?: ColumnFieldNames
}

const DRAW_TYPE = intType({ min: 0, max: Number.MAX_SAFE_INTEGER })

/**
 * Creates a request handler for DataTables, including its SearchBuilder and ColumnControl extensions.
 * When the table is filtered, `handle`
 * calls `load` a second time with no filter, to count `recordsTotal`.
 *
 * @example
 * const grid = dataTables(books)
 * const { status, body } = await grid.handle(request, (req) => paginate(db.selectFrom('books').selectAll(), req))
 */
export function dataTables<Model extends ReadyModel>(
  model: Model,
  options: DataTablesOptions = {},
): Grid<Model> {
  return createGrid(model, (plan) => createDataTablesProtocol(plan, options))
}

function createDataTablesProtocol(
  plan: FilterPlan,
  { columns: fieldNames = [] }: DataTablesOptions,
): GridProtocol {
  const paths = fieldNames.map((name) => (name ? getOptionField(plan, name, 'columns') : undefined))

  return {
    keys: /^(?:draw|start|length|columns|search|order|searchBuilder|sEcho|sColumns|sSearch|bRegex|iDisplay\w+|[bims][a-z]+_\d+)(?:\[|$)/i,

    read(input, reader) {
      const isLegacy = !input.member('sEcho').isMissing
      const draw = input.member(isLegacy ? 'sEcho' : 'draw').read(DRAW_TYPE)
      const { areIndexed } = (isLegacy ? readLegacy : readModern)(input, reader, fieldNames)
      return async ({ data, total }, _, countAll) => {
        const totalCount = flattenAnd(reader.nodes).length > 0 ? await countAll() : total
        const rows = areIndexed && paths.length > 0 ? data.map((row) => addIndexedCells(row, paths)) : data
        return toEnvelope(isLegacy, draw, totalCount, total, rows)
      }
    },

    // The status must be 200. With any other, DataTables shows a generic message instead of ours.
    reject({ message }, entries) {
      const echo = readDrawCounter(entries, 'secho')
      const isLegacy = echo !== undefined
      const envelope = toEnvelope(isLegacy, echo ?? readDrawCounter(entries, 'draw'), 0, 0, [])
      return { status: 200, body: { ...envelope, [isLegacy ? 'sError' : 'error']: message } }
    },
  }
}

/** Omits `draw` when it is unknown, because DataTables silently ignores a response with an outdated one. */
function toEnvelope(
  isLegacy: boolean,
  draw: number | undefined,
  totalCount: number,
  filteredCount: number,
  rows: unknown[],
): object {
  if (isLegacy)
    return { sEcho: draw, iTotalRecords: totalCount, iTotalDisplayRecords: filteredCount, aaData: rows }
  return {
    ...(draw !== undefined && { draw }),
    recordsTotal: totalCount,
    recordsFiltered: filteredCount,
    data: rows,
  }
}

/** Reads the request's sequence number from the raw parameters, for when the request is rejected. */
function readDrawCounter(entries: readonly ParamEntry[], name: string): number | undefined {
  const entry = entries.find(([key]) => key.toLowerCase() === name)
  if (!entry) return undefined
  const count = typeof entry[1] === 'object' ? 0 : Number(entry[1])
  return Number.isSafeInteger(count) ? count : 0
}

/**
 * Copies each cell of a row to its column index: `{ title: 'Dune' }` becomes `{ 0: 'Dune', title: 'Dune' }`.
 */
function addIndexedCells(row: unknown, paths: readonly (FieldPath | undefined)[]): unknown {
  if (Array.isArray(row) || typeof row !== 'object') return row
  return { ...paths.map((path) => (path ? getCellValue(row, path) : null)), ...row }
}

function getCellValue(row: unknown, { relations, field }: FieldPath): unknown {
  const getProperty = (object: unknown, name: string) =>
    (object as Record<string, unknown> | null | undefined)?.[name]
  const owner = relations.reduce((object, { node }) => getProperty(object, node.key), row)
  const { node } = field
  return (
    getProperty(owner, node.key) ?? ('column' in node ? getProperty(owner, node.column) : undefined) ?? null
  )
}
