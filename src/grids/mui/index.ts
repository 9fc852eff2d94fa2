import { group } from '../../ast/filter-node.js'
import type { ReadyModel } from '../../ast/model-type.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import { buildWordSearch, NOT_SEARCHABLE, splitWords } from '../../parse/filter/search.js'
import { intType, MAX_INT32 } from '../../scalars/int.js'
import { createGrid, type Grid } from '../shared/create-grid.js'
import type { GridReader } from '../shared/grid-reader.js'
import { type GridProtocol, getOptionField, rejectWithProblem } from '../shared/protocol.js'
import { readLogic, readText, rejectGrouping } from '../shared/read-params.js'
import { readItem } from './items.js'

export interface MuiOptions {
  /**
   * The URL names of datetime fields that the grid shows as `date` columns. They are filtered by whole
   * days.
   */
  readonly dateColumns?: readonly string[]
}

/** MUI numbers its pages from 0. */
const PAGE_INDEX_TYPE = intType({ min: 0, max: MAX_INT32 - 1 })

/**
 * Creates a request handler for the data source of MUI X Data Grid.
 *
 * @example
 * const { status, body } = await muiDataGrid(books).handle(request, (req) => paginate(rows, req))
 */
export function muiDataGrid<Model extends ReadyModel>(model: Model, options: MuiOptions = {}): Grid<Model> {
  return createGrid(model, (plan) => createMuiProtocol(plan, options))
}

function createMuiProtocol(plan: FilterPlan, { dateColumns = [] }: MuiOptions): GridProtocol {
  const dayFields = dateColumns.map((name) => getOptionField(plan, name, 'dateColumns'))

  return {
    keys: /^(?:paginationModel|start|end|sortModel|filterModel|groupKeys|groupFields)(?:\[|$)/i,

    read(input, reader) {
      rejectGrouping(input.member('groupFields'), input.member('groupKeys'))

      const filters = input.member('filterModel')
      const legacy = filters.member('linkOperator')
      if (!legacy.isBlank) legacy.report('malformed', 'Expected the filter model of version 6 or later.')
      const nodes = filters
        .member('items')
        .items()
        .flatMap((item) => readItem(item, reader, dayFields) ?? [])
      if (nodes.length > 0)
        reader.nodes.push(group(readLogic(filters.member('logicOperator'), 'lower'), nodes))
      readQuickFilter(filters, reader)

      for (const item of input.member('sortModel').items()) {
        const [field, direction] = [item.member('field'), item.member('sort')]
        if (!direction.isBlank) reader.addSort(field, direction)
      }
      readPaging(input, reader)
      return ({ data, total }) => ({ rows: data, rowCount: total })
    },

    reject: rejectWithProblem,
  }
}

function readQuickFilter(filters: ParamNode, reader: GridReader): void {
  const { plan, context } = reader
  const values = filters.member('quickFilterValues')
  const words = values.scalarItems().flatMap((item) => readText(item) ?? [])
  if (words.length === 0) return
  if (plan.searchable.length === 0) values.report('unknown_field', NOT_SEARCHABLE)
  const logic = readLogic(filters.member('quickFilterLogicOperator'), 'lower')
  if (plan.model.fullText) {
    reader.addFullTextSearch(words.join(' '), plan.model.fullText, values.param, logic === 'or')
    return
  }
  // The grid has already split the text at its spaces.
  const terms = plan.search.mode === 'phrase' ? splitWords(words.join(' '), plan.search) : words
  if (terms.length === 0) return
  const node = group(
    logic,
    terms.map((word) => buildWordSearch([word], plan.searchable, plan.search, values.param, context)),
  )
  reader.addTableSearch(node)
}

/** `start` and `end` take precedence over the page number, which does not change as the grid scrolls. */
function readPaging(input: ParamNode, reader: GridReader): void {
  const [model, end] = [input.member('paginationModel'), input.member('end')]
  const size = model.member('pageSize')
  if (readText(size) === '-1' || (model.isBlank && end.isBlank)) {
    reader.allRowsParam = size.param
  } else if (!end.isBlank) {
    reader.addRange(input.member('start'), end, true)
  } else {
    const page = model.member('page')
    reader.addPaging('size', size)
    reader.paging.page = { value: (page.read(PAGE_INDEX_TYPE) ?? 0) + 1, param: page.param }
  }
}
