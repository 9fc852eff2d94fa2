// Decides what a response of `list` holds, so that an adapter only has to fetch it.

import {
  type ArrayFieldNode,
  type FieldNode,
  type FieldNodes,
  getField,
  isAggregate,
  isRelation,
  type JsonFieldNode,
  type RelationFieldNode,
  type ScalarFieldNode,
} from '../ast/field-node.js'
import type { DeclaredList, FilterRequest, RequestMeta, SelectRequest } from '../ast/filter-request.js'
import { lowerAggregate } from './aggregates.js'
import type { LoweredAggregate, RelationStep } from './core-node.js'
import { getScope } from './lower.js'
import { type Ordering, resolvePath, toOrdering } from './lower-sort.js'

/** What to fetch from one table. It can have no columns, as in `fields=author.name`. */
export interface Selection {
  readonly columns: readonly SelectedColumn[]
  readonly relations: readonly SelectedRelation[]
}

export interface SelectedColumn {
  /** The property in the response: the field's URL name, without that of its parent. */
  readonly name: string
  /** A JSON column is fetched whole. Its node lists only the members that the response may show. */
  readonly field: ScalarFieldNode | ArrayFieldNode | JsonFieldNode
  /** Set for an aggregate field. The adapter fetches its `result`, as it would for a sort. */
  readonly aggregate: LoweredAggregate | undefined
}

export interface SelectedRelation extends RelationStep {
  readonly name: string
  readonly selection: Selection
  /** Set for a to-many relation. */
  readonly list: RelatedList | undefined
}

export interface RelatedList {
  /** The full order, relative to the related row. The terms that only break ties are `isImplicit`. */
  readonly orderings: readonly Ordering[]
  /** The most rows for each parent. */
  readonly limit: number
}

/** Returns the columns and relations that a request selects. Throws if its model has no `select` option. */
export function lowerSelection({ '~schema': meta }: FilterRequest): Selection {
  if (!meta.select)
    throw new TypeError('list needs a model with the option "select". Declare it, or use paginate.')
  return lowerKeys(meta, meta.select)
}

/** Lowers any set of selectable keys, without a request. */
export function lowerKeys(meta: RequestMeta, { keys, lists }: SelectRequest): Selection {
  return lowerLevel({ meta, lists, parent: undefined, keyPrefix: '' }, keys)
}

/** The model, or one of its relations. */
interface SelectionLevel {
  /** Its `fields` and `scopes` are those of this level. */
  readonly meta: RequestMeta
  readonly lists: SelectRequest['lists']
  readonly parent: RelationFieldNode | undefined
  /** Such as `author.`. */
  readonly keyPrefix: string
}

function lowerLevel(level: SelectionLevel, keys: readonly string[]): Selection {
  const { meta, lists } = level
  const toStep = (key: string) => resolvePath(meta, [key]).path[0] as RelationStep
  const columns: SelectedColumn[] = []
  const relations: SelectedRelation[] = []
  for (const [key, innerKeys] of groupByFirstSegment(keys)) {
    const field = getField(meta.fields, key)
    const name = getPropertyName(field, level.parent)
    if (isRelation(field)) {
      const path = level.keyPrefix + key
      // Only the model's own rows have a search, so a related field may be named `relevance`.
      const related = {
        ...meta,
        fullText: undefined,
        fields: field.fields,
        scopes: getScope(meta.scopes, key)?.nested,
      }
      relations.push({
        relation: field,
        scope: toStep(key).scope,
        name,
        selection: lowerLevel({ meta: related, lists, parent: field, keyPrefix: `${path}.` }, innerKeys),
        list: field.kind === 'many' ? lowerList(related, lists[path] as DeclaredList) : undefined,
      })
    } else {
      const aggregate = isAggregate(field)
        ? lowerAggregate(field, field.aggregate, toStep(field.aggregate.relation))
        : undefined
      columns.push({ name, field: field.kind === 'json' ? pickMembers(field, innerKeys) : field, aggregate })
    }
  }
  return { columns, relations }
}

function lowerList(meta: RequestMeta, { sort, tieBreakers, limit }: DeclaredList): RelatedList {
  const orderings = [
    ...sort.map((term) => toOrdering(meta, term, false)),
    ...tieBreakers.map((field) => toOrdering(meta, { field, direction: 'asc' }, true)),
  ]
  return { orderings, limit }
}

/** The key that is left when a field is selected whole. */
const WHOLE = ''

/** `['id', 'author.name']` gives `id → ['']` and `author → ['name']`. */
function groupByFirstSegment(keys: readonly string[]): Map<string, string[]> {
  const groups = new Map<string, string[]>()
  for (const key of keys) {
    const dot = key.indexOf('.')
    const first = dot < 0 ? key : key.slice(0, dot)
    const group = groups.get(first) ?? []
    group.push(dot < 0 ? WHOLE : key.slice(dot + 1))
    groups.set(first, group)
  }
  return groups
}

/** Copies a JSON object's node with only the selected members. Hidden members are never included. */
function pickMembers(object: JsonFieldNode, keys: readonly string[]): JsonFieldNode {
  const pick = (member: FieldNode, innerKeys: readonly string[]) =>
    member.kind === 'json' ? pickMembers(member, innerKeys) : member
  const groups = groupByFirstSegment(keys)
  const fields: FieldNodes = Object.fromEntries(
    Object.entries(object.fields).flatMap(([key, member]) => {
      const innerKeys = groups.has(WHOLE) ? [WHOLE] : groups.get(key)
      return innerKeys && member.param !== '' ? [[key, pick(member, innerKeys)]] : []
    }),
  )
  return { ...object, fields, item: object.item?.param ? pick(object.item, [WHOLE]) : undefined }
}

/** A visible field's URL name without that of its parent: `author.name` gives `name`. */
export function getPropertyName(field: FieldNode, parent: FieldNode | undefined): string {
  return parent ? field.param.slice(parent.param.length + 1) : field.param
}
