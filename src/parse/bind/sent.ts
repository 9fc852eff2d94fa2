import { excerpt, type IssueCode } from '../../ast/filter-error.js'
import type { Value } from '../../ast/filter-node.js'
import { childKey, isIndex } from '../input/key.js'
import { Measure } from '../input/measure.js'
import { type Entry, isPlain } from '../input/source.js'
import type { Reading } from '../reading.js'
import { splitList } from '../values/comma-list.js'
import { isBlank, readValue } from '../values/read-value.js'
import type { ValueType } from '../values/value-type.js'
import { parseJson } from './json.js'
import { parseJsv } from './jsv.js'
import { type Branch, nest } from './nest.js'

/**
 * One place in a request. The caller says what it expects there (an object, a list or a value), and
 * gets the same answer whether brackets, JSON or JSV carried it. What does not fit is reported.
 */
export class Sent {
  readonly #branch: Branch
  readonly #reading: Reading
  #members: Branch['members'] | undefined
  #byName: Map<string, Sent> | undefined
  #read: { readonly type: ValueType; readonly value: Value | undefined } | undefined

  static of(entries: readonly Entry[], reading: Reading): Sent {
    return new Sent(nest(entries, reading), reading)
  }

  private constructor(branch: Branch, reading: Reading) {
    this.#branch = branch
    this.#reading = reading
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

  /** Whether this is a list, going by its indexes or its being an array. Text is not looked into. */
  get isList(): boolean {
    const { values, members } = this.#branch
    return values.some(Array.isArray) || members.some(([name]) => isIndex(name))
  }

  /** Whether this is an object or a list. Text is not looked into. */
  get isNested(): boolean {
    const { values, members } = this.#branch
    return members.length > 0 || values.some((value) => Array.isArray(value) || isPlain(value))
  }

  /** Whether this is text that starts as JSON or JSV does. */
  get isEncoded(): boolean {
    return this.#branch.values.some((value) => typeof value === 'string' && /^\s*[[{]/.test(value))
  }

  report(code: IssueCode, message: string): undefined {
    return this.#reading.report(code, this.param, message)
  }

  /** The member of an object with this name in any letter case, or the item of a list with this index. */
  member(name: string): Sent {
    return (
      (this.#byName ?? this.members(isIndex(name))).get(name.toLowerCase()) ??
      this.#child(childKey(this.param, name), [])
    )
  }

  /** The members of an object, by lower-case name. */
  members(mayBeList = false): ReadonlyMap<string, Sent> {
    this.#byName ??= this.#group(this.#allMembers(mayBeList), (name) => name.toLowerCase())
    return this.#byName
  }

  /** The members of an object, by their names as sent. */
  entries(): ReadonlyMap<string, Sent> {
    return this.#group(this.#allMembers(), (name) => name)
  }

  /** The items of a list of objects or lists. */
  items(): Sent[] {
    // .NET leaves the brackets off the outermost list.
    return this.#items((text) => [this.#decode(text.trimStart()[0] === '{' ? `[${text}]` : text)].flat())
  }

  /** The items of a list of values, where text is a comma list. An item that is `""` stays, as `EMPTY_TEXT`. */
  commaItems(): Sent[] {
    return this.#items((text) =>
      text.trimStart()[0] === '['
        ? [this.#decode(text)].flat()
        : splitList(text, this.param, this.#reading).map((item) => (item === '' ? EMPTY_TEXT : item)),
    )
  }

  /** The items of a list of values, where text is one item. */
  wholeItems(): Sent[] {
    return this.#items((text) => [text])
  }

  /** The one value that was sent, or `undefined` when it is blank or wrong. Asking again reports nothing new. */
  read<T extends Value>(type: ValueType<T>): T | undefined {
    if (this.#read?.type !== type) this.#read = { type, value: this.#readAs(type) }
    return this.#read.value as T | undefined
  }

  #readAs(type: ValueType): Value | undefined {
    if (this.isBlank) return undefined
    const values = this.isList ? this.wholeItems().map((item) => item.#only()) : this.#own()
    const [first, ...others] = values.filter((value) => value !== null && !isBlank(value, type))
    if (first === undefined) return undefined
    if (others.some((other) => other !== first)) {
      return this.report('invalid_value', `Expected one value, but got ${others.length + 1}.`)
    }
    return readValue(type, first, this.param, this.#reading)
  }

  #own(): readonly unknown[] {
    const { values, members } = this.#branch
    return members.length > 0 ? [{}] : values
  }

  #only(): unknown {
    return this.#own()[0]
  }

  #items(split: (text: string) => unknown[]): Sent[] {
    if (this.isMissing) return []
    const items: Sent[] = []
    const indexed = [...this.#branch.members]
    const add = (item: Sent) => {
      if (items.push(item) > this.#reading.limits.listLength) this.#reading.exceed('listLength', this.param)
    }

    for (const value of this.#branch.values) {
      if (isPlain(value) && Object.keys(value).every(isIndex)) {
        indexed.push(...this.#membersOf(value))
      } else if (Array.isArray(value)) {
        for (const [index, item] of value.entries()) add(this.#child(`${this.param}[${index}]`, [item]))
      } else if (typeof value === 'string') {
        for (const item of value === '' ? [] : split(value)) {
          if (item === undefined) continue
          add(
            this.#child(
              typeof item === 'object' && item !== EMPTY_TEXT ? `${this.param}[${items.length}]` : this.param,
              [item],
            ),
          )
        }
      } else if (value !== null && value !== undefined) {
        add(this.#child(this.param, [value]))
      }
    }

    const stray = indexed.find(([name]) => !isIndex(name))
    if (stray) {
      this.#reading.report(
        'malformed',
        stray[1].param,
        `Expected a list index, but got ${excerpt(stray[0])}.`,
      )
      return items
    }
    indexed.sort(([a], [b]) => Number(a) - Number(b))
    for (const item of this.#group(indexed, (index) => index).values()) {
      const { param, values, members } = item.#branch
      // Every `a[]` arrives under one index.
      if (members.length > 0 || values.length === 1) add(item)
      else for (const value of values) add(this.#child(param, [value]))
    }
    return items
  }

  #allMembers(mayBeList = false): Branch['members'] {
    if (this.#branch.values.length === 0) return this.#branch.members
    this.#members ??= this.#branch.members.concat(
      this.#branch.values.flatMap((sent) => {
        const value = typeof sent === 'string' ? this.#decode(sent) : sent
        if (mayBeList && Array.isArray(value)) return this.#membersOf(Object.fromEntries(value.entries()))
        if (isPlain(value)) return this.#membersOf(value)
        if (value !== undefined && value !== null) this.report('invalid_value', 'Expected an object.')
        return []
      }),
    )
    return this.#members
  }

  #membersOf(object: Record<string, unknown>): Branch['members'] {
    return Object.keys(object).map((name) => [
      name,
      { param: childKey(this.param, name), values: [object[name]], members: [] },
    ])
  }

  #group(members: Branch['members'], toName: (name: string) => string): Map<string, Sent> {
    const twins = new Map<string, Branch[]>()
    for (const [sentName, branch] of members) {
      const name = toName(sentName)
      if (!twins.get(name)?.push(branch)) twins.set(name, [branch])
    }
    const groups = new Map<string, Sent>()
    for (const [name, branches] of twins) groups.set(name, new Sent(merge(branches), this.#reading))
    return groups
  }

  #decode(sent: string): unknown {
    const text = sent.trim()
    if (text === '') return undefined
    const reading = this.#reading
    const opens = text[0] === '[' || text[0] === '{'
    const value = opens
      ? (parseJson(text, this.param, reading) ?? parseJsv(text, this.param, reading))
      : undefined
    if (value === undefined) {
      return this.report('malformed', `Expected bracketed keys, JSON or JSV, but got ${excerpt(text)}.`)
    }
    const measure = measures.get(reading) ?? new Measure(reading)
    measures.set(reading, measure)
    measure.entry('', value, this.param)
    return value
  }

  #child(param: string, values: unknown[]): Sent {
    return new Sent({ param, values, members: [] }, this.#reading)
  }
}

/** All the JSON and JSV of one request is held to the limits together. */
const measures = new WeakMap<Reading, Measure>()

/** Reads as `''` without counting as blank. */
const EMPTY_TEXT = { toJSON: () => '' }

function merge(branches: readonly Branch[]): Branch {
  const [first] = branches
  if (first && branches.length === 1) return first
  const values = branches.flatMap((branch) => branch.values)
  return { param: first?.param ?? '', values, members: branches.flatMap((branch) => branch.members) }
}

function isBlankBranch({ values, members }: Branch): boolean {
  return values.every(isBlankValue) && members.every(([, branch]) => isBlankBranch(branch))
}

function isBlankValue(value: unknown): boolean {
  if (value === '' || value === null || value === undefined) return true
  const inner = Array.isArray(value) ? value : isPlain(value) ? Object.values(value) : []
  return inner.length > 0 && inner.every(isBlankValue)
}
