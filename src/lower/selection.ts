// Decides what a response of `list` holds, so that an adapter only has to fetch it.

import type { CompiledModel } from '../ast/compiled-model.js'
import {
  type ArrayFieldNode,
  type FieldNode,
  type FieldNodes,
  getField,
  isRelation,
  type JsonFieldNode,
  type RelationFieldNode,
  type ScalarFieldNode,
} from '../ast/field-node.js'
import type { DeclaredList, ResolvedRequest } from '../ast/resolved-request.js'
import type { RelationStep } from './core-node.js'
import { getRelatedTable, type Table } from './lower.js'
import { lowerSortValue, type Ordering, toOrdering } from './lower-sort.js'
import { lowerField, lowerStep, type ValueField } from './value.js'

/** What to fetch from one table. It can have no columns, as in `fields=author.name`. */
export interface Selection {
  readonly columns: readonly SelectedColumn[]
  readonly relations: readonly SelectedRelation[]
}

export interface SelectedColumn {
  /** The property in the response: the field's URL name, without that of its parent. */
  readonly name: string
  /** For a JSON column, this lists only the members that the response may show. */
  readonly field: ScalarFieldNode | ArrayFieldNode | JsonFieldNode
  /** What to fetch. A JSON column is fetched whole, and an aggregate can have another type than `field`. */
  readonly value: ValueField<ScalarFieldNode | ArrayFieldNode> | JsonFieldNode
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
export function lowerSelection({
  model,
  scopes,
  select,
}: Pick<ResolvedRequest, 'model' | 'scopes' | 'select'>): Selection {
  if (!select)
    throw new TypeError('list needs a model with the option "select". Declare it, or use paginate.')
  const { lists } = select

  /** `keyPrefix` is the dotted key of `parent`, followed by a dot. */
  function lowerTable(
    table: Table,
    keys: readonly string[],
    parent?: RelationFieldNode,
    keyPrefix = '',
  ): Selection {
    const columns: SelectedColumn[] = []
    const relations: SelectedRelation[] = []
    for (const [key, innerKeys] of groupByFirstSegment(keys)) {
      const field = getField(table.fields, key)
      const name = getPropertyName(field, parent)
      if (isRelation(field)) {
        const related = getRelatedTable(field, table)
        const list = lists[keyPrefix + key] as DeclaredList
        relations.push({
          relation: field,
          scope: lowerStep(field, table).scope,
          name,
          selection: lowerTable(related, innerKeys, field, `${keyPrefix}${key}.`),
          list: field.kind === 'many' ? lowerList(related, list, model) : undefined,
        })
      } else if (field.kind === 'json') {
        columns.push({ name, field: pickMembers(field, innerKeys), value: field })
      } else {
        columns.push({ name, field, value: lowerField(field, table) })
      }
    }
    return { columns, relations }
  }
  return lowerTable({ fields: model.fields, scopes }, select.keys)
}

function lowerList(
  table: Table,
  { sort, tieBreakers, limit }: DeclaredList,
  model: CompiledModel,
): RelatedList {
  const terms = [...sort, ...tieBreakers.map((field) => ({ field, direction: 'asc' }) as const)]
  const orderings = terms.map((term, index) =>
    toOrdering(lowerSortValue(table, term.field), term, model, index >= sort.length),
  )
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
