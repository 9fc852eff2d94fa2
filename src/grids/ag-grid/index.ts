import { MATCH_ALL } from '../../ast/filter-node.js'
import type { ReadyModel } from '../../ast/model-type.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import { booleanType } from '../../scalars/boolean.js'
import { type GridReader, textOf } from '../grid-reader.js'
import { createGrid, type Grid } from '../handle.js'
import { type Protocol, refuseWithProblem } from '../protocol.js'
import { readFilter } from './filters.js'

export interface AgGridOptions {
  /** The first day of a week, from 0 for Sunday. The grid takes it from the browser's language. Defaults to Monday. */
  readonly weekStartsOn?: 0 | 1 | 2 | 3 | 4 | 5 | 6
}

/**
 * Serves AG Grid's infinite row model, and the flat requests of its server-side one.
 *
 * @example
 * const { status, body } = await agGrid(books).handle(request, (req) => paginate(rows, req))
 */
export function agGrid<Model extends ReadyModel>(model: Model, options: AgGridOptions = {}): Grid<Model> {
  return createGrid(model, () => agGridProtocol(options))
}

function agGridProtocol({ weekStartsOn = 1 }: AgGridOptions): Protocol {
  return {
    keys: /^(?:startRow|endRow|sortModel|filterModel|rowGroupCols|groupKeys|pivotMode|request)(?:\[|$)/i,

    read(body, grid) {
      // The server-side model hands it over as `params.request`.
      const sent = body.member('request').isNested ? body.member('request') : body
      refuseUnserved(sent)
      readFilters(sent.member('filterModel'), grid, weekStartsOn)

      for (const item of sent.member('sortModel').items()) {
        const [column, type] = [item.member('colId'), item.member('type')]
        if (textOf(type) === 'absolute')
          type.report('invalid_operator', 'Expected no sort by absolute value.')
        grid.addSort(textOf(column), column.param, item.member('sort'))
      }

      const end = sent.member('endRow')
      grid.addRange(sent.member('startRow'), end, false)
      if (end.isBlank) grid.allRows = end.param
      return ({ data, total }) => ({ rowData: data, rowCount: total })
    },

    refuse: refuseWithProblem,
  }
}

function refuseUnserved(sent: ParamNode): void {
  const grouping = [sent.member('rowGroupCols'), sent.member('groupKeys')].find(
    (list) => list.wholeItems().length > 0,
  )
  grouping?.report('invalid_value', 'Expected flat rows, since grouping is not supported.')
  const pivot = sent.member('pivotMode')
  if (pivot.read(booleanType))
    pivot.report('invalid_value', 'Expected flat rows, since pivoting is not supported.')
}

function readFilters(model: ParamNode, grid: GridReader, weekStartsOn: number): void {
  const columns = model.entries()
  // Where a column has that name, its filter is an object.
  if (columns.get('filterType')?.isNested === false) {
    model.report('invalid_value', 'Expected column filters, since the advanced filter is not supported.')
    return
  }
  for (const [name, filter] of columns) {
    const field = filter.isBlank ? undefined : grid.field(name, filter.param, filter.param)
    grid.nodes.push(field ? readFilter(filter, { grid, field, weekStartsOn }) : MATCH_ALL)
  }
}
