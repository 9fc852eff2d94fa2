// Compiles the options `sortable`, `sorts` and `defaultSort`. A sortable field is a named sort with one term.

import type { SortDirection, SortTerm } from '../ast/compiled-model.js'
import { RELEVANCE } from '../ast/full-text.js'
import type { FieldTable } from './model-field.js'
import { assertVisible, resolveSortKey } from './option-keys.js'
import { splitSortTerm } from './sort-term.js'

export interface NamedSort {
  /** The URL name. It is empty for a hidden field in the default sort. */
  readonly name: string
  /** The terms to sort by if the client sends no direction. */
  readonly terms: readonly SortTerm[]
  /** Whether it is `relevance` or comes from `sorts`, rather than from a field. */
  readonly isDeclared: boolean
}

/** One item of a sort list, such as `-price` or `newest`. */
export interface SortItem {
  readonly sort: NamedSort
  readonly direction: SortDirection | undefined
}

/** The best match comes first, so this sort descends unless a direction is given. */
const RELEVANCE_SORT: NamedSort = {
  name: RELEVANCE,
  terms: [{ field: RELEVANCE, direction: 'desc' }],
  isDeclared: true,
}

/**
 * Returns everything that a client can sort by, keyed by lower-case URL name.
 *
 * @param hasRelevance Whether the model has full-text search, which makes `relevance` a key to sort by.
 */
export function compileSorts(
  fieldTable: FieldTable,
  sortable: readonly string[],
  declared: Readonly<Record<string, string>>,
  hasRelevance: boolean,
): Map<string, NamedSort> {
  const sorts = new Map<string, NamedSort>()
  for (const key of sortable) {
    if (hasRelevance && key === RELEVANCE) {
      sorts.set(RELEVANCE, RELEVANCE_SORT)
      continue
    }
    const { name } = assertVisible('sortable', resolveSortKey(fieldTable, 'sortable', key))
    sorts.set(name.toLowerCase(), toFieldSort(key, name))
  }
  for (const [name, text] of Object.entries(declared)) {
    const createError = (reason: string) => new TypeError(`"${name}" in "sorts" ${reason}.`)
    if (/^$|^[\s+-]|\s$|[,"[\]]/.test(name))
      throw createError(
        'cannot be empty, start with a sign, or have outer spaces, commas, quotes or brackets',
      )
    const earlier = sorts.get(name.toLowerCase())
    if (earlier?.isDeclared && earlier !== RELEVANCE_SORT)
      throw createError('differs from another name only in case')
    if (typeof text !== 'string') throw createError("needs terms such as '-price,title'")
    const terms = text.split(',').map((term) => {
      const { name: key, direction } = splitSortTerm(term)
      if (hasRelevance && key === RELEVANCE) return { field: key, direction: direction ?? 'desc' }
      return { field: resolveSortKey(fieldTable, 'sorts', key).key, direction: direction ?? 'asc' }
    })
    sorts.set(name.toLowerCase(), { name, terms, isDeclared: true })
  }
  return sorts
}

/** Reads `defaultSort`, in which each item is a name from `sorts` or else a field's key. */
export function compileDefaultSort(
  fieldTable: FieldTable,
  sorts: ReadonlyMap<string, NamedSort>,
  text: string | undefined,
  hasRelevance: boolean,
): SortItem[] {
  const findDeclared = (name: string) => {
    const sort = sorts.get(name.toLowerCase())
    if (sort?.isDeclared) return sort
    return hasRelevance && name === RELEVANCE ? RELEVANCE_SORT : undefined
  }
  return (text?.split(',') ?? []).map((item) => {
    const { name, direction } = splitSortTerm(item, (whole) => findDeclared(whole) !== undefined)
    const sort = findDeclared(name) ?? toFieldSort(name, resolveSortKey(fieldTable, 'defaultSort', name).name)
    return { sort, direction }
  })
}

export function toFieldSort(key: string, name = ''): NamedSort {
  return { name, terms: [{ field: key, direction: 'asc' }], isDeclared: false }
}

/** Whether a direction is the opposite of that of the sort's first term. */
export function isReversed({ terms }: NamedSort, direction: SortDirection | undefined): boolean {
  return direction !== undefined && direction !== terms[0]?.direction
}

/** Returns new terms for a sort. `direction` is that of the first term. If it flips that one, it flips all. */
export function toSortTerms(sort: NamedSort, direction: SortDirection | undefined): SortTerm[] {
  const flips = isReversed(sort, direction)
  return sort.terms.map((term) => ({
    field: term.field,
    direction: (term.direction === 'asc') === flips ? 'desc' : 'asc',
  }))
}
