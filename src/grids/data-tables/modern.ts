import { isIndex } from '../../model/url-key.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import type { GridReader } from '../shared/grid-reader.js'
import { readFlag, readText } from '../shared/read-params.js'
import { addColumnControl } from './column-control.js'
import { type ColumnFieldNames, DataTablesColumns } from './columns.js'
import { addSearch, createFieldsTarget, createTableTarget, type SearchTarget } from './search.js'
import { readCriteria } from './search-builder.js'

/** Reads the parameters of DataTables 1.10 and later. */
export function readModern(
  input: ParamNode,
  reader: GridReader,
  fieldNames: ColumnFieldNames,
): DataTablesColumns {
  const columnInputs = input
    .member('columns')
    .items()
    .map((column, index) => [getPosition(column, index), column] as const)
  const clientColumns = columnInputs.map(([position, column]) => {
    const [data, searchable] = [column.member('data'), column.member('searchable')]
    return [position, { data, searchable, name: readText(column.member('name')) }] as const
  })
  const columns = new DataTablesColumns(reader, new Map(clientColumns), fieldNames)

  const search = input.member('search')
  addSearches(reader, search, (param) => createTableTarget(reader, columns, param))
  // A group search looks in a subset of the columns.
  for (const groupSearch of [...search.member('groups').items(), ...search.member('groupsFixed').items()]) {
    addFixedSearch(reader, groupSearch, (param) =>
      createFieldsTarget(
        groupSearch
          .member('columns')
          .scalarItems()
          .map((position) => columns.readField(position, param)),
      ),
    )
  }

  for (const [position, column] of columnInputs) {
    addSearches(reader, column.member('search'), (param) =>
      createFieldsTarget([columns.resolveField(position, param)]),
    )
    const control = column.member('columnControl')
    if (!control.isMissing)
      addColumnControl(control, reader, (param) => columns.resolveField(position, param))
  }
  reader.nodes.push(...readCriteria(input.member('searchBuilder'), reader, columns))

  for (const order of input.member('order').items())
    columns.addSort(order.member('column'), order.member('dir'))
  reader.addPaging('offset', input.member('start'))
  reader.addPageSize(input.member('length'), '-1')
  return columns
}

type SearchTargetFactory = (param: string) => SearchTarget | undefined

/** Adds the text in a search box, and the fixed searches that the page's script has set. */
function addSearches(reader: GridReader, search: ParamNode, createTarget: SearchTargetFactory): void {
  const term = search.member('value')
  if (!term.isBlank) addSearch(reader, term, readFlag(search.member('regex')), () => createTarget(term.param))
  for (const fixed of search.member('fixed').items()) addFixedSearch(reader, fixed, createTarget)
}

function addFixedSearch(reader: GridReader, fixed: ParamNode, createTarget: SearchTargetFactory): void {
  const term = fixed.member('term')
  if (readText(term) === 'function')
    term.report('invalid_value', 'Expected text, since a function runs only in the browser.')
  else addSearch(reader, term, false, () => createTarget(term.param))
}

/** Takes the position from a name such as `columns[3]`, because a client may omit some columns. */
function getPosition({ param }: ParamNode, index: number): number {
  const lastSegment = param.slice(param.lastIndexOf('[') + 1, -1)
  return isIndex(lastSegment) ? Number(lastSegment) : index
}
