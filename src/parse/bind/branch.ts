import { isPlainObject } from '../../model/plain-object.js'
import { toChildKey } from '../../model/url-key.js'

/**
 * A node in the tree of raw parameters. In `a=1&a[b]=2`, the branch `a` has the value `1` and the member
 * `b`.
 */
export interface Branch {
  /** The full key, for error messages. */
  readonly param: string
  /** Text or JSON values. There are several when the key was repeated. */
  readonly values: readonly unknown[]
  readonly members: BranchMembers
}

export type BranchMembers = readonly (readonly [name: string, branch: Branch])[]

export function createLeaf(param: string, value: unknown): Branch {
  return { param, values: [value], members: [] }
}

export function toMembers(param: string, object: object): BranchMembers {
  return Object.entries(object).map(([name, value]) => [name, createLeaf(toChildKey(param, name), value)])
}

/** Merges the members that have the same name after `toName` is applied. */
export function groupMembers(members: BranchMembers, toName = (name: string) => name): BranchMembers {
  const byName = new Map<string, Branch[]>()
  for (const [rawName, branch] of members) {
    const name = toName(rawName)
    const branches = byName.get(name)
    if (branches) branches.push(branch)
    else byName.set(name, [branch])
  }
  return Array.from(byName, ([name, branches]) => [name, merge(branches)])
}

function merge(branches: readonly Branch[]): Branch {
  const [first] = branches
  if (first && branches.length === 1) return first
  const values = branches.flatMap((branch) => branch.values)
  return { param: first?.param ?? '', values, members: branches.flatMap((branch) => branch.members) }
}

export function isBlankBranch({ values, members }: Branch): boolean {
  return (
    values.every((value) => value === null || isBlankValue(value)) &&
    members.every(([, branch]) => isBlankBranch(branch))
  )
}

/**
 * A list or an object is blank only if it has items and all are blank. `[]`, `{}` and `[null]` are
 * deliberate.
 */
function isBlankValue(value: unknown): boolean {
  if (value === '' || value === undefined) return true
  if (!Array.isArray(value) && !isPlainObject(value)) return false
  const inner: unknown[] = Array.isArray(value) ? value : Object.values(value)
  return inner.length > 0 && inner.every(isBlankValue)
}
