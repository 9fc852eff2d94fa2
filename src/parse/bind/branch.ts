import { isPlainObject } from '../../model/plain-object.js'
import { toChildKey } from '../../model/url-key.js'

/** What was sent under one key, and under the longer keys that start with it. */
export interface Branch {
  readonly param: string
  /** Text or JSON values. There are several when the key was repeated. */
  readonly values: readonly unknown[]
  readonly members: Members
}

export type Members = readonly (readonly [name: string, branch: Branch])[]

export function leaf(param: string, value: unknown): Branch {
  return { param, values: [value], members: [] }
}

export function membersOf(param: string, object: object): Members {
  return Object.entries(object).map(([name, value]) => [name, leaf(toChildKey(param, name), value)])
}

/** Makes one branch of the members that `toName` gives the same name. */
export function groupMembers(members: Members, toName = (name: string) => name): Members {
  const twins = new Map<string, Branch[]>()
  for (const [sentName, branch] of members) {
    const name = toName(sentName)
    if (!twins.get(name)?.push(branch)) twins.set(name, [branch])
  }
  return Array.from(twins, ([name, branches]) => [name, merge(branches)])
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

/** An empty list or object was meant, and so was a null within one. */
function isBlankValue(value: unknown): boolean {
  if (value === '' || value === undefined) return true
  const inner = Array.isArray(value) ? value : isPlainObject(value) ? Object.values(value) : []
  return inner.length > 0 && inner.every(isBlankValue)
}
