// Compiles a selection to Prisma's `select`, and converts the rows that it returns to those that `list` encodes.

import type { RelationFieldNode } from '../../ast/field-node.js'
import type { FilterRequest } from '../../ast/filter-request.js'
import { throwFilterError } from '../../execute/errors.js'
import type { FetchedRow } from '../../execute/list-rows.js'
import { getScope } from '../../lower/lower.js'
import type { RelatedList, SelectedColumn, SelectedRelation, Selection } from '../../lower/selection.js'
import { MAX_INT32 } from '../../scalars/int.js'
import { type Delegate, findOppositeRelation, getAnyScalarField, isOptionalRelation } from './delegate.js'
import type { Where } from './filter-object.js'
import { toOrderBy, toSupportedOrdering } from './order-by.js'
import { getProvider } from './providers.js'
import { compileConditions, type WhereOptions } from './where.js'

/** The root model, or one that is reached through relations. */
export interface SelectContext {
  readonly delegate: Delegate
  readonly options: WhereOptions
  /** Its `fields` and `scopes` are those of this model. */
  readonly request: FilterRequest
  /** The keys of the relations that lead from the root model to this one. */
  readonly relations: readonly string[]
}

interface CompiledSelect {
  readonly select: PrismaSelect
  convertRow(row: FetchedRow): FetchedRow
}

/** Each entry is `true`, or the arguments for a relation. */
interface PrismaSelect {
  [key: string]: unknown
  _count?: { readonly select: Readonly<Record<string, { readonly where?: Where }>> }
}

type ReadValue = (row: FetchedRow) => unknown

export function compileSelect({ columns, relations }: Selection, context: SelectContext): CompiledSelect {
  const select: PrismaSelect = {}
  const readers = [
    ...columns.map((column) => [column.field.key, addColumn(select, column, context)] as const),
    ...relations.map((related) => [related.relation.key, addRelation(select, related, context)] as const),
  ]
  return {
    select: readers.length > 0 ? select : selectAnyScalar(context.delegate, context.relations),
    convertRow: (row) => Object.fromEntries(readers.map(([key, read]) => [key, read(row)])),
  }
}

/** Prisma rejects an empty `select`. */
function selectAnyScalar(delegate: Delegate, relations: readonly string[]): PrismaSelect {
  return { [getAnyScalarField(delegate, relations)]: true }
}

function addColumn(
  select: PrismaSelect,
  { field, aggregate }: SelectedColumn,
  context: SelectContext,
): ReadValue {
  if (aggregate) {
    if (aggregate.kind !== 'count') reject(field, 'The only aggregate that Prisma can select is a count.')
    return addCount(select, aggregate.relation.key, compileScope(aggregate.relation, context))
  }
  const { key } = field
  select[key] = true
  // Prisma has already parsed JSON, so text here is a JSON string, and must not be parsed again.
  if (field.kind === 'json' || field.path) return (row) => (typeof row[key] === 'string' ? null : row[key])
  const { hasArrays, label } = getProvider(context.options.provider)
  if (field.kind === 'array' && !hasArrays) reject(field, `${label} has no array columns.`)
  return (row) => {
    if (isInvalidDate(row[key])) reject(field, 'It holds a date or a time that Prisma cannot read.')
    return row[key]
  }
}

function isInvalidDate(value: unknown): boolean {
  return Array.isArray(value)
    ? value.some(isInvalidDate)
    : value instanceof Date && Number.isNaN(value.getTime())
}

function addCount(select: PrismaSelect, key: string, where: Where | undefined): ReadValue {
  select._count = { select: { ...select._count?.select, [key]: where ? { where } : {} } }
  return (row) => (row._count as FetchedRow)[key]
}

function addRelation(select: PrismaSelect, related: SelectedRelation, context: SelectContext): ReadValue {
  const { relation, list } = related
  const { key } = relation
  const inner = compileSelect(related.selection, enterRelation(relation, context))
  const where = compileScope(relation, context)
  if (list) {
    select[key] = { select: inner.select, ...(where && { where }), ...toListArgs(list, context) }
    return (row) => (row[key] as FetchedRow[]).map(inner.convertRow)
  }
  const needsTest = where && !isOptionalRelation(context.delegate, context.relations, key)
  const isInScope = needsTest ? addScopeTest(inner.select, relation, where, context) : () => true
  select[key] = { select: inner.select, ...(where && !needsTest && { where }) }
  return (row) => {
    const found = row[key] as FetchedRow | null
    return found && isInScope(found) ? inner.convertRow(found) : null
  }
}

function toListArgs({ orderings, limit }: RelatedList, { options, request }: SelectContext): object {
  const provider = getProvider(options.provider)
  const hasNullsOption = request['~schema'].nulls !== undefined
  // No rows tie on `id`, so the terms after it that Prisma might reject are not needed.
  const idIndex = orderings.findIndex(({ key }) => key === 'id')
  const needed = orderings.filter(
    ({ path, aggregate, field }, index) =>
      idIndex < 0 || index <= idIndex || (path.length === 0 && !aggregate && !field.path),
  )
  return {
    orderBy: needed.map((ordering) => toOrderBy(toSupportedOrdering(ordering, provider, hasNullsOption))),
    take: Math.min(limit, MAX_INT32),
  }
}

/**
 * Prisma accepts no `where` on a required to-one. So the related row also selects the opposite relation, with
 * the scope as its condition: a review's book is in scope if it has a review whose book is in scope. `select`
 * is that of the related row.
 */
function addScopeTest(
  select: PrismaSelect,
  relation: RelationFieldNode,
  scope: Where,
  { delegate, relations }: SelectContext,
): (related: FetchedRow) => boolean {
  const { name, isList } = findOppositeRelation(delegate, relations, relation.key)
  const where = { [relation.key]: { is: scope } }
  // For a row in scope, the condition removes nothing. So the test can share an entry that has no condition.
  const existing = (isList ? select._count?.select[name] : select[name]) as { where?: Where } | undefined
  if (existing?.where)
    reject(relation, 'Prisma cannot apply the scope of a required relation, and also that of its opposite.')
  if (isList) {
    const readCount = addCount(select, name, where)
    return (related) => Number(readCount(related)) > 0
  }
  select[name] = { select: selectAnyScalar(delegate, relations), ...existing, where }
  return (related) => Boolean(related[name])
}

function enterRelation({ key, fields }: RelationFieldNode, context: SelectContext): SelectContext {
  const meta = context.request['~schema']
  const related = { ...meta, fields, key: [], scopes: getScope(meta.scopes, key)?.nested }
  return {
    ...context,
    request: { ...context.request, '~schema': related },
    relations: [...context.relations, key],
  }
}

/** Compiles a scope from its rule. The lowered scope tests required fields for null, which Prisma rejects. */
function compileScope(relation: RelationFieldNode, context: SelectContext): Where | undefined {
  const rule = getScope(context.request['~schema'].scopes, relation.key)?.rule
  if (!rule) return undefined
  const { request, options, delegate, relations } = enterRelation(relation, context)
  const where = { kind: 'and', nodes: [rule] } as const
  const conditions = compileConditions({ ...request, where }, options, delegate, relations)
  return conditions.length > 0 ? { AND: conditions } : undefined
}

function reject(field: { readonly param: string }, reason: string): never {
  return throwFilterError('unknown_field', field, `This field cannot be returned. ${reason}`)
}
