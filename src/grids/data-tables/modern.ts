import { isIndex } from '../../model/url-key.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import { booleanType } from '../../scalars/boolean.js'
import { type GridReader, textOf } from '../grid-reader.js'
import { addColumnControl } from './column-control.js'
import { Columns, type FieldNames } from './columns.js'
import { addSearch, inFields, inTable, type Target } from './search.js'
import { readCriteria } from './search-builder.js'

/** The parameters of DataTables 1.10 and later. */
export function readModern(sent: ParamNode, grid: GridReader, fieldNames: FieldNames): Columns {
  const listed = sent
    .member('columns')
    .items()
    .map((column, index) => [positionOf(column, index), column] as const)
  const described = listed.map(([position, column]) => {
    const [data, searchable] = [column.member('data'), column.member('searchable')]
    return [position, { data, searchable, name: textOf(column.member('name')) }] as const
  })
  const columns = new Columns(grid, new Map(described), fieldNames)

  const search = sent.member('search')
  addSearches(grid, search, (param) => inTable(grid, columns, param))
  for (const subset of [...search.member('groups').items(), ...search.member('groupsFixed').items()]) {
    addFixed(grid, subset, (param) =>
      inFields(
        subset
          .member('columns')
          .wholeItems()
          .map((position) => columns.fieldAt(position, param)),
      ),
    )
  }

  for (const [position, column] of listed) {
    addSearches(grid, column.member('search'), (param) => inFields([columns.field(position, param)]))
    const control = column.member('columnControl')
    if (!control.isMissing) addColumnControl(control, grid, (param) => columns.field(position, param))
  }
  grid.nodes.push(...readCriteria(sent.member('searchBuilder'), grid, columns))

  for (const order of sent.member('order').items())
    columns.addSort(order.member('column'), order.member('dir'))
  grid.addPaging('offset', sent.member('start'))
  grid.addSize(sent.member('length'), '-1')
  return columns
}

type ToTarget = (param: string) => Target | undefined

function addSearches(grid: GridReader, search: ParamNode, toTarget: ToTarget): void {
  const term = search.member('value')
  if (!term.isBlank)
    addSearch(grid, term, search.member('regex').read(booleanType) === true, () => toTarget(term.param))
  for (const fixed of search.member('fixed').items()) addFixed(grid, fixed, toTarget)
}

function addFixed(grid: GridReader, fixed: ParamNode, toTarget: ToTarget): void {
  const term = fixed.member('term')
  if (textOf(term) === 'function')
    term.report('invalid_value', 'Expected text, since a function runs only in the browser.')
  else addSearch(grid, term, false, () => toTarget(term.param))
}

/** A client may leave out the columns that it has nothing to say of. */
function positionOf({ param }: ParamNode, index: number): number {
  const sent = param.slice(param.lastIndexOf('[') + 1, -1)
  return isIndex(sent) ? Number(sent) : index
}
