// Compiles a selection to Prisma's `select`, and reads the selected values from the rows that it returns.

import type { CompiledModel } from '../../ast/compiled-model.js'
import { isFormula, isJson, type RelationFieldNode } from '../../ast/field-node.js'
import { throwFilterError } from '../../execute/errors.js'
import type { ListOpener } from '../../execute/list.js'
import type { FetchedRow } from '../../execute/store.js'
import { getRelatedTable, getRootTable, getScope } from '../../lower/lower.js'
import type { RelatedList, SelectedColumn, SelectedRelation, Selection } from '../../lower/selection.js'
import { isOwnColumn } from '../../lower/value.js'
import { MAX_INT32 } from '../../scalars/int.js'
import { type Delegate, findOppositeRelation, getAnyScalarField, isOptionalRelation } from './delegate.js'
import type { Where } from './filter-object.js'
import { isProvided } from './limiting-args.js'
import { toOrderBy, toSupportedOrdering } from './order-by.js'
import { getProvider } from './providers.js'
import { assertNoFormula } from './request.js'
import { createRowStore, type UntypedArgs } from './store.js'
import { withStoredValues } from './stored-rows.js'
import { compileConditions, type PrismaTable } from './where.js'

interface SelectContext extends PrismaTable {
  readonly delegate: Delegate
  readonly model: CompiledModel
}

type PrismaRow = Readonly<Record<string, unknown>>

interface CompiledSelect {
  readonly select: PrismaSelect
  convertRow(row: PrismaRow): FetchedRow
}

/** Each entry is `true`, or the arguments for a relation. */
interface PrismaSelect {
  [key: string]: unknown
  _count?: { readonly select: Readonly<Record<string, { readonly where?: Where }>> }
}

type ReadValue = (row: PrismaRow) => unknown

/** The arguments that would choose the fields of a row, which `list` takes from the request instead. */
export const SHAPE_ARGS = ['select', 'include', 'omit'] as const

export function openList(delegate: Delegate, options: UntypedArgs): ListOpener<unknown> {
  const shapeArg = SHAPE_ARGS.find((name) => isProvided(options[name]))
  if (shapeArg)
    throw new TypeError(`list takes its fields from the request. Remove "${shapeArg}", or use paginate.`)
  const { include: _include, omit: _omit, ...args } = options
  return (request, selection) => {
    const context = { ...getRootTable(request), delegate, options, model: request.model, relations: [] }
    const { select, convertRow } = compileSelect(selection, context)
    const store = createRowStore(withStoredValues(delegate), request, { ...args, select })
    return { ...store, load: (rows) => (rows as PrismaRow[]).map(convertRow) }
  }
}

function compileSelect({ columns, relations }: Selection, context: SelectContext): CompiledSelect {
  const select: PrismaSelect = {}
  const readers = [
    ...columns.map((column) => addColumn(select, column, context)),
    ...relations.map((related) => addRelation(select, related, context)),
  ]
  return {
    select: readers.length > 0 ? select : selectAnyScalar(context.delegate, context.relations),
    convertRow: (row) => readers.map((read) => read(row)),
  }
}

/** Prisma rejects an empty `select`. */
function selectAnyScalar(delegate: Delegate, relations: readonly string[]): PrismaSelect {
  return { [getAnyScalarField(delegate, relations)]: true }
}

function addColumn(
  select: PrismaSelect,
  { field, value: { source } }: SelectedColumn,
  context: SelectContext,
): ReadValue {
  if (source.kind === 'aggregate') {
    if (source.func !== 'count') reject(field, 'The only aggregate that Prisma can select is a count.')
    return addCount(select, source.relation.key, compileScope(source.relation, context))
  }
  assertNoFormula(field)
  const { key } = field
  select[key] = true
  // Prisma has already parsed JSON, so text here is a JSON string, and must not be parsed again.
  if (isJson(field)) return (row) => (typeof row[key] === 'string' ? null : row[key])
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
  return (row) => (row._count as PrismaRow)[key]
}

function addRelation(select: PrismaSelect, related: SelectedRelation, context: SelectContext): ReadValue {
  const { relation, list } = related
  const { key } = relation
  const inner = compileSelect(related.selection, enterRelation(relation, context))
  const where = compileScope(relation, context)
  if (list) {
    select[key] = { select: inner.select, ...(where && { where }), ...toListArgs(list, context) }
    return (row) => (row[key] as PrismaRow[]).map(inner.convertRow)
  }
  const needsTest = where && !isOptionalRelation(context.delegate, context.relations, key)
  const isInScope = needsTest ? addScopeTest(inner.select, relation, where, context) : () => true
  select[key] = { select: inner.select, ...(where && !needsTest && { where }) }
  return (row) => {
    const found = row[key] as PrismaRow | null
    return found && isInScope(found) ? inner.convertRow(found) : null
  }
}

function toListArgs({ orderings, limit }: RelatedList, { options, model }: SelectContext): object {
  const provider = getProvider(options.provider)
  // No rows tie on `id`, so the terms after it that Prisma might reject are not needed.
  const idIndex = orderings.findIndex(({ key }) => key === 'id')
  const needed = orderings.filter(
    (ordering, index) =>
      idIndex < 0 || index <= idIndex || (isOwnColumn(ordering) && !isFormula(ordering.field)),
  )
  return {
    orderBy: needed.map((ordering) => toOrderBy(toSupportedOrdering(ordering, provider, model))),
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
): (related: PrismaRow) => boolean {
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

function enterRelation(relation: RelationFieldNode, context: SelectContext): SelectContext {
  return {
    ...context,
    ...getRelatedTable(relation, context),
    relations: [...context.relations, relation.key],
  }
}

/** Compiles a scope from its rule. The lowered scope tests required fields for null, which Prisma rejects. */
function compileScope(relation: RelationFieldNode, context: SelectContext): Where | undefined {
  const rule = getScope(context.scopes, relation.key)?.rule
  if (!rule) return undefined
  const conditions = compileConditions([rule], enterRelation(relation, context))
  return conditions.length > 0 ? { AND: conditions } : undefined
}

function reject(field: { readonly param: string }, reason: string): never {
  return throwFilterError('unknown_field', field, `This field cannot be returned. ${reason}`)
}
