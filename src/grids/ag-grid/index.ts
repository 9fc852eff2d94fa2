import { MATCH_ALL } from '../../ast/filter-node.js'
import type { ReadyModel } from '../../ast/model-type.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import { createGrid, type Grid } from '../shared/create-grid.js'
import type { GridReader } from '../shared/grid-reader.js'
import { type GridProtocol, rejectWithProblem } from '../shared/protocol.js'
import { readFlag, readText, rejectGrouping } from '../shared/read-params.js'
import { readFilter } from './filters.js'

export interface AgGridOptions {
  /**
   * The first day of the week, where 0 is Sunday. Defaults to Monday. Set it to match the grid, which
   * takes it from the browser's language.
   */
  readonly weekStartsOn?: 0 | 1 | 2 | 3 | 4 | 5 | 6
}

/**
 * Creates a request handler for AG Grid's infinite and server-side row models. Grouping and pivoting are
 * not supported.
 *
 * @example
 * const { status, body } = await agGrid(books).handle(request, (req) => paginate(rows, req))
 */
export function agGrid<Model extends ReadyModel>(model: Model, options: AgGridOptions = {}): Grid<Model> {
  return createGrid(model, () => createAgGridProtocol(options))
}

function createAgGridProtocol({ weekStartsOn = 1 }: AgGridOptions): GridProtocol {
  return {
    keys: /^(?:startRow|endRow|sortModel|filterModel|rowGroupCols|groupKeys|pivotMode|request)(?:\[|$)/i,

    read(body, reader) {
      // The server-side row model nests the parameters under `request`.
      const input = body.member('request').isNested ? body.member('request') : body
      rejectGrouping(input.member('rowGroupCols'), input.member('groupKeys'))
      const pivot = input.member('pivotMode')
      if (readFlag(pivot))
        pivot.report('invalid_value', 'Expected flat rows, since pivoting is not supported.')
      readFilters(input.member('filterModel'), reader, weekStartsOn)

      for (const item of input.member('sortModel').items()) {
        const [column, type] = [item.member('colId'), item.member('type')]
        if (readText(type) === 'absolute')
          type.report('invalid_operator', 'Sorting by absolute value is not supported.')
        reader.addSort(column, item.member('sort'))
      }

      const end = input.member('endRow')
      reader.addRange(input.member('startRow'), end, false)
      if (end.isBlank) reader.allRowsParam = end.param
      return ({ data, total }) => ({ rowData: data, rowCount: total })
    },

    reject: rejectWithProblem,
  }
}

function readFilters(model: ParamNode, reader: GridReader, weekStartsOn: number): void {
  const columns = model.entries()
  // The advanced filter has a string in `filterType`. A column named "filterType" would have an object.
  if (columns.get('filterType')?.isNested === false) {
    model.report('invalid_value', 'Expected column filters, since the advanced filter is not supported.')
    return
  }
  for (const [name, filter] of columns) {
    const field = filter.isBlank ? undefined : reader.resolveField(name, filter.param, filter.param)
    reader.nodes.push(field ? readFilter(filter, { reader, field, weekStartsOn }) : MATCH_ALL)
  }
}
