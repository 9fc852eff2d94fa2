import type { FilterPlan } from '../model/filter-plan.js'
import { DIRECTION } from '../model/sort-term.js'
import { PAGING_TYPES } from '../parse/filter/paging.js'
import { intType, MAX_INT32 } from '../scalars/int.js'
import { stringType } from '../scalars/string.js'
import { type Parameter, parameter, valueSchema } from './parameter.js'

export function describeControls(plan: FilterPlan): Parameter[] {
  return [...describeSearch(plan), ...describeSort(plan), ...describePages(plan), ...describeFacets(plan)]
}

function describeFacets({ names, facets }: FilterPlan): Parameter[] {
  if (facets.length === 0) return []
  const items = { type: 'string', enum: facets.map(({ name }) => name) } as const
  return [
    parameter(
      names.facets,
      { type: 'array', items },
      'The fields whose values to count, or whose range to give.',
    ),
  ]
}

function describeSearch({ names, searchable, settings }: FilterPlan): Parameter[] {
  if (searchable.length === 0) return []
  const where = searchable.map(({ name }) => name).join(', ')
  const rule = `Up to ${settings.limits.searchWords} words or quoted phrases. Each must occur, ignoring case, in one of: ${where}.`
  return [parameter(names.q, valueSchema(stringType, settings), rule)]
}

function describeSort({
  names,
  controls,
  sortable,
  meta: { defaultSort, nulls },
  settings,
}: FilterPlan): Parameter[] {
  const paths = [...sortable.values()]
  if (paths.length === 0) return []
  const hasOrder = controls.some(({ control }) => control === 'order')
  const terms = paths.flatMap(({ name }) => [name, `-${name}`])
  const fallback = defaultSort.map(
    ({ field, direction }) =>
      (direction === 'desc' ? '-' : '') + paths.find(({ key }) => key === field)?.name,
  )
  // The default order may use a field that clients cannot name.
  // A form sends a default as it stands, where its minus could contradict the direction.
  const canBeSent =
    !hasOrder &&
    fallback.length > 0 &&
    defaultSort.every(({ field }) => paths.some(({ key }) => key === field))
  return [
    parameter(
      names.sort,
      { type: 'array', items: { type: 'string', enum: terms }, ...(canBeSent && { default: fallback }) },
      'The fields to sort by, the first one first. A minus sorts downward.',
      nulls ? `Nulls come ${nulls}.` : 'Null is the greatest value.',
    ),
    ...(hasOrder ? [parameter(names.order, DIRECTION.schema(settings), 'The direction of the sort.')] : []),
  ]
}

function describePages({ names, pageSize, meta: schema, settings }: FilterPlan): Parameter[] {
  const size = intType({ min: 1, max: Math.min(pageSize.max, MAX_INT32) })
  const sizeDefault = Number.isFinite(pageSize.default) && { default: pageSize.default }
  const sizeParameter = parameter(
    names.pageSize,
    { ...size.schema(settings), ...sizeDefault },
    'The number of rows on a page.',
  )
  const limit = parameter(
    names.limit,
    size.schema(settings),
    `Rows to return, in place of \`${names.pageSize}\`.`,
  )
  if (schema.paging === 'cursor') {
    const usage =
      "A page's `nextCursor` or `previousCursor`, with the same sort. Leave it out for the first page."
    return [parameter(names.cursor, { type: 'string' }, usage), sizeParameter, limit]
  }
  return [
    parameter(names.page, { ...PAGING_TYPES.page.schema(settings), default: 1 }, 'The page, counted from 1.'),
    sizeParameter,
    parameter(
      names.offset,
      PAGING_TYPES.offset.schema(settings),
      `Rows to skip, in place of \`${names.page}\`.`,
    ),
    limit,
  ]
}
