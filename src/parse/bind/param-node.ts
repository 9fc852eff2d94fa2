import type { IssueCode } from '../../ast/filter-error.js'
import type { Value } from '../../ast/filter-node.js'
import { isPlainObject } from '../../model/plain-object.js'
import { isIndex, toChildKey } from '../../model/url-key.js'
import type { ValueType } from '../../scalars/value-type.js'
import { splitValues } from '../input/comma-list.js'
import type { ParseContext } from '../input/parse-context.js'
import { isBlank, readValue } from '../input/read-value.js'
import type { ParamEntry } from '../input/source.js'
import { type Branch, type BranchMembers, groupMembers, isBlankBranch, toMembers } from './branch.js'
import { decodeNested } from './decode.js'
import { listItems, type SplitItems } from './list-items.js'
import { buildParamTree } from './param-tree.js'

/**
 * Represents a quoted `""` in a comma-separated list. A plain empty string would be dropped as blank.
 * `readValue` calls `toJSON`, as it does for a Date, and gets the empty string.
 */
const EMPTY_STRING = new (class {
  toJSON = () => ''
})()

/**
 * A node in a request's tree of parameters. Code reads it as an object, a list or a single value, and
 * gets the same result whether the client used brackets, JSON or JSV (JSON without quotes, as in `{a:1}`).
 * Input of the wrong shape is reported as an issue.
 */
export class ParamNode {
  readonly #branch: Branch
  readonly #context: ParseContext
  #byName: Map<string, ParamNode> | undefined
  #lastRead: { readonly type: ValueType; readonly value: Value | undefined } | undefined

  static fromEntries(entries: readonly ParamEntry[], context: ParseContext): ParamNode {
    return new ParamNode(buildParamTree(entries, context), context)
  }

  private constructor(branch: Branch, context: ParseContext) {
    this.#branch = branch
    this.#context = context
  }

  get param(): string {
    return this.#branch.param
  }

  /** Whether the key was not sent at all. */
  get isMissing(): boolean {
    return this.#branch.values.length === 0 && this.#branch.members.length === 0
  }

  get isNull(): boolean {
    return this.#branch.values[0] === null
  }

  /** Whether this node and all of its descendants are empty. */
  get isBlank(): boolean {
    return isBlankBranch(this.#branch)
  }

  /** Whether this is only whitespace, which counts as blank for every type except a string. */
  get isWhitespace(): boolean {
    const { values, members } = this.#branch
    return members.length === 0 && values.every((value) => typeof value === 'string' && value.trim() === '')
  }

  /** Whether this is an array or has indexed members. JSON inside a string is not considered. */
  get isList(): boolean {
    const { values, members } = this.#branch
    return values.some(Array.isArray) || members.some(([name]) => isIndex(name))
  }

  /** Whether this is an object or a list. JSON inside a string is not considered. */
  get isNested(): boolean {
    const { values, members } = this.#branch
    return members.length > 0 || values.some((value) => Array.isArray(value) || isPlainObject(value))
  }

  /** Whether this is a string that starts with `[` or `{`, as JSON and JSV do. */
  get isEncoded(): boolean {
    return this.#branch.values.some((value) => typeof value === 'string' && /^\s*[[{]/.test(value))
  }

  report(code: IssueCode, message: string): undefined {
    return this.#context.report(code, this.param, message)
  }

  /** The member of an object with this name in any letter case, or the item of a list with this index. */
  member(name: string): ParamNode {
    const found = (this.#byName ?? this.members(isIndex(name))).get(name.toLowerCase())
    return (
      found ?? new ParamNode({ param: toChildKey(this.param, name), values: [], members: [] }, this.#context)
    )
  }

  /** The members of an object, by lower-case name. */
  members(mayBeList = false): ReadonlyMap<string, ParamNode> {
    this.#byName ??= this.#toMap(groupMembers(this.#getAllMembers(mayBeList), (name) => name.toLowerCase()))
    return this.#byName
  }

  /** The members of an object, by case-sensitive name. */
  entries(): ReadonlyMap<string, ParamNode> {
    return this.#toMap(groupMembers(this.#getAllMembers(false)))
  }

  /** The items of a list of objects or lists. */
  items(): ParamNode[] {
    return this.#listItems((text) => [decodeNested(text, this.param, this.#context, true)].flat())
  }

  /** The items of a list of scalars. A string is parsed as a comma-separated list, JSON or JSV. */
  commaSeparatedItems(type: ValueType): ParamNode[] {
    return this.#listItems((text) =>
      text.trimStart()[0] === '['
        ? [this.#decode(text)].flat()
        : splitValues(text, type, this.param, this.#context).map((item) =>
            item === '' ? EMPTY_STRING : item,
          ),
    )
  }

  /** The items of a list of scalars. A string is one item, unless `split` divides it. */
  scalarItems(split: SplitItems = (text) => [text]): ParamNode[] {
    return this.#listItems(split)
  }

  /**
   * Reads a single value, or returns `undefined` if it is blank or invalid. The result is cached, so
   * reading it twice does not report an issue twice.
   */
  read<T extends Value>(type: ValueType<T>): T | undefined {
    if (this.#lastRead?.type !== type) this.#lastRead = { type, value: this.#readAs(type) }
    return this.#lastRead.value as T | undefined
  }

  #readAs(type: ValueType): Value | undefined {
    if (this.isBlank) return undefined
    const branches = this.isList ? this.scalarItems().map((item) => item.#branch) : [this.#branch]
    const nested = branches.find(({ members }) => members.length > 0)
    if (nested)
      return this.#context.report(
        'invalid_value',
        getFirstLeafKey(nested),
        'Expected a single value, with no brackets.',
      )
    const rawValues = branches
      .flatMap(({ values }) => values)
      .filter((value) => value !== null && !isBlank(value, type))
    if (rawValues.length === 0) return undefined
    if (rawValues.some((other) => other !== rawValues[0]))
      return this.report('invalid_value', `Expected one value, but got ${rawValues.length}.`)
    return readValue(type, rawValues[0], this.param, this.#context)
  }

  #listItems(split: SplitItems): ParamNode[] {
    if (this.isMissing) return []
    return listItems(this.#branch, split, this.#context).map((item) => new ParamNode(item, this.#context))
  }

  #getAllMembers(mayBeList: boolean): BranchMembers {
    const { param, values, members } = this.#branch
    if (values.length === 0) return members
    const decoded = values.flatMap((raw) => {
      const value = typeof raw === 'string' ? this.#decode(raw) : raw
      if (isPlainObject(value) || (mayBeList && Array.isArray(value))) return toMembers(param, value)
      if (value !== undefined && value !== null) this.report('invalid_value', 'Expected an object.')
      return []
    })
    return [...members, ...decoded]
  }

  #toMap(members: BranchMembers): Map<string, ParamNode> {
    const map = new Map<string, ParamNode>()
    for (const [name, branch] of members) map.set(name, new ParamNode(branch, this.#context))
    return map
  }

  #decode(text: string): unknown {
    return decodeNested(text, this.param, this.#context)
  }
}

function getFirstLeafKey({ param, members: [first] }: Branch): string {
  return first ? getFirstLeafKey(first[1]) : param
}
