// Validates and compiles the `select` option.

import { isRelation } from '../ast/field-node.js'
import type { HasNamedFields, InnerType, KindOf, VisibleFields } from '../ast/model-type.js'
import type { DeclaredList, SelectRequest } from '../ast/resolved-request.js'
import type { Limits } from './limits.js'
import type { FieldTable, ModelField } from './model-field.js'
import { assertVisible, resolveFieldPath, resolveSortKey } from './option-keys.js'
import { isPlainObject } from './plain-object.js'
import { splitSortTerm } from './sort-term.js'

/** The dotted keys that `select.fields` can list: every visible field that is not itself a relation. */
export type SelectableKey<Fields> = {
  [K in keyof VisibleFields<Fields> & keyof Fields & string]:
    | (KindOf<Fields[K]> extends 'one' | 'many' ? never : K)
    | (HasNamedFields<Fields[K]> extends true ? `${K}.${SelectableKey<InnerType<Fields[K]>>}` : never)
}[keyof VisibleFields<Fields> & keyof Fields & string]

/** The to-many relations that `Keys` pass through: `'reviews.stars'` gives `'reviews'`. */
type ToManyKey<Fields, Keys> = Keys extends `${infer K extends keyof Fields & string}.${infer Rest}`
  ? (KindOf<Fields[K]> extends 'many' ? K : never) | `${K}.${ToManyKey<InnerType<Fields[K]>, Rest>}`
  : never

/** The relations that have one of `Keys` directly in them, which are those that `include` can name. */
export type IncludableKey<Fields, Keys> =
  Keys extends `${infer K extends keyof Fields & string}.${infer Rest}`
    ? KindOf<Fields[K]> extends 'one' | 'many'
      ? [IncludableKey<InnerType<Fields[K]>, Rest>] extends [never]
        ? K
        : `${K}.${IncludableKey<InnerType<Fields[K]>, Rest>}`
      : never
    : never

export interface ListOption {
  /** The order of the related rows, in their own keys, such as `'-stars,createdAt'`. */
  readonly sort: string
  /** The most related rows for each parent. */
  readonly limit: number
}

export type SelectOption<Fields, Keys> = {
  /** The keys that clients can request with `?fields=`, such as `['title', 'author.name']`. */
  readonly fields: readonly Keys[]
  /** The keys to return if the client sends no `fields`. Defaults to those that are not in a relation. */
  readonly default?: readonly NoInfer<Keys>[]
} & NoInfer<ListsOption<ToManyKey<Fields, Keys>>>

type ListsOption<ToMany extends string> = [ToMany] extends [never]
  ? { readonly lists?: Readonly<Record<string, never>> }
  : {
      /** The order and the limit of each to-many relation in `fields`. */
      readonly lists: { readonly [K in ToMany]: ListOption }
    }

export interface AnySelectOption {
  readonly fields: readonly string[]
  readonly default?: readonly string[]
  readonly lists?: Readonly<Record<string, ListOption>>
}

/** A name that a client can send in `fields` or `include`, and the keys that it selects. */
export interface SelectChoice {
  readonly name: string
  readonly keys: readonly string[]
}

export interface SelectPlan {
  /** Every entry of `select.fields`. */
  readonly all: SelectRequest
  readonly default: SelectRequest
  readonly choices: Readonly<Record<'fields' | 'include', readonly SelectChoice[]>>
}

/** An entry of `select.fields`. */
interface Entry {
  readonly key: string
  readonly name: string
  /** The field for each segment of the key. */
  readonly path: readonly ModelField[]
  /** The relations that lead to the field. */
  readonly relations: readonly { readonly key: string; readonly field: ModelField }[]
}

export function compileSelect(fieldTable: FieldTable, option: AnySelectOption): SelectPlan {
  if (!isPlainObject(option)) throw new TypeError('The option "select" must be an object with "fields".')
  assertKnownOptions('select', option, ['fields', 'default', 'lists'])
  const keys = toKeyList('select.fields', option.fields)
  const entries = keys.map((key) => resolveEntry(fieldTable, key))
  const lists = compileLists(entries, option.lists ?? {})

  const included = new Map<string, string[]>()
  for (const { key, relations } of entries) {
    const name = relations.at(-1)?.field.node.param
    if (name) included.set(name, [...(included.get(name) ?? []), key])
  }
  const all = { keys, listedKeys: keys, lists }
  return {
    all,
    default: selectKeys(all, toDefaultKeys(entries, option.default)),
    choices: {
      fields: entries.map(({ key, name }) => ({ name, keys: [key] })),
      include: Array.from(included, ([name, keys]) => ({ name, keys })),
    },
  }
}

export function selectKeys(all: SelectRequest, listedKeys: readonly string[]): SelectRequest {
  return { keys: all.keys.filter((key) => listedKeys.includes(key)), listedKeys, lists: all.lists }
}

