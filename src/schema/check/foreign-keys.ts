import type { JoinSpec } from '../../ast/field-node.js'
import { isKey, type Table } from './catalogue.js'

export type Pair = Pick<JoinSpec, 'from' | 'to'>

/** A side of the link refers to a third table, or both are keys, while a foreign key joins the two by other columns. */
export function contradictionOf(left: Table, right: Table, { from, to }: Pair): string | undefined {
  const sides = [
    [left, from, right],
    [right, to, left],
  ] as const
  const targets = sides.map(([table, names]) =>
    table.foreignKeys
      .filter(({ columns }) => columns.toSorted().join() === names.toSorted().join())
      .map((key) => key.table),
  )
  const [ofLeft = [], ofRight = []] = targets
  if (
    ofLeft.includes(right.name) ||
    ofRight.includes(left.name) ||
    ofLeft.some((name) => ofRight.includes(name))
  )
    return undefined

  const joinsKeys = sides.every(
    ([table, names]) => table.indexes.find(isKey)?.columns.join() === names.join(),
  )
  for (const [at, [table, names, other]] of sides.entries()) {
    const [third] = targets[at] ?? []
    const direct = table.foreignKeys.find((key) => key.table === other.name)
    if (!direct || !(third || joinsKeys)) continue
    const fault = third ? `refers to "${third}"` : 'is its own key'
    return `${table.name} (${names.join(', ')}) ${fault}. To reach "${other.name}", link by (${direct.columns.join(', ')}).`
  }
}
