import type { ReadyModel } from '../../ast/model-type.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import { type GridReader, textOf } from '../grid-reader.js'
import { createGrid, type Grid } from '../handle.js'
import type { Protocol } from '../protocol.js'
import { toExtDateFormat } from './dates.js'
import { readFilter } from './filters.js'

export interface ExtJsOptions {
  /** The reader's `root` or `rootProperty`. Defaults to `data`. */
  readonly root?: string
  /** The date filters' `dateFormat`, in Ext's own letters or as a date-fns pattern. Defaults to `m/d/Y`. */
  readonly dateFormat?: string
  /** Whether list filters have `phpMode`, which joins their choices with commas. */
  readonly phpMode?: boolean
}

/**
 * Serves an Ext JS store.
 *
 * @example
 * const grid = extJs(books, { root: 'books', dateFormat: 'd.m.Y' })
 * const { status, body } = await grid.handle(request, (req) => paginate(rows, req))
 */
export function extJs<Model extends ReadyModel>(model: Model, options: ExtJsOptions = {}): Grid<Model> {
  return createGrid(model, () => extJsProtocol(options))
}

function extJsProtocol({ root = 'data', dateFormat = 'm/d/Y', phpMode = false }: ExtJsOptions): Protocol {
  const settings = { dateFormat: toExtDateFormat(dateFormat), phpMode }
  return {
    keys: /^(?:filter|sort|dir|group|groupDir|page|start|limit)(?:\[|$)/i,

    read(sent, grid) {
      for (const item of sent.member('filter').items()) grid.nodes.push(readFilter(item, grid, settings))
      // From version 5 on, `sort` leaves out the grouping, which has to come first.
      readSorters(sent.member('group'), sent.member('groupDir'), grid)
      readSorters(sent.member('sort'), sent.member('dir'), grid)

      const [page, start, limit] = [sent.member('page'), sent.member('start'), sent.member('limit')]
      grid.addPaging('page', page)
      if (grid.addPaging('offset', start)) grid.paging.page = undefined
      grid.addSize(limit, '0')
      if (page.isBlank && start.isBlank && limit.isBlank) grid.allRows = limit.param
      return ({ data, total }) => ({ success: true, total, [root]: data })
    },

    refuse: ({ message }) => ({ status: 200, body: { success: false, message, total: 0, [root]: [] } }),
  }
}

function readSorters(sent: ParamNode, direction: ParamNode, grid: GridReader): void {
  if (sent.isNested || sent.isEncoded) {
    for (const sorter of sent.items()) {
      const property = sorter.member('property')
      grid.addSort(textOf(property), property.param, sorter.member('direction'))
    }
  } else if (!sent.isBlank) {
    grid.addSort(textOf(sent), sent.param, direction)
  }
}