function assertKnownOptions(option: string, value: object, known: readonly string[]): void {
  const unknown = Object.keys(value).find((name) => !known.includes(name))
  if (unknown) throw new TypeError(`"${unknown}" is not an option of "${option}". Use ${known.join(', ')}.`)
}

function toKeyList(option: string, keys: readonly string[]): string[] {
  if (!Array.isArray(keys) || keys.length === 0 || keys.some((key) => typeof key !== 'string'))
    throw new TypeError(`The option "${option}" must be an array of at least one key.`)
  return [...new Set(keys)]
}

function resolveEntry(fieldTable: FieldTable, key: string): Entry {
  const path = resolveFieldPath(fieldTable, key)
  const node = path.at(-1)?.node
  if (!node) throw new TypeError(`"${key}" in "select.fields" is not the key of a field.`)
  if (isRelation(node))
    throw new TypeError(`"${key}" in "select.fields" is a relation. List each of its fields instead.`)
  const { name } = assertVisible('select.fields', { key, name: node.param })
  const segments = key.split('.')
  const relations = path.flatMap((field, index) =>
    isRelation(field.node) ? [{ key: segments.slice(0, index + 1).join('.'), field }] : [],
  )
  return { key, name, path, relations }
}

function toDefaultKeys(entries: readonly Entry[], declared: readonly string[] | undefined): string[] {
  if (declared === undefined)
    return entries.filter(({ relations }) => relations.length === 0).map(({ key }) => key)
  const keys = toKeyList('select.default', declared)
  const unlisted = keys.find((key) => !entries.some((entry) => entry.key === key))
  if (unlisted !== undefined)
    throw new TypeError(`"${unlisted}" in "select.default" is not in "select.fields".`)
  return keys
}

function compileLists(
  entries: readonly Entry[],
  declared: Readonly<Record<string, ListOption>>,
): SelectRequest['lists'] {
  const toMany = new Map(
    entries
      .flatMap(({ relations }) => relations)
      .filter(({ field }) => field.node.kind === 'many')
      .map(({ key, field }) => [key, field.children as FieldTable]),
  )
  const unused = Object.keys(declared).find((key) => !toMany.has(key))
  if (unused !== undefined)
    throw new TypeError(`"${unused}" in "select.lists" is not a to-many with a field in "select.fields".`)
  return Object.fromEntries(
    Array.from(toMany, ([key, related]) => [key, compileList(key, related, declared[key], entries)]),
  )
}

function compileList(
  key: string,
  related: FieldTable,
  option: ListOption | undefined,
  entries: readonly Entry[],
): DeclaredList {
  const optionName = `select.lists.${key}`
  if (!isPlainObject(option) || typeof option.sort !== 'string')
    throw new TypeError(`The to-many "${key}" needs a sort and a limit in "select.lists".`)
  assertKnownOptions(optionName, option, ['sort', 'limit'])
  const { limit } = option
  if (!Number.isSafeInteger(limit) || limit < 1)
    throw new TypeError(`The limit in "${optionName}" must be a whole number of at least 1.`)
  const sort = option.sort.split(',').map((term) => {
    const { name, direction = 'asc' } = splitSortTerm(term)
    return { field: resolveSortKey(related, optionName, name).key, direction }
  })

  const ordered = entries
    .filter(({ path, relations }) => {
      const nearestList = relations.findLast(({ field }) => field.node.kind === 'many')
      return nearestList?.key === key && path.at(-1)?.node.kind === 'scalar'
    })
    .map((entry) => entry.key.slice(key.length + 1))
  // An `id` leaves no ties, and on MySQL any further term would stop an index from serving the order.
  if (sort.some((term) => term.field === 'id')) return { sort, tieBreakers: [], limit }
  // Rows that tie on all of those can still differ in an array, a JSON object or a list of their own.
  if (related.nodes.id?.kind === 'scalar') ordered.push('id')
  const tieBreakers = [...new Set(ordered)].filter((field) => !sort.some((term) => term.field === field))
  return { sort, tieBreakers, limit }
}

/** Throws if a request with no parameters would exceed the limit on related rows. */
export function assertDefaultFits(select: SelectPlan, pageSize: number, { relatedRows }: Limits): void {
  const count = pageSize * countListRows(select.default)
  if (count > relatedRows)
    throw new TypeError(
      `A default page could hold ${count} related rows, but the limit "relatedRows" is ${relatedRows}. ` +
        'Raise it, or lower the default page size or the limits in "select.lists".',
    )
}

/** The most rows that the lists of one row can hold. A list inside a list counts once for each parent. */
export function countListRows({ keys, lists }: SelectRequest): number {
  const requested = Object.entries(lists).filter(([list]) => keys.some((key) => key.startsWith(`${list}.`)))
  let total = 0
  for (const [list] of requested) {
    const enclosing = requested.filter(([outer]) => `${list}.`.startsWith(`${outer}.`))
    total += enclosing.reduce((rows, [, { limit }]) => rows * limit, 1)
  }
  return total
}
