import type { ReadyModel } from '../../ast/model-type.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import { createGrid, type Grid } from '../shared/create-grid.js'
import type { GridReader } from '../shared/grid-reader.js'
import type { GridProtocol } from '../shared/protocol.js'
import { toExtDateFormat } from './dates.js'
import { readFilter } from './filters.js'

export interface ExtJsOptions {
  /** The response property that holds the rows: the reader's `root` or `rootProperty`. Defaults to `data`. */
  readonly root?: string
  /** The `dateFormat` of the date filters, as an Ext JS format or a date-fns pattern. Defaults to `m/d/Y`. */
  readonly dateFormat?: string
  /**
   * Set it if the list filters use `phpMode`, which sends their choices comma-separated. Defaults to
   * false.
   */
  readonly phpMode?: boolean
}

/**
 * Creates a request handler for an Ext JS store with remote filtering, sorting and paging.
 *
 * @example
 * const grid = extJs(books, { root: 'books', dateFormat: 'd.m.Y' })
 * const { status, body } = await grid.handle(request, (req) => paginate(rows, req))
 */
export function extJs<Model extends ReadyModel>(model: Model, options: ExtJsOptions = {}): Grid<Model> {
  return createGrid(model, () => createExtJsProtocol(options))
}

function createExtJsProtocol({
  root = 'data',
  dateFormat = 'm/d/Y',
  phpMode = false,
}: ExtJsOptions): GridProtocol {
  const format = { dateFormat: toExtDateFormat(dateFormat), phpMode }
  return {
    keys: /^(?:filter|sort|dir|group|groupDir|page|start|limit)(?:\[|$)/i,

    read(input, reader) {
      for (const item of input.member('filter').items()) reader.nodes.push(readFilter(item, reader, format))
      // Since Ext JS 5, `sort` omits the grouping field, which must be the first sort term.
      readSorters(input.member('group'), input.member('groupDir'), reader)
      readSorters(input.member('sort'), input.member('dir'), reader)

      const [page, start, limit] = [input.member('page'), input.member('start'), input.member('limit')]
      reader.addPaging('page', page)
      // Ext JS sends both `page` and `start`. `start` takes precedence.
      if (reader.addPaging('offset', start)) reader.paging.page = undefined
      reader.addPageSize(limit, '0')
      if (page.isBlank && start.isBlank && limit.isBlank) reader.allRowsParam = limit.param
      return ({ data, total }) => ({ success: true, total, [root]: data })
    },

    reject: ({ message }) => ({ status: 200, body: { success: false, message, total: 0, [root]: [] } }),
  }
}

/** Reads a list of `{ property, direction }`, or one field name whose direction is a separate parameter. */
function readSorters(input: ParamNode, direction: ParamNode, reader: GridReader): void {
  if (input.isNested || input.isEncoded) {
    for (const sorter of input.items()) {
      reader.addSort(sorter.member('property'), sorter.member('direction'))
    }
  } else if (!input.isBlank) {
    reader.addSort(input, direction)
  }
}
