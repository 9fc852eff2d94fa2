import { getField, type ScalarFieldNode } from '../../ast/field-node.js'
import type { FilterRequest } from '../../ast/filter-request.js'
import { type LoweredFacet, lowerFacets } from '../../lower/facets.js'
import { toJsonTypedField } from '../../lower/json-members.js'
import { lower } from '../../lower/lower.js'
import { mapDriverErrors } from '../shared/driver-errors.js'
import { throwFilterError } from '../shared/errors.js'
import {
  countFacetsInSequence,
  type FacetResult,
  toRangeFacet,
  toValuesFacet,
} from '../shared/facet-results.js'
import { toClientInput } from './client-input.js'
import { getLink } from './context.js'
import { fromRead } from './cursor.js'
import { toStored } from './dialect.js'
import type { QueryExecutor } from './executor.js'
import { toFacetSource } from './facet-source.js'
import { toOrder } from './order-by.js'

export function countFacetsWith<S>(executor: QueryExecutor<S>, request: FilterRequest): Promise<object> {
  const facets = lowerFacets(request)
  const columns = () => facets.flatMap((facet) => Object.values(toFacetSource(facet, executor.scope).extras))
  return mapDriverErrors(request, toClientInput(executor, request, columns), () =>
    countFacetsInSequence(facets, (facet) => countFacet(executor, facet)),
  )
}

async function countFacet<S>(executor: QueryExecutor<S>, facet: LoweredFacet): Promise<FacetResult> {
  checkMerging(executor, facet)
  const { scope } = executor
  const { raw, allOf, list } = scope.sql
  const { dialect } = scope
  const { field, isMultiValued, maxValues } = facet
  const { extras, join, value } = toFacetSource(facet, scope)
  const picking = executor.picksByOrder ? toOrder(facet.request, scope) : []
  const summarise = (write: (rows: S) => S) =>
    executor.summarise({ where: lower(facet.request), extras, order: picking }, write)

  const decode = decoderOf(executor, facet)
  const isTimestamp = field.storage === 'datetime' && !decode
  const held = toJsonTypedField({ ...field, kind: 'scalar' })
  // An enum and a timestamp are read as the text that they are by then.
  const readAs: ScalarFieldNode =
    held.members || isTimestamp ? { ...held, type: 'string', storage: 'string' } : held
  const read = (column: S) => dialect.cursor.read(column, readAs)
  const toMillisecond = (column: S) => (isTimestamp ? dialect.toMillisecond(column) : column)
  function toStoredValue(selected: unknown): unknown {
    const text = fromRead(selected)
    if (text === null) return text
    if (decode) return decode(text)
    if (held.type === 'boolean' && typeof text === 'string') return Number(text) || Number(text === 'true')
    return isTimestamp && /^-?[\d.]+$/.test(String(text)) ? Number(text) : text
  }

  if (facet.kind === 'range') {
    const [least, greatest] = [raw`least0`, raw`greatest0`].map((end) => read(toMillisecond(end))) as [S, S]
    const [row] = await summarise(
      (rows) =>
        raw`(select ${least} as facetvalue, ${greatest} as facetother from (select min(${value}) as least0, max(${value}) as greatest0 from ${rows} as matching ${join}) as ends)`,
    )
    return toRangeFacet(facet, toStoredValue(row?.facetvalue ?? null), toStoredValue(row?.facetother ?? null))
  }

  const item = raw`item`
  const bind = field.path ? dialect.json.bind : (dialect.values.enum ?? scope.sql.bind)
  const labels = field.members?.map((member) => bind(toStored(field, member)))
  const where = allOf([
    field.kind === 'array' ? raw`item is not null` : raw`1 = 1`,
    ...(labels && !decode ? [raw`(item is null or item in ${list(labels)})`] : []),
  ])
  const order = held.type === 'string' ? dialect.inCodePointOrder(item) : item
  // Engines order an enum each in their own way, so all of its members are read.
  const limit = Math.min(Math.floor(maxValues) + 1 + (labels?.length ?? 0), Number.MAX_SAFE_INTEGER)

  const { groupableDate } = dialect.cursor
  const grouped = field.storage === 'date' && groupableDate ? groupableDate(value) : toMillisecond(value)
  const counted = await summarise((rows) => {
    const [total, found] = isMultiValued
      ? [
          raw`count(distinct place)`,
          raw`select place, ${grouped} as item from (select row_number() over () as place, ${raw([Object.keys(extras).join(', ')])} from ${rows} as numbered) as matching ${join}`,
        ]
      : [raw`count(*)`, raw`select ${grouped} as item from ${rows} as matching ${join}`]
    const groups = raw`select item, ${total} as total from (${found}) as facetrows where ${where} group by item`
    const first = raw`select * from (${groups}) as facetgroups order by total desc, item is null, ${order} limit ${raw([String(limit)])}`
    return raw`(select ${read(item)} as facetvalue, total as facetother from (${first}) as facetfirst)`
  })
  return toValuesFacet(
    facet,
    counted.map((row) => [toStoredValue(row.facetvalue), Number(row.facetother)]),
  )
}

function decoderOf<S>(
  { scope }: QueryExecutor<S>,
  { path, field }: LoweredFacet,
): ((stored: unknown) => unknown) | undefined {
  const last = path.at(-1)
  return (last ? scope.source.related(getLink(last.relation), 'facet0t') : scope.source).decoder?.(field)
}

/** A row that merges several has no one value for a column that the query leaves out. */
function checkMerging<S>(
  { grouping, scope: { source } }: QueryExecutor<S>,
  { request, path: [step], field }: LoweredFacet,
): void {
  if (!grouping) return
  const { key, fields } = request['~schema']
  const keyColumns = key.map((part) => source.field(getField(fields, part) as ScalarFieldNode))
  const needed = step ? getLink(step.relation).from.map(source.column) : [source.field(field)]
  if (![keyColumns, needed].some((columns) => columns.length > 0 && columns.every(grouping.keeps)))
    throwFilterError('unknown_field', field, 'Expected a facet of a field that these rows have.')
}
