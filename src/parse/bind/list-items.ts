import { quoteExcerpt } from '../../ast/filter-error.js'
import { isPlainObject } from '../../model/plain-object.js'
import { isIndex } from '../../model/url-key.js'
import type { ParseContext } from '../input/parse-context.js'
import { type Branch, groupMembers, leaf, type Members, membersOf } from './branch.js'

/** Turns a text into the items that it holds. */
export type Split = (text: string) => unknown[]

/** The items of a list, whether they came as repeats, as arrays or under indexes. */
export function listItems({ param, values, members }: Branch, split: Split, context: ParseContext): Branch[] {
  const items: Branch[] = []
  const indexed = [...members]
  function add(item: Branch): void {
    if (items.push(item) > context.limits.listLength) context.throwLimitExceeded('listLength', param)
  }

  for (const value of values) {
    if (value === '' || value === null || value === undefined) continue
    if (isPlainObject(value) && Object.keys(value).every(isIndex)) {
      indexed.push(...membersOf(param, value))
      continue
    }
    for (const item of Array.isArray(value) ? value : typeof value === 'string' ? split(value) : [value]) {
      const hasPlace = Array.isArray(value) || Array.isArray(item) || isPlainObject(item)
      if (item !== undefined) add(leaf(hasPlace ? `${param}[${items.length}]` : param, item))
    }
  }

  for (const [, item] of inOrder(indexed, context)) {
    // Every `a[]` arrives under one index.
    if (item.members.length > 0) add(item)
    else for (const value of item.values) add(leaf(item.param, value))
  }
  return items
}

function inOrder(indexed: Members, context: ParseContext): Members {
  const stray = indexed.find(([name]) => !isIndex(name))
  if (!stray) return groupMembers(indexed.toSorted(([a], [b]) => Number(a) - Number(b)))
  context.report('malformed', stray[1].param, `Expected a list index, but got ${quoteExcerpt(stray[0])}.`)
  return []
}
