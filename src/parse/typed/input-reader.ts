import {
  FilterError,
  type FilterIssue,
  type IssueCode,
  listNames,
  quoteExcerpt,
  truncate,
} from '../../ast/filter-error.js'
import { isPlainObject } from '../../model/plain-object.js'
import { suggest, toSuggestion } from '../../model/suggest.js'
import { toChildKey } from '../../model/url-key.js'
import { guessOperator } from '../filter/operator-names.js'
import type { ListShape, ObjectShape, Property, Shape, ValueShape } from './input-shape.js'
import { toUrlName } from './schema-names.js'

export type InputPath = NonNullable<FilterIssue['path']>

/** A parameter of the equivalent URL, and where in the input it came from. */
export interface InputParam {
  readonly key: string
  readonly text: string
  readonly path: InputPath
}

/** A place in the input: its key in a URL, and its path in the object. */
type Location = Omit<InputParam, 'text'>

const MAX_ISSUES = 100

/**
 * Checks the keys and containers of typed input, and lists the parameters of the URL that it stands for. The
 * parser then checks their values. The input must already be known to be within the limits.
 */
export class InputReader {
  readonly #params: InputParam[] = []
  readonly #issues: FilterIssue[] = []

  /** Throws a `FilterError` if the input does not fit the shape. */
  read(shape: ObjectShape, input: unknown): InputParam[] {
    this.#readObject(shape, input, { key: '', path: [] })
    if (this.#issues.length > 0) throw new FilterError(this.#issues)
    return this.#params
  }

  #read(shape: Shape, value: unknown, at: Location): void {
    if (shape.kind === 'object') this.#readObject(shape, value, at)
    else if (shape.kind === 'list') this.#readList(shape, value, at)
    else if (value === null && shape.takesNull) this.#add(at, 'true', `${at.key}[null]`)
    else this.#readValue(shape, value, at)
  }

