import { type ColumnFieldNode, getField } from '../../ast/field-node.js'
import type { FilterRequest } from '../../ast/filter-request.js'
import type { CoreTree } from '../../lower/core-node.js'
import { lower } from '../../lower/lower.js'
import { getTieBreakDirection } from '../../lower/lower-sort.js'
import { throwFilterError } from '../shared/errors.js'
import { type CompileContext, getLink } from './context.js'
import { type Item, toMerging } from './grouping.js'
import { toOrder } from './order-by.js'

// LIMIT, OFFSET, FETCH, DISTINCT ON and HAVING pick among the rows that WHERE leaves. A filter added to
// WHERE would make them pick rows that the caller's query does not return.

/** What an adapter knows of a caller's query that has one of those clauses. */
export interface PickingQuery<S> {
  readonly scope: CompileContext<S>
  /** Whether it has a limit, an offset or a fetch. */
  readonly isLimited: boolean
  /** Whether its limit also lets through the rows that tie with the last one. */
  readonly keepsTies: boolean
  readonly hasJoins: boolean
  readonly hasHaving: boolean
  readonly isDistinct: boolean
  readonly selected: readonly Item[]
  readonly distinctOn: readonly Item[] | undefined
  readonly groupBy: readonly Item[] | undefined
  /** The keys of the fields that the option `columns` maps. */
  readonly mapped: readonly string[]
  /** How to select from such a query as a subquery, in the adapter's own code. */
  readonly subqueryExample: string
  toItem(column: S): Item
}

/** A condition that keeps only the rows that the caller's query picks. It replaces the query's limit. */
export interface Restriction<S> {
  /** What the picking subquery must select besides its own columns, by name. */
  readonly extras: Readonly<Record<string, S>>
  /** What it must be ordered by after its own order, so that every statement picks the same rows. */
  readonly order: readonly S[]
  toCondition(subquery: S): S
}

