import { group } from '../../ast/filter-node.js'
import type { ReadyModel } from '../../ast/model-type.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import { buildWordSearch, NOT_SEARCHABLE } from '../../parse/filter/search.js'
import { enumType } from '../../scalars/enum.js'
import { intType, MAX_INT32 } from '../../scalars/int.js'
import { type GridReader, textOf } from '../grid-reader.js'
import { createGrid, type Grid } from '../handle.js'
import { type Protocol, refuseWithProblem } from '../protocol.js'
import { readItem } from './items.js'

export interface MuiOptions {
  /** The datetime fields that the grid shows in a column of type `date`, and so filters by whole days. */
  readonly dateColumns?: readonly string[]
}

const LOGIC = enumType(['and', 'or'])
const PAGE = intType({ min: 0, max: MAX_INT32 - 1 })

/**
 * Serves the data source of MUI X Data Grid.
 *
 * @example
 * const { status, body } = await muiDataGrid(books).handle(request, (req) => paginate(rows, req))
 */
export function muiDataGrid<Model extends ReadyModel>(model: Model, options: MuiOptions = {}): Grid<Model> {
  return createGrid(model, (plan) => muiProtocol(plan, options))
}

function muiProtocol(plan: FilterPlan, { dateColumns = [] }: MuiOptions): Protocol {
  const byDay = dateColumns.map((name) => {
    const path = plan.paths.get(name.toLowerCase())
    if (!path) throw new TypeError(`"${name}" in "dateColumns" is not the URL name of a field.`)
    return path
  })

  return {
    keys: /^(?:paginationModel|start|end|sortModel|filterModel|groupKeys|groupFields)(?:\[|$)/i,

    read(sent, grid) {
      const grouping = [sent.member('groupFields'), sent.member('groupKeys')].find(
        (list) => list.wholeItems().length > 0,
      )
      grouping?.report('invalid_value', 'Expected flat rows, since grouping is not supported.')

      const filters = sent.member('filterModel')
      const legacy = filters.member('linkOperator')
      if (!legacy.isBlank) legacy.report('malformed', 'Expected the filter model of version 6 or later.')
      const nodes = filters
        .member('items')
        .items()
        .flatMap((item) => readItem(item, grid, byDay) ?? [])
      if (nodes.length > 0) grid.nodes.push(group(logicOf(filters.member('logicOperator')), nodes))
      readQuickFilter(filters, grid)

      for (const item of sent.member('sortModel').items()) {
        const [field, direction] = [item.member('field'), item.member('sort')]
        if (!direction.isBlank) grid.addSort(textOf(field), field.param, direction)
      }
      readPaging(sent, grid)
      return ({ data, total }) => ({ rows: data, rowCount: total })
    },

    refuse: refuseWithProblem,
  }
}

function logicOf(sent: ParamNode): 'and' | 'or' {
  return sent.read(LOGIC) === 'or' ? 'or' : 'and'
}

function readQuickFilter(filters: ParamNode, grid: GridReader): void {
  const { plan, context } = grid
  const values = filters.member('quickFilterValues')
  const words = values.wholeItems().flatMap((item) => textOf(item) ?? [])
  if (words.length === 0) return
  if (plan.searchable.length === 0) values.report('unknown_field', NOT_SEARCHABLE)
  const node = group(
    logicOf(filters.member('quickFilterLogicOperator')),
    words.map((word) => buildWordSearch([word], plan.searchable, values.param, context)),
  )
  grid.nodes.push(node)
  grid.words.push(node)
}

/** As the grid scrolls, `start` and `end` move on while the page stays. */
function readPaging(sent: ParamNode, grid: GridReader): void {
  const [model, end] = [sent.member('paginationModel'), sent.member('end')]
  const size = model.member('pageSize')
  if (textOf(size) === '-1' || (model.isBlank && end.isBlank)) {
    grid.allRows = size.param
  } else if (!end.isBlank) {
    grid.addRange(sent.member('start'), end, true)
  } else {
    const page = model.member('page')
    grid.addPaging('size', size)
    grid.paging.page = { value: (page.read(PAGE) ?? 0) + 1, param: page.param }
  }
}
