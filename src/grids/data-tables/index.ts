import { flatten } from '../../ast/filter-node.js'
import type { ReadyModel } from '../../ast/model-type.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import type { FieldPath } from '../../model/model-field.js'
import type { ParamEntry } from '../../parse/input/source.js'
import { intType } from '../../scalars/int.js'
import { createGrid, type Grid } from '../handle.js'
import type { Protocol } from '../protocol.js'
import type { FieldNames } from './columns.js'
import { readLegacy } from './legacy.js'
import { readModern } from './modern.js'

export interface DataTablesOptions {
  /** For a table that reads its cells by position: each column's field, or null where it has none. */
  readonly columns?: FieldNames
}

const DRAW = intType({ min: 0, max: Number.MAX_SAFE_INTEGER })

/**
 * Serves DataTables, with SearchBuilder and ColumnControl. When the table is filtered, `handle`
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
  return createGrid(model, (plan) => dataTablesProtocol(plan, options))
}

function dataTablesProtocol(plan: FilterPlan, { columns: fieldNames = [] }: DataTablesOptions): Protocol {
  const paths = fieldNames.map((name) => {
    const path = name ? plan.paths.get(name.toLowerCase()) : undefined
    if (name && !path) throw new TypeError(`"${name}" in "columns" is not the URL name of a field.`)
    return path
  })

  return {
    keys: /^(?:draw|start|length|columns|search|order|searchBuilder|sEcho|sColumns|sSearch|bRegex|iDisplay\w+|[bims][a-z]+_\d+)(?:\[|$)/i,

    read(sent, grid) {
      const isLegacy = !sent.member('sEcho').isMissing
      const draw = sent.member(isLegacy ? 'sEcho' : 'draw').read(DRAW)
      const { areIndexed } = (isLegacy ? readLegacy : readModern)(sent, grid, fieldNames)
      return async ({ data, total }, _, countAll) => {
        const all = flatten(grid.nodes).length > 0 ? await countAll() : total
        const rows = areIndexed && paths.length > 0 ? data.map((row) => withCells(row, paths)) : data
        return toEnvelope(isLegacy, draw, all, total, rows)
      }
    },

    // With any other status, DataTables shows a message of its own.
    refuse({ message }, entries) {
      const echo = counterOf(entries, 'secho')
      const isLegacy = echo !== undefined
      const envelope = toEnvelope(isLegacy, echo ?? counterOf(entries, 'draw'), 0, 0, [])
      return { status: 200, body: { ...envelope, [isLegacy ? 'sError' : 'error']: message } }
    },
  }
}

/** An unknown `draw` is left out, since DataTables silently drops a reply whose `draw` is behind its own. */
function toEnvelope(
  isLegacy: boolean,
  draw: number | undefined,
  all: number,
  matching: number,
  rows: unknown[],
): object {
  if (isLegacy) return { sEcho: draw, iTotalRecords: all, iTotalDisplayRecords: matching, aaData: rows }
  return { ...(draw !== undefined && { draw }), recordsTotal: all, recordsFiltered: matching, data: rows }
}

function counterOf(entries: readonly ParamEntry[], name: string): number | undefined {
  const entry = entries.find(([key]) => key.toLowerCase() === name)
  if (!entry) return undefined
  const count = typeof entry[1] === 'object' ? 0 : Number(entry[1])
  return Number.isSafeInteger(count) ? count : 0
}

/** Gives an object its cells under their positions too, which is where such a table looks. */
function withCells(row: unknown, paths: readonly (FieldPath | undefined)[]): unknown {
  if (Array.isArray(row) || typeof row !== 'object') return row
  return { ...paths.map((path) => (path ? cellOf(row, path) : null)), ...row }
}

function cellOf(row: unknown, { relations, field }: FieldPath): unknown {
  const property = (at: unknown, name: string) => (at as Record<string, unknown> | null | undefined)?.[name]
  const owner = relations.reduce((at, { node }) => property(at, node.key), row)
  const { node } = field
  return property(owner, node.key) ?? ('column' in node ? property(owner, node.column) : undefined) ?? null
}
