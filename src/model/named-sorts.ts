// Compiles the options `sortable`, `sorts` and `defaultSort`. A sortable field is a named sort with one term.

import type { SortDirection, SortTerm } from '../ast/filter-request.js'
import type { FieldTable } from './model-field.js'
import { assertVisible, resolveSortKey } from './option-keys.js'
import { splitSortTerm } from './sort-term.js'

export interface NamedSort {
  /** The URL name. It is empty for a hidden field in the default sort. */
  readonly name: string
  /** The terms to sort by if the client sends no direction. */
  readonly terms: readonly SortTerm[]
  /** Whether it comes from `sorts`, rather than from a field. */
  readonly isDeclared: boolean
}

/** One item of a sort list, such as `-price` or `newest`. */
export interface SortItem {
  readonly sort: NamedSort
  readonly direction: SortDirection | undefined
}

/** Returns everything that a client can sort by, keyed by lower-case URL name. */
export function compileSorts(
  fieldTable: FieldTable,
  sortable: readonly string[],
  declared: Readonly<Record<string, string>>,
): Map<string, NamedSort> {
  const sorts = new Map<string, NamedSort>()
  for (const key of sortable) {
    const { name } = assertVisible('sortable', resolveSortKey(fieldTable, 'sortable', key))
    sorts.set(name.toLowerCase(), toFieldSort(key, name))
  }
  for (const [name, text] of Object.entries(declared)) {
    const createError = (reason: string) => new TypeError(`"${name}" in "sorts" ${reason}.`)
    if (/^$|^[\s+-]|\s$|[,"[\]]/.test(name))
      throw createError(
        'cannot be empty, start with a sign, or have outer spaces, commas, quotes or brackets',
      )
    if (sorts.get(name.toLowerCase())?.isDeclared) throw createError('differs from another name only in case')
    if (typeof text !== 'string') throw createError("needs terms such as '-price,title'")
    const terms = text.split(',').map((term) => {
      const { name: key, direction = 'asc' } = splitSortTerm(term)
      return { field: resolveSortKey(fieldTable, 'sorts', key).key, direction }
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
): SortItem[] {
  const findDeclared = (name: string) => {
    const sort = sorts.get(name.toLowerCase())
    return sort?.isDeclared ? sort : undefined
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