  #readValue(shape: ValueShape, value: unknown, at: Location): void {
    const text = this.#toText(shape, value, at)
    if (text !== undefined) this.#add(at, text, text === '' ? at.key + (shape.emptySuffix ?? '') : at.key)
  }

  #readList({ item, isRange, acceptsItem }: ListShape, value: unknown, at: Location): void {
    if (!Array.isArray(value)) {
      if (acceptsItem) this.#read(item, value, at)
      else this.#reportType('an array', value, at)
    } else if (isRange && value.length !== 2) {
      this.#report('invalid_value', at, `Expected two values such as [1, 5], but got ${value.length}.`)
    } else if (item.kind === 'value') {
      const items = Array.from(value, (member, index) => {
        const isOpenEnd = isRange && (member === null || member === undefined)
        const text = isOpenEnd ? undefined : this.#toText(item, member, enter(at, index))
        return text === undefined ? '' : `"${text.replaceAll('"', '""')}"`
      })
      this.#add(at, items.join(','))
    } else {
      for (const [index, member] of value.entries()) this.#read(item, member, enter(at, index))
    }
  }

  #readObject(shape: ObjectShape, value: unknown, at: Location): void {
    const { shorthand, field } = shape
    if (isPlainObject(value)) {
      for (const [key, member] of Object.entries(value)) {
        const name = toUrlName(shape, value, key)
        if (!shape.ignored?.get(name)?.includes(member)) this.#readMember(shape, name, member, at, key)
      }
    } else if (value === null && field?.node.nullable && hasOperator(shape, 'null')) {
      this.#add(at, 'true', `${at.key}[null]`)
    } else if (value === null && field) {
      this.#report(
        'invalid_value',
        at,
        'Expected a filter, but got null. To not filter by this field, leave it out.',
      )
    } else if (shorthand && Array.isArray(value) === (shorthand.kind === 'list')) {
      this.#read(shorthand, value, at)
    } else {
      const keys =
        shape.properties.size > 0 ? ` with any of the keys ${listNames([...shape.properties.keys()])}` : ''
      const alternative = shorthand ? `${shorthand.kind === 'list' ? 'an array' : 'a single value'}, or ` : ''
      this.#reportType(`${alternative}an object${keys}`, value, at)
    }
  }

  #readMember(parent: ObjectShape, name: string, value: unknown, parentAt: Location, key: string): void {
    const at = enter(parentAt, key, name)
    const property = findProperty(parent, name)
    if (!property) {
      this.#reportUnknown(parent, name, at)
    } else if (value === null && (name === 'eq' || name === 'ne') && hasOperator(parent, 'null')) {
      this.#add(at, String(name === 'eq'), `${parentAt.key}[null]`)
    } else if (property.role === 'quantifier' && isPlainObject(value) && Object.keys(value).length === 0) {
      // `some: {}` and `none: {}` ask whether there are related rows, and `every: {}` is always true.
      if (name !== 'every') this.#add(at, String(name === 'none'), `${parentAt.key}[isEmpty]`)
    } else if (value !== undefined) {
      this.#read(property.shape, value, at)
    }
  }

  #toText({ type }: ValueShape, value: unknown, at: Location): string | undefined {
    if (type.name === 'bigint' && Number.isInteger(value) && !Number.isSafeInteger(value))
      return this.#report('invalid_value', at, 'Expected a string, since a number past 2^53 is not exact.')
    if (['string', 'number', 'bigint', 'boolean'].includes(typeof value)) return String(value)
    if (value instanceof Date && !Number.isNaN(value.getTime())) return value.toISOString()
    return this.#reportType('a single value', value, at)
  }

  #add(at: Location, text: string, key = at.key): void {
    this.#params.push({ key, text, path: at.path })
  }

  #reportUnknown(parent: ObjectShape, name: string, at: Location): void {
    const names = [...parent.properties.keys()]
    const operators = parent.role === 'field' ? parent.field?.operators : undefined
    const nearest = (operators && guessOperator(name, operators)) ?? suggest(name, names)
    const known = names.length > 0 ? `one of the keys ${listNames(names)}` : 'no keys'
    const expected = parent.rest ? 'a key that is not blank and has no brackets' : known
    const message = `Expected ${expected}, but got ${quoteExcerpt(name)}.${toSuggestion(nearest)}`
    this.#report(operators ? 'invalid_operator' : 'unknown_field', at, message)
  }

  #reportType(expected: string, value: unknown, at: Location): undefined {
    return this.#report('invalid_value', at, `Expected ${expected}, but got ${describeValue(value)}.`)
  }

  #report(code: IssueCode, { key, path }: Location, message: string): undefined {
    this.#issues.push({ code, param: truncate(key, 200), message, path })
    if (this.#issues.length === MAX_ISSUES) throw new FilterError(this.#issues)
  }
}

function enter({ key, path }: Location, name: string | number, urlName = String(name)): Location {
  return { key: toChildKey(key, urlName), path: [...path, name] }
}

function hasOperator({ properties }: ObjectShape, name: string): boolean {
  return properties.get(name)?.role === 'operator'
}

/** Looks up a key, which can be a dotted path to a field, such as `author.name`. */
export function findProperty({ properties, rest }: ObjectShape, name: string): Property | undefined {
  // A URL has no way to escape a bracket in the key of a record.
  if (rest) return name.trim() === '' || /[[\]]/.test(name) ? undefined : { shape: rest, role: 'field' }
  const exact = properties.get(name)
  const dot = name.indexOf('.')
  if (exact || dot < 0) return exact
  const parent = properties.get(name.slice(0, dot))?.shape
  const tail = name.slice(dot + 1)
  if (parent?.kind !== 'object' || parent.role !== 'parent' || (parent.rest && tail.includes('.')))
    return undefined
  const nested = findProperty(parent, tail)
  return nested?.role === 'field' ? nested : undefined
}

function describeValue(value: unknown): string {
  if (value === null || value === undefined) return String(value)
  if (typeof value === 'string') return quoteExcerpt(value)
  if (typeof value !== 'object') return `a ${typeof value}`
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? 'an invalid date' : 'a date'
  if (Array.isArray(value)) return 'an array'
  return isPlainObject(value) ? 'an object' : 'an instance of a class'
}
