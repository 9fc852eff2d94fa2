import {
  type FieldNode,
  getField,
  isAggregate,
  isRelation,
  isZeroWhenEmpty,
  type RelationFieldNode,
  type ScalarFieldNode,
} from '../ast/field-node.js'
import type { FilterRequest, RequestMeta, SortDirection, SortTerm } from '../ast/filter-request.js'
import { RELEVANCE } from '../ast/full-text.js'
import { lowerAggregate } from './aggregates.js'
import type { FullTextSearch, LoweredAggregate, RelationStep } from './core-node.js'
import { getJsonMember, toJsonTypedField } from './json-members.js'
import { getScope, lowerScope } from './lower.js'

/** A sort term, resolved against the model. */
export interface Ordering {
  /** The dotted key of the sort term. */
  readonly key: string
  /** The to-one relations that lead to the field. */
  readonly path: readonly RelationStep[]
  readonly field: ScalarFieldNode
  /** Set for an aggregate field, and for a sort such as `reviews.count`. `field` is then its result. */
  readonly aggregate: LoweredAggregate | undefined
  /** Set for a sort by relevance. `field` then describes the rank, and has no column. */
  readonly search?: FullTextSearch | undefined
  readonly direction: SortDirection
  /** Whether the field, or a relation on the way to it, can be null. */
  readonly nullable: boolean
  readonly nulls: 'first' | 'last'
  /** Whether the term comes from the model key or the default sort, rather than from the client. */
  readonly isImplicit: boolean
}

/**
 * Finds the field at a dotted key, and the relations that lead to it. If the field is itself a relation, it
 * is also the last step of `path`.
 */
export function resolvePath(
  { fields, scopes }: RequestMeta,
  keys: readonly string[],
): { path: RelationStep[]; field: FieldNode | undefined } {
  const path: RelationStep[] = []
  let field: FieldNode | undefined
  for (const key of keys) {
    field = field?.kind === 'json' ? getJsonMember(field, key) : getField(fields, key)
    if (!isRelation(field)) continue
    const scope = getScope(scopes, key)
    path.push({ relation: field, scope: lowerScope(field, scope) })
    fields = field.fields
    scopes = scope?.nested
  }
  return { path, field }
}

export function lowerSort({ sort, '~schema': meta }: FilterRequest): Ordering[] {
  const tieBreakDirection = getTieBreakDirection(meta, sort)
  return sort.map((term) => {
    const isTieBreaker = meta.key.includes(term.field) && term.direction === tieBreakDirection
    return toOrdering(meta, term, isTieBreaker || meta.defaultSort.includes(term))
  })
}

/**
 * Like `lowerSort`, but a model without a key breaks ties by all its scalar columns. A database may otherwise
 * return tied rows in a different order for each page.
 */
export function lowerStableSort(request: FilterRequest): Ordering[] {
  const meta = request['~schema']
  const orderings = lowerSort(request)
  if (meta.key.length > 0) return orderings
  const direction = getTieBreakDirection(meta, request.sort)
  for (const field of Object.values(meta.fields)) {
    const { kind, key } = field
    if (kind !== 'scalar' || isAggregate(field) || orderings.some((ordering) => ordering.key === key))
      continue
    orderings.push(toOrdering(meta, { field: key, direction }, true))
  }
  return orderings
}

export function getTieBreakDirection(
  { tiesFollowLastTerm, fullText }: RequestMeta,
  terms: readonly SortTerm[],
): SortDirection {
  if (!tiesFollowLastTerm) return 'asc'
  const last = terms.at(-1)
  // No index holds the ranks, so nothing is gained by following their direction.
  if (fullText && last?.field === RELEVANCE) return 'asc'
  return last?.direction ?? 'asc'
}

export function toOrdering(
  meta: RequestMeta,
  { field: key, direction }: SortTerm,
  isImplicit: boolean,
): Ordering {
  const { path, field, aggregate, search } = resolveSortValue(meta, key)
  // An absent to-one has no related rows, so a count or a sum through it is 0 and never null.
  const mayBeAbsent =
    !(aggregate && isZeroWhenEmpty(aggregate.kind)) &&
    path.some(({ relation, scope }) => relation.nullable || scope !== true)
  const nulls =
    meta.nulls === 'first' || meta.nulls === 'last'
      ? meta.nulls
      : getNullPlacement(direction, meta.nulls !== 'least')
  return {
    key,
    path,
    field,
    aggregate,
    search,
    direction,
    nullable: field.nullable || mayBeAbsent,
    nulls,
    isImplicit,
  }
}

function resolveSortValue(
  meta: RequestMeta,
  key: string,
): Pick<Ordering, 'path' | 'field' | 'aggregate' | 'search'> {
  const { fullText: index, rankedBy: query } = meta
  if (index && query && key === RELEVANCE)
    return { path: [], field: RELEVANCE_FIELD, aggregate: undefined, search: { index, query } }
  const keys = key.split('.')
  const parentKeys = keys.slice(0, -1)
  const parent = keys.at(-1) === 'count' ? resolvePath(meta, parentKeys) : undefined
  const counted = parent?.field?.kind === 'many' ? parent.path.pop() : undefined
  const { path, field } =
    parent && counted
      ? { path: parent.path, field: createCountField(counted.relation) }
      : resolvePath(meta, keys)
  if (field?.kind !== 'scalar') throw new TypeError(`The field "${key}" has no order.`)
  if (!field.aggregate) return { path, field: toJsonTypedField(field), aggregate: undefined }
  const step =
    counted ?? (resolvePath(meta, [...parentKeys, field.aggregate.relation]).path.pop() as RelationStep)
  const aggregate = lowerAggregate(field, field.aggregate, step)
  return { path, field: aggregate.result, aggregate }
}

const RELEVANCE_FIELD: ScalarFieldNode = {
  kind: 'scalar',
  key: RELEVANCE,
  param: RELEVANCE,
  column: RELEVANCE,
  type: 'float',
  storage: 'float',
  members: undefined,
  labels: undefined,
  nullable: false,
}

function createCountField({ key, param }: RelationFieldNode): ScalarFieldNode {
  return {
    kind: 'scalar',
    key: `${key}.count`,
    param: param && `${param}.count`,
    column: 'count',
    type: 'int',
    storage: 'int',
    members: undefined,
    labels: undefined,
    nullable: false,
    aggregate: { kind: 'count', relation: key, source: undefined },
  }
}

/** Where nulls come in a sort that treats null as the greatest value, or as the least. */
export function getNullPlacement(direction: SortDirection, nullIsGreatest: boolean): Ordering['nulls'] {
  return (direction === 'asc') === nullIsGreatest ? 'last' : 'first'
}

export function reverseOrdering(ordering: Ordering): Ordering {
  const direction = ordering.direction === 'asc' ? 'desc' : 'asc'
  return { ...ordering, direction, nulls: ordering.nulls === 'first' ? 'last' : 'first' }
}
