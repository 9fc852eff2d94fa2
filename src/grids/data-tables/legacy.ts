import type { ParamNode } from '../../parse/bind/param-node.js'
import type { GridReader } from '../shared/grid-reader.js'
import { readFlag, readText } from '../shared/read-params.js'
import { type ColumnFieldNames, DataTablesColumns } from './columns.js'
import { addSearch, createFieldsTarget, createTableTarget } from './search.js'

/** Reads the parameters of DataTables 1.9. Later versions also send them when `sAjaxSource` is set. */
export function readLegacy(
  input: ParamNode,
  reader: GridReader,
  fieldNames: ColumnFieldNames,
): DataTablesColumns {
  const names = readText(input.member('sColumns'))?.split(',') ?? []
  const positions = listIndexes(input, /^(?:mdataprop|ssearch|bsearchable)_(\d{1,9})$/)
  const clientColumns = positions.map((position) => {
    const [data, searchable] = [
      input.member(`mDataProp_${position}`),
      input.member(`bSearchable_${position}`),
    ]
    return [position, { data, searchable, name: names[position] || undefined }] as const
  })
  const columns = new DataTablesColumns(reader, new Map(clientColumns), fieldNames)

  const isRegex = (name: string) => readFlag(input.member(name))
  const search = input.member('sSearch')
  addSearch(reader, search, isRegex('bRegex'), () => createTableTarget(reader, columns, search.param))
  for (const position of positions) {
    const term = input.member(`sSearch_${position}`)
    addSearch(reader, term, isRegex(`bRegex_${position}`), () =>
      createFieldsTarget([columns.resolveField(position, term.param)]),
    )
  }

  for (const rank of listIndexes(input, /^isortcol_(\d{1,9})$/)) {
    columns.addSort(input.member(`iSortCol_${rank}`), input.member(`sSortDir_${rank}`))
  }
  reader.addPaging('offset', input.member('iDisplayStart'))
  reader.addPageSize(input.member('iDisplayLength'), '-1')
  return columns
}

/** Lists the numbers in names such as `sSearch_2`, in order. Counts such as `iColumns` are not trusted. */
function listIndexes(input: ParamNode, key: RegExp): number[] {
  const numbers = [...input.members().keys()].flatMap((name) => key.exec(name)?.[1] ?? []).map(Number)
  return [...new Set(numbers)].sort((a, b) => a - b)
}
