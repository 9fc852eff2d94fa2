import { quoteExcerpt } from '../../ast/filter-error.js'
import { isPlainObject } from '../../model/plain-object.js'
import { isIndex } from '../../model/url-key.js'
import type { ParseContext } from '../input/parse-context.js'
import { type Branch, type BranchMembers, createLeaf, groupMembers, toMembers } from './branch.js'

/** Splits one string into the list items that it contains. */
export type SplitItems = (text: string) => unknown[]

/** Returns the items of a list, whether it was written as `a=1&a=2`, as an array, or as `a[0]=1&a[1]=2`. */
export function listItems(
  { param, values, members }: Branch,
  split: SplitItems,
  context: ParseContext,
): Branch[] {
  const items: Branch[] = []
  const indexed = [...members]
  function add(item: Branch): void {
    if (items.push(item) > context.limits.listLength) context.throwLimitExceeded('listLength', param)
  }

  for (const value of values) {
    if (value === '' || value === null || value === undefined) continue
    if (isPlainObject(value) && Object.keys(value).every(isIndex)) {
      indexed.push(...toMembers(param, value))
      continue
    }
    for (const item of toItems(value, split)) {
      // An error in a JSON item names its index, while an error in a comma-separated item names the key.
      const showsIndex = Array.isArray(value) || Array.isArray(item) || isPlainObject(item)
      if (item !== undefined) add(createLeaf(showsIndex ? `${param}[${items.length}]` : param, item))
    }
  }

  for (const [, item] of sortByIndex(indexed, context)) {
    // Every `a[]` has the same index, so one member may contain several items.
    if (item.members.length > 0) add(item)
    else for (const value of item.values) add(createLeaf(item.param, value))
  }
  return items
}

function toItems(value: unknown, split: SplitItems): unknown[] {
  if (Array.isArray(value)) return value
  return typeof value === 'string' ? split(value) : [value]
}

function sortByIndex(indexed: BranchMembers, context: ParseContext): BranchMembers {
  const notIndexed = indexed.find(([name]) => !isIndex(name))
  if (!notIndexed) return groupMembers(indexed.toSorted(([a], [b]) => Number(a) - Number(b)))
  context.report(
    'malformed',
    notIndexed[1].param,
    `Expected a list index, but got ${quoteExcerpt(notIndexed[0])}.`,
  )
  return []
}
