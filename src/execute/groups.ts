import type { FacetValue } from '../ast/facets.js'
import type { ColumnFieldNode } from '../ast/field-node.js'
import { type GroupOrdering, type GroupQuery, listGroupFields } from '../lower/groups.js'
import { type Steps, wait } from './steps.js'
import type { GroupStore } from './store.js'
import { createComparator } from './values/compare.js'
import { createValueEncoder } from './values/encode.js'

/** The JSON forms of a group's keys, followed by those of its measures. */
export type Group = FacetValue[]

/** Reads the first groups of a query, in its order. `truncated` says whether there are more. */
export function* readGroups(
  store: GroupStore,
  query: GroupQuery,
): Steps<{ groups: Group[]; truncated: boolean }> {
  const { keys, order, limit } = query
  const fields = listGroupFields(query)
  const encoders = fields.map(createValueEncoder)
  const byKeys = new Map<string, { stored: unknown[]; group: Group }>()
  for (const stored of yield* wait(store.group({ ...query, limit: Math.floor(limit) + 1 }))) {
    const encoded = encoders.map((encode, column) => encode(stored[column]))
    const keyValues = encoded.slice(0, keys.length)
    // No filter can select a value that has no JSON form, such as one that is not in its enum.
    if (keyValues.includes(undefined)) continue
    const id = JSON.stringify(keyValues)
    const same = byKeys.get(id)
    // A store can tell values apart that have one JSON form, such as two times in one millisecond.
    if (same)
      same.stored[keys.length] = same.group[keys.length] =
        Number(same.group[keys.length]) + Number(stored[keys.length])
    else byKeys.set(id, { stored: [...stored], group: encoded.map((value) => value ?? null) })
  }

  const comparators = order.map((ordering) => createColumnComparator(fields, ordering))
  const sorted = [...byKeys.values()].sort((a, b) =>
    comparators.reduce((result, compare) => result || compare(a.stored, b.stored), 0),
  )
  return { groups: sorted.slice(0, limit).map(({ group }) => group), truncated: sorted.length > limit }
}

function createColumnComparator(
  fields: readonly ColumnFieldNode[],
  { column, direction, nulls }: GroupOrdering,
): (a: readonly unknown[], b: readonly unknown[]) => number {
  const compare = createComparator(fields[column] as ColumnFieldNode)
  return (a, b) => {
    const [left = null, right = null] = [a[column], b[column]]
    if (left !== null && right !== null)
      return direction === 'asc' ? compare(left, right) : compare(right, left)
    return (nulls === 'last' ? 1 : -1) * (Number(left === null) - Number(right === null))
  }
}