/** Postgres' usual set-returning functions, which repeat a row as a join does. */
const RETURNS_SET =
  /^(?:(?!\bselect\b).)*\b(?:unnest|generate_\w+|\w+_to_table|regexp_matches|jsonb?_(?:each|array_elements|object_keys)\w*)\s*\(/is

/**
 * Decides how a request stays within the query's rows. Returns nothing if a filter in WHERE already does.
 * A `TypeError` depends only on the query and the model, so no URL can cause one.
 */
export function toRestriction<S>(query: PickingQuery<S>, request: FilterRequest): Restriction<S> | undefined {
  const { scope, isLimited, distinctOn, groupBy, selected } = query
  const { raw, list } = scope.sql
  const key = columnsOf(request['~schema'].key, request, scope)
  // These may come from a joined table, and then differ between rows that have the same key.
  const mapped = distinctOn && query.hasJoins && !groupBy ? columnsOf(query.mapped, request, scope) : []

  if (!isLimited && (!distinctOn || (includesAll(query, distinctOn, key) && mapped.length === 0))) {
    checkHaving(query, request)
    return undefined
  }

  const merged = [groupBy, query.isDistinct ? selected : undefined].filter((items) => items !== undefined)
  if (key.length === 0) requireSubquery(query, 'the model has no key')
  if ((query.hasHaving && !groupBy) || !merged.every((items) => includesAll(query, items, key)))
    requireSubquery(query, "its distinct or group by leaves out the model's key")
  const mayRepeatKey =
    query.hasJoins && ![distinctOn, ...merged].some((items) => hasOneRowPerKey(query, items, key))
  if (mayRepeatKey || selected.some(({ text }) => RETURNS_SET.test(text)))
    requireSubquery(query, "a join or a function may repeat the model's key")
  checkHaving(query, request)

  // Only Postgres has DISTINCT ON. As text, a row compares equal even if it holds nulls or json.
  const identity = mapped.length > 0 ? [...key, raw`cast(row${list(mapped)} as text)`] : key
  const names = identity.map((_, at) => `picked${at}`)
  const order = distinctOn ? [...toDefaultOrder(request, scope), ...identity.slice(key.length)] : key
  return {
    extras: Object.fromEntries(identity.map((column, at) => [names[at], column])),
    order: query.keepsTies && !distinctOn ? [] : order,
    // MySQL allows no LIMIT directly inside IN, hence the second level.
    toCondition: (subquery) =>
      raw`${list(identity)} in (select ${raw([names.join(', ')])} from ${subquery} as picked)`,
  }
}

/** For a function that can only add to WHERE, of a query whose order may not be complete yet. */
export function checkDistinctOn<S>(query: PickingQuery<S>, request: FilterRequest): void {
  const key = columnsOf(request['~schema'].key, request, query.scope)
  if (query.distinctOn && !includesAll(query, query.distinctOn, key))
    requireSubquery(query, "its distinct on leaves out the model's key")
}

export function requireSubquery(
  query: Pick<PickingQuery<unknown>, 'subqueryExample'>,
  reason: string,
): never {
  throw new TypeError(
    `A filter could change which rows this query picks, because ${reason}. Select from it as a subquery: ${query.subqueryExample}`,
  )
}

/** A client's filter must keep or drop whole groups. One that shrank a group could make it pass HAVING. */
function checkHaving<S>(query: PickingQuery<S>, request: FilterRequest): void {
  if (!query.hasHaving) return
  const { scope, groupBy = [] } = query
  const { key, serverNodes } = request['~schema']
  const keepsKey = includesAll(query, groupBy, columnsOf(key, request, scope))

  function check(node: CoreTree): void {
    if (typeof node === 'boolean') return
    if ('nodes' in node) {
      node.nodes.forEach(check)
      return
    }
    if (keepsKey && !(query.hasJoins && query.mapped.includes(node.field.key))) return
    const columns =
      node.kind === 'one' || node.kind === 'many'
        ? getLink(node.field).from.map(scope.source.column)
        : [scope.source.field(node.field)]
    if (!includesAll(query, groupBy, columns))
      throwFilterError(
        'unknown_field',
        node.field,
        'Expected a filter on a field that these rows are grouped by.',
      )
  }

  const nodes = request.where.nodes.filter((node) => !serverNodes?.includes(node))
  check(lower({ ...request, where: { kind: 'and', nodes } }))
}

/** The order of a request with no `sort`. */
function toDefaultOrder<S>(request: FilterRequest, scope: CompileContext<S>): S[] {
  const schema = request['~schema']
  const direction = getTieBreakDirection(schema, schema.defaultSort)
  const ties = schema.key.map((field) => ({ field, direction }))
  return toOrder({ ...request, sort: [...schema.defaultSort, ...ties] }, scope)
}

function columnsOf<S>(keys: readonly string[], request: FilterRequest, { source }: CompileContext<S>): S[] {
  const { fields } = request['~schema']
  return keys
    .filter((key) => Object.hasOwn(fields, key))
    .map((key) => source.field(getField(fields, key) as ColumnFieldNode))
}

/** Whether there are columns, and each is among the items. An alias or a position stands for what it names. */
function includesAll<S>(
  { selected, toItem }: PickingQuery<S>,
  items: readonly Item[],
  columns: readonly S[],
): boolean {
  const resolved = items.map((item) => {
    const name = item.text.replace(/["`]/g, '')
    return selected.find(({ alias }, at) => alias === name || String(at + 1) === name) ?? item
  })
  return columns.length > 0 && columns.every(toMerging(resolved, undefined, toItem).keeps)
}

/** Whether merging rows by these items leaves one for each key: they hold the key, and nothing of a joined table. */
function hasOneRowPerKey<S>(
  query: PickingQuery<S>,
  items: readonly Item[] | undefined,
  key: readonly S[],
): boolean {
  if (!items || !includesAll(query, items, key)) return false
  if (items.length === key.length && items.every(({ text }) => !/[,*]/.test(text))) return true
  const tableOf = ({ text }: Item) => /^([\w"`.]+)\.(?:[\w"`]+|\*)$/.exec(text)?.[1]
  const tables = new Set([...key.map(query.toItem), ...items].map(tableOf))
  return tables.size === 1 && !tables.has(undefined)
}
