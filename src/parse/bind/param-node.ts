import type { IssueCode } from '../../ast/filter-error.js'
import type { Value } from '../../ast/filter-node.js'
import { isPlainObject } from '../../model/plain-object.js'
import { isIndex, toChildKey } from '../../model/url-key.js'
import type { ValueType } from '../../scalars/value-type.js'
import { splitValues } from '../input/comma-list.js'
import type { ParseContext } from '../input/parse-context.js'
import { isBlank, readValue } from '../input/read-value.js'
import type { ParamEntry } from '../input/source.js'
import { type Branch, groupMembers, isBlankBranch, type Members, membersOf } from './branch.js'
import { decode } from './decode.js'
import { listItems, type Split } from './list-items.js'
import { nest } from './nest.js'

/** A quoted `""` in a comma list. It is not blank, and writes itself as the empty text, as a Date writes itself. */
const EMPTY_TEXT = new (class {
  toJSON = () => ''
})()

/**
 * One place in a request. The caller says what it expects there (an object, a list or a value), and
 * gets the same answer whether brackets, JSON or JSV carried it. What does not fit is reported.
 */
export class ParamNode {
  readonly #branch: Branch
  readonly #context: ParseContext
  #byName: Map<string, ParamNode> | undefined
  #read: { readonly type: ValueType; readonly value: Value | undefined } | undefined

  static of(entries: readonly ParamEntry[], context: ParseContext): ParamNode {
    return new ParamNode(nest(entries, context), context)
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

  /** Whether nothing was entered here, or anywhere below. */
  get isBlank(): boolean {
    return isBlankBranch(this.#branch)
  }

  /** Whether this is nothing but spaces, which only text can mean. */
  get isSpaces(): boolean {
    const { values, members } = this.#branch
    return members.length === 0 && values.every((value) => typeof value === 'string' && value.trim() === '')
  }

  /** Whether this is a list, going by its indexes or its being an array. Text is not looked into. */
  get isList(): boolean {
    const { values, members } = this.#branch
    return values.some(Array.isArray) || members.some(([name]) => isIndex(name))
  }

  /** Whether this is an object or a list. Text is not looked into. */
  get isNested(): boolean {
    const { values, members } = this.#branch
    return members.length > 0 || values.some((value) => Array.isArray(value) || isPlainObject(value))
  }

  /** Whether this is text that starts as JSON or JSV does. */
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
    this.#byName ??= this.#toMap(groupMembers(this.#allMembers(mayBeList), (name) => name.toLowerCase()))
    return this.#byName
  }

  /** The members of an object, by their names as sent. */
  entries(): ReadonlyMap<string, ParamNode> {
    return this.#toMap(groupMembers(this.#allMembers(false)))
  }

  /** The items of a list of objects or lists. */
  items(): ParamNode[] {
    return this.#items((text) => [decode(text, this.param, this.#context, true)].flat())
  }

  /** The items of a list of values, where text is a comma list, JSON or JSV. */
  commaItems(type: ValueType): ParamNode[] {
    return this.#items((text) =>
      text.trimStart()[0] === '['
        ? [this.#decode(text)].flat()
        : splitValues(text, type, this.param, this.#context).map((item) => (item === '' ? EMPTY_TEXT : item)),
    )
  }

  /** The items of a list of values, where text is one item unless `split` says otherwise. */
  wholeItems(split: Split = (text) => [text]): ParamNode[] {
    return this.#items(split)
  }

  /** The one value that was sent, or `undefined` when it is blank or wrong. Asking again reports nothing new. */
  read<T extends Value>(type: ValueType<T>): T | undefined {
    if (this.#read?.type !== type) this.#read = { type, value: this.#readAs(type) }
    return this.#read.value as T | undefined
  }

  #readAs(type: ValueType): Value | undefined {
    if (this.isBlank) return undefined
    const branches = this.isList ? this.wholeItems().map((item) => item.#branch) : [this.#branch]
    const nested = branches.find(({ members }) => members.length > 0)
    if (nested)
      return this.#context.report(
        'invalid_value',
        firstKeyIn(nested),
        'Expected a single value, with no brackets.',
      )
    const sent = branches
      .flatMap(({ values }) => values)
      .filter((value) => value !== null && !isBlank(value, type))
    if (sent.length === 0) return undefined
    if (sent.some((other) => other !== sent[0]))
      return this.report('invalid_value', `Expected one value, but got ${sent.length}.`)
    return readValue(type, sent[0], this.param, this.#context)
  }

  #items(split: Split): ParamNode[] {
    if (this.isMissing) return []
    return listItems(this.#branch, split, this.#context).map((item) => new ParamNode(item, this.#context))
  }

  #allMembers(mayBeList: boolean): Members {
    const { param, values, members } = this.#branch
    if (values.length === 0) return members
    const decoded = values.flatMap((sent) => {
      const value = typeof sent === 'string' ? this.#decode(sent) : sent
      if (isPlainObject(value) || (mayBeList && Array.isArray(value))) return membersOf(param, value)
      if (value !== undefined && value !== null) this.report('invalid_value', 'Expected an object.')
      return []
    })
    return [...members, ...decoded]
  }

  #toMap(members: Members): Map<string, ParamNode> {
    const map = new Map<string, ParamNode>()
    for (const [name, branch] of members) map.set(name, new ParamNode(branch, this.#context))
    return map
  }

  #decode(text: string): unknown {
    return decode(text, this.param, this.#context)
  }
}

function firstKeyIn({ param, members: [first] }: Branch): string {
  return first ? firstKeyIn(first[1]) : param
}
