import type { CompiledModel, SortDirection, SortTerm } from '../ast/compiled-model.js'
import { listScalarColumns } from '../ast/field-node.js'
import { RELEVANCE } from '../ast/full-text.js'
import type { ResolvedRequest } from '../ast/resolved-request.js'
import { toJsonTypedField } from './json-members.js'
import { getRootTable, type Table } from './lower.js'
import {
  createField,
  isZeroWhenAbsent,
  type LoweredValue,
  lowerField,
  lowerValue,
  resolvePath,
} from './value.js'

/** A sort term, resolved against the model. Its `path` has only to-one relations. */
export interface Ordering extends LoweredValue {
  /** The dotted key of the sort term. */
  readonly key: string
  readonly direction: SortDirection
  /** Whether the field, or a relation on the way to it, can be null. */
  readonly nullable: boolean
  readonly nulls: 'first' | 'last'
  /** Whether the term comes from the model key or the default sort, rather than from the client. */
  readonly isImplicit: boolean
}

export function lowerSort(request: ResolvedRequest): Ordering[] {
  const { model, sort, rankedBy: query } = request
  const { fullText: index } = model
  const table = getRootTable(request)
  const tieBreakDirection = getTieBreakDirection(model, sort)
  return sort.map((term) => {
    const value =
      index && query && term.field === RELEVANCE
        ? { path: [], field: createField(RELEVANCE, RELEVANCE, 'float', { kind: 'rank', index, query }) }
        : lowerSortValue(table, term.field)
    const isTieBreaker = model.key.includes(term.field) && term.direction === tieBreakDirection
    return toOrdering(value, term, model, isTieBreaker || model.defaultSort.includes(term))
  })
}

/**
 * Like `lowerSort`, but a model without a key breaks ties by all its scalar columns. A database may otherwise
 * return tied rows in a different order for each page.
 */
export function lowerStableSort(request: ResolvedRequest): Ordering[] {
  const { model } = request
  const orderings = lowerSort(request)
  if (model.key.length > 0) return orderings
  const direction = getTieBreakDirection(model, request.sort)
  for (const { key } of listScalarColumns(model.fields)) {
    if (orderings.some((ordering) => ordering.key === key)) continue
    orderings.push(
      toOrdering(lowerSortValue(getRootTable(request), key), { field: key, direction }, model, true),
    )
  }
  return orderings
}

export function getTieBreakDirection(
  { tiesFollowLastTerm, fullText }: CompiledModel,
  terms: readonly SortTerm[],
): SortDirection {
  if (!tiesFollowLastTerm) return 'asc'
  const last = terms.at(-1)
  // No index holds the ranks, so nothing is gained by following their direction.
  if (fullText && last?.field === RELEVANCE) return 'asc'
  return last?.direction ?? 'asc'
}

export function toOrdering(
  { path, field }: LoweredValue,
  { field: key, direction }: SortTerm,
  model: CompiledModel,
  isImplicit: boolean,
): Ordering {
  const mayBeAbsent =
    !isZeroWhenAbsent(field) && path.some(({ relation, scope }) => relation.nullable || scope !== true)
  const nullable = field.nullable || mayBeAbsent
  return { key, path, field, direction, nullable, nulls: placeNulls(direction, model), isImplicit }
}

/** `reviews.count` is the number of related rows, even if the model declares no such aggregate. */
export function lowerSortValue(root: Table, key: string): LoweredValue {
  const counted = key.endsWith('.count') ? resolvePath(root, key.slice(0, -'.count'.length)) : undefined
  if (counted?.field.kind === 'many') {
    const { key: relationKey, param } = counted.field
    const source = { kind: 'aggregate', func: 'count', relationKey, argument: undefined } as const
    const count = createField(`${relationKey}.count`, param && `${param}.count`, 'int', source)
    return { path: counted.path, field: lowerField(count, counted.table) }
  }
  const { path, field } = lowerValue(root, key)
  if (field.kind !== 'scalar') throw new TypeError(`The field "${key}" has no order.`)
  return { path, field: toJsonTypedField(field) }
}

/** Where nulls come in one of the model's sorts. */
export function placeNulls(direction: SortDirection, { nulls }: CompiledModel): Ordering['nulls'] {
  return nulls === 'first' || nulls === 'last' ? nulls : getNullPlacement(direction, nulls !== 'least')
}

/** Where nulls come in a sort that treats null as the greatest value, or as the least. */
export function getNullPlacement(direction: SortDirection, nullIsGreatest: boolean): Ordering['nulls'] {
  return (direction === 'asc') === nullIsGreatest ? 'last' : 'first'
}

export function reverseOrdering(ordering: Ordering): Ordering {
  const direction = ordering.direction === 'asc' ? 'desc' : 'asc'
  return { ...ordering, direction, nulls: ordering.nulls === 'first' ? 'last' : 'first' }
}
