import { getField, type ScalarFieldNode } from '../ast/field-node.js'
import type { FilterRequest } from '../ast/filter-request.js'
import { mapDriverErrors } from '../execute/driver-errors.js'
import { throwFilterError } from '../execute/errors.js'
import {
  countFacetsInSequence,
  type FacetResult,
  toRangeFacet,
  toValuesFacet,
} from '../execute/facet-results.js'
import { type LoweredFacet, lowerFacets } from '../lower/facets.js'
import { lower } from '../lower/lower.js'
import { createClientInput } from './client-input.js'
import { FACET_OTHER, FACET_VALUE } from './column-names.js'
import { getLink } from './context.js'
import { toStoredValue } from './dialect.js'
import type { QueryExecutor } from './executor.js'
import { compileFacetSource } from './facet-source.js'
import { assertModelSupported } from './model-support.js'
import { compileOrder } from './order-by.js'
import { createValueReader } from './value-reader.js'

/** Counts the request's facets, with one statement for each. */
export function countFacetsWith<Sql>(executor: QueryExecutor<Sql>, request: FilterRequest): Promise<object> {
  assertModelSupported(request, executor.context)
  const facets = lowerFacets(request)
  const columns = () =>
    facets.flatMap((facet) => Object.values(compileFacetSource(facet, executor.context).extras))
  return mapDriverErrors(request, createClientInput(executor, request, columns), () =>
    countFacetsInSequence(facets, (facet) => countFacet(executor, facet)),
  )
}

async function countFacet<Sql>(executor: QueryExecutor<Sql>, facet: LoweredFacet): Promise<FacetResult> {
  assertFacetSurvivesGrouping(executor, facet)
  const { context } = executor
  const { raw, allOf, list } = context.sql
  const { dialect } = context
  const { field, isMultiValued, maxValues } = facet
  const { extras, join, value } = compileFacetSource(facet, context)
  const pickingOrder = executor.picksByOrder ? compileOrder(facet.request, context) : []
  const summarize = (buildSummary: (rows: Sql) => Sql) =>
    executor.summarize({ where: lower(facet.request), extras, order: pickingOrder }, buildSummary)

  const { scalarField, isDecoded, read, toMillisecond, parseValue } = createValueReader(
    dialect,
    field,
    getFacetDecoder(executor, facet),
  )
  const [valueName, otherName] = [raw([FACET_VALUE]), raw([FACET_OTHER])]

  const preserveDate = field.storage === 'date' ? dialect.cursor.toGroupableDate : undefined

  if (facet.kind === 'range') {
    const [min, max] = [raw`min(${value})`, raw`max(${value})`].map((end) => preserveDate?.(end) ?? end) as [
      Sql,
      Sql,
    ]
    const [least, greatest] = [raw`least0`, raw`greatest0`].map((end) => read(toMillisecond(end))) as [
      Sql,
      Sql,
    ]
    const [row] = await summarize(
      (rows) =>
        raw`(select ${least} as ${valueName}, ${greatest} as ${otherName} from (select ${min} as least0, ${max} as greatest0 from ${rows} as matching ${join}) as ends)`,
    )
    return toRangeFacet(facet, parseValue(row?.[FACET_VALUE] ?? null), parseValue(row?.[FACET_OTHER] ?? null))
  }

  const item = raw`item`
  const bind = field.path ? dialect.json.bind : (dialect.valueBinders.enum ?? context.sql.bind)
  const labels = field.members?.map((member) => bind(toStoredValue(field, member)))
  const where = allOf([
    field.kind === 'array' ? raw`item is not null` : raw`1 = 1`,
    ...(labels && !isDecoded ? [raw`(item is null or item in ${list(labels)})`] : []),
  ])
  const order = scalarField.type === 'string' ? dialect.collateByCodePoint(item) : item
  // Read one value more than is returned, to learn whether there are more. Engines order enums differently,
  // so read all the members of an enum.
  const limit = Math.min(Math.floor(maxValues) + 1 + (labels?.length ?? 0), Number.MAX_SAFE_INTEGER)

  const grouped = preserveDate?.(value) ?? toMillisecond(value)
  const counted = await summarize((rows) => {
    // A row can have the same value several times. Number the rows, so that each is counted once.
    const [total, valueRows] = isMultiValued
      ? [
          raw`count(distinct place)`,
          raw`select place, ${grouped} as item from (select row_number() over () as place, ${raw([Object.keys(extras).join(', ')])} from ${rows} as numbered) as matching ${join}`,
        ]
      : [raw`count(*)`, raw`select ${grouped} as item from ${rows} as matching ${join}`]
    const groups = raw`select item, ${total} as total from (${valueRows}) as facetrows where ${where} group by item`
    const topGroups = raw`select * from (${groups}) as facetgroups order by total desc, item is null, ${order} limit ${raw([String(limit)])}`
    return raw`(select ${read(item)} as ${valueName}, total as ${otherName} from (${topGroups}) as facetfirst)`
  })
  return toValuesFacet(
    facet,
    counted.map((row) => [parseValue(row[FACET_VALUE]), Number(row[FACET_OTHER])]),
  )
}

function getFacetDecoder<Sql>(
  { context }: QueryExecutor<Sql>,
  { path, field }: LoweredFacet,
): ((stored: unknown) => unknown) | undefined {
  const last = path.at(-1)
  return (last ? context.table.related(getLink(last.relation), 'facet0t') : context.table).getDecoder?.(field)
}

/** A group of rows has no single value for a column that the grouping leaves out, so reject a facet of one. */
function assertFacetSurvivesGrouping<Sql>(
  { grouping, context: { table } }: QueryExecutor<Sql>,
  { request, path: [step], field }: LoweredFacet,
): void {
  if (!grouping) return
  const { key, fields } = request['~schema']
  const keyColumns = key.map((name) => table.field(getField(fields, name) as ScalarFieldNode))
  const needed = step ? getLink(step.relation).from.map(table.column) : [table.field(field)]
  if (![keyColumns, needed].some((columns) => columns.length > 0 && columns.every(grouping.keeps)))
    throwFilterError('unknown_field', field, 'Expected a facet of a field that these rows have.')
}
