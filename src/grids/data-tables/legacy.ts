import type { ParamNode } from '../../parse/bind/param-node.js'
import { booleanType } from '../../scalars/boolean.js'
import { type GridReader, textOf } from '../grid-reader.js'
import { Columns, type FieldNames } from './columns.js'
import { addSearch, inFields, inTable } from './search.js'

/** The parameters of DataTables 1.9, which later versions send for `sAjaxSource`. */
export function readLegacy(sent: ParamNode, grid: GridReader, fieldNames: FieldNames): Columns {
  const names = textOf(sent.member('sColumns'))?.split(',') ?? []
  const positions = numbersOf(sent, /^(?:mdataprop|ssearch|bsearchable)_(\d{1,9})$/)
  const described = positions.map((position) => {
    const [data, searchable] = [sent.member(`mDataProp_${position}`), sent.member(`bSearchable_${position}`)]
    return [position, { data, searchable, name: names[position] || undefined }] as const
  })
  const columns = new Columns(grid, new Map(described), fieldNames)

  const isRegex = (name: string) => sent.member(name).read(booleanType) === true
  const search = sent.member('sSearch')
  addSearch(grid, search, isRegex('bRegex'), () => inTable(grid, columns, search.param))
  for (const position of positions) {
    const term = sent.member(`sSearch_${position}`)
    addSearch(grid, term, isRegex(`bRegex_${position}`), () =>
      inFields([columns.field(position, term.param)]),
    )
  }

  for (const rank of numbersOf(sent, /^isortcol_(\d{1,9})$/)) {
    columns.addSort(sent.member(`iSortCol_${rank}`), sent.member(`sSortDir_${rank}`))
  }
  grid.addPaging('offset', sent.member('iDisplayStart'))
  grid.addSize(sent.member('iDisplayLength'), '-1')
  return columns
}

/** Goes by the keys that were sent, and not by the counts that the client claims. */
function numbersOf(sent: ParamNode, key: RegExp): number[] {
  const numbers = [...sent.members().keys()].flatMap((name) => key.exec(name)?.[1] ?? []).map(Number)
  return [...new Set(numbers)].sort((a, b) => a - b)
}
