import type { FilterPlan } from '../model/filter-plan.js'
import { isReversed, type NamedSort, type SortItem } from '../model/named-sorts.js'
import { getKeyCursorField } from '../model/paging-options.js'
import { directionType } from '../model/sort-term.js'
import { getUrlPageType, PAGING_TYPES } from '../parse/filter/paging.js'
import { intType, MAX_INT32 } from '../scalars/int.js'
import { stringType } from '../scalars/string.js'
import { createParameter, type Parameter, toValueSchema } from './parameter.js'
import { describeSummaryControls } from './summary.js'

/** Describes the reserved parameters for search, sorting, paging, facets, fields and summaries. */
export function describeControls(plan: FilterPlan): Parameter[] {
  return [
    ...describeSearch(plan),
    ...describeSort(plan),
    ...describePages(plan),
    ...describeChoices(
      plan.names.facets,
      plan.facets,
      'The fields for which to return value counts or a range.',
    ),
    ...describeSelect(plan),
    ...describeSummaryControls(plan),
  ]
}

function describeSelect({ names, select }: FilterPlan): Parameter[] {
  if (!select) return []
  const { fields, include } = select.choices
  const defaults = fields.filter(({ keys }) => keys.every((key) => select.default.keys.includes(key)))
  const usage = `The fields to return, in place of the default: ${defaults.map(({ name }) => name).join(', ') || 'none'}.`
  return [
    ...describeChoices(names.fields, fields, usage),
    ...describeChoices(names.include, include, 'The relations whose fields to add to each row.'),
  ]
}

/** Describes a list of names, unless there are none to choose from. */
function describeChoices(
  param: string,
  choices: readonly { name: string }[],
  description: string,
): Parameter[] {
  if (choices.length === 0) return []
  const items = { type: 'string', enum: choices.map(({ name }) => name) } as const
  return [createParameter(param, { type: 'array', items }, description)]
}

function describeSearch({ names, searchable, search, settings }: FilterPlan): Parameter[] {
  if (searchable.length === 0) return []
  const fieldNames = searchable.map(({ name }) => name).join(', ')
  const { searchWords } = settings.limits
  const ignored = search.ignoresAccents ? 'case and accents' : 'case'
  const description = {
    words: `Up to ${searchWords} words or quoted phrases. Each must occur, ignoring ${ignored}, in one of: ${fieldNames}.`,
    phrase: `Text that must occur as a whole, ignoring ${ignored}, in one of: ${fieldNames}. Quotes are ordinary characters.`,
    fullText: `A full-text search of: ${fieldNames}. Up to ${searchWords} terms, all of which must match: word, "a phrase", prefix* or -excluded.`,
  }[search.mode]
  return [createParameter(names.q, toValueSchema(stringType, settings), description)]
}

const NULLS_DESCRIPTIONS = {
  first: 'Nulls come first.',
  last: 'Nulls come last.',
  least: 'Null is the smallest value.',
}

/** `-newest` cannot reverse a sort that already descends, so such a sort also has `newest:asc`. */
function listSortSpellings(sort: NamedSort): string[] {
  return [sort.name, `-${sort.name}`, ...(isReversed(sort, 'asc') ? [`${sort.name}:asc`] : [])]
}

function toSortSpelling({ sort, direction }: SortItem): string {
  if (!isReversed(sort, direction)) return sort.name
  return direction === 'desc' ? `-${sort.name}` : `${sort.name}:asc`
}

function describeSort({
  names,
  controls,
  sorts,
  defaultSort,
  model: { nulls },
  settings,
}: FilterPlan): Parameter[] {
  if (sorts.size === 0) return []
  const hasOrder = controls.some(({ control }) => control === 'order')
  const terms = [...sorts.values()].flatMap(listSortSpellings)
  const defaultTerms = defaultSort.map(toSortSpelling)
  // The default sort is listed only if a client could send it. It may use a field that is not sortable.
  // Also, a generated form sends the default, whose minus sign could conflict with the direction
  // parameter.
  const showsDefault =
    !hasOrder &&
    defaultTerms.length > 0 &&
    defaultSort.every(({ sort }) => sorts.get(sort.name.toLowerCase())?.isDeclared === sort.isDeclared)
  return [
    createParameter(
      names.sort,
      {
        type: 'array',
        items: { type: 'string', enum: terms },
        ...(showsDefault && { default: defaultTerms }),
      },
      'The fields to sort by, in order of priority. A leading minus sorts descending.',
      nulls ? NULLS_DESCRIPTIONS[nulls] : 'Null is the greatest value.',
    ),
    ...(hasOrder
      ? [createParameter(names.order, directionType.schema(settings), 'The direction of the sort.')]
      : []),
  ]
}

function describeKeyCursors({ controls, names, fieldTable, model, settings }: FilterPlan): Parameter[] {
  return controls.flatMap(({ control }) => {
    if (control !== 'after' && control !== 'before') return []
    const schema = toValueSchema(getKeyCursorField(fieldTable, model).type, settings)
    const usage = `The key of a row. Returns the page just ${control} that row, in place of \`${names.cursor}\`.`
    return createParameter(names[control], schema, usage)
  })
}

function describePages(plan: FilterPlan): Parameter[] {
  const { names, pageSize, model, settings } = plan
  const size = intType({ min: 1, max: Math.min(pageSize.max, MAX_INT32) })
  const sizeDefault = Number.isFinite(pageSize.default) && { default: pageSize.default }
  const sizeParameter = createParameter(
    names.pageSize,
    { ...size.schema(settings), ...sizeDefault },
    'The number of rows on a page.',
  )
  const limit = createParameter(
    names.limit,
    size.schema(settings),
    `Rows to return, in place of \`${names.pageSize}\`.`,
  )
  if (model.paging === 'cursor') {
    const usage =
      "A page's `nextCursor` or `previousCursor`, with the same sort. Leave it out for the first page."
    return [
      createParameter(names.cursor, { type: 'string' }, usage),
      ...describeKeyCursors(plan),
      sizeParameter,
      limit,
    ]
  }
  return [
    createParameter(
      names.page,
      { ...getUrlPageType(plan).schema(settings), default: model.firstPage },
      `The page, counted from ${model.firstPage}.`,
    ),
    sizeParameter,
    createParameter(
      names.offset,
      PAGING_TYPES.offset.schema(settings),
      `Rows to skip, in place of \`${names.page}\`.`,
    ),
    limit,
  ]
}
