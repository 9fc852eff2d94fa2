import type { CompiledModel } from '../ast/compiled-model.js'
import { RELEVANCE } from '../ast/full-text.js'
import type { DeclaredFacet } from '../ast/resolved-request.js'
import { type Alias, compileAliases } from './aliases.js'
import { compileObjectBinding, type ObjectBinding } from './binding-plan.js'
import { compileFields } from './compile-fields.js'
import type { Rules } from './compiled-rules.js'
import { compileFacets } from './facets.js'
import type { FieldSpecs } from './field-spec.js'
import {
  type AnyFilterOptions,
  CONTROLS,
  type Control,
  GROUP_WORDS,
  type GroupWord,
  OPTIONAL_CONTROLS,
  type ReservedName,
} from './filter-options.js'
import { compileFullTextIndex } from './full-text.js'
import { type FieldPath, type FieldTable, listFieldPaths } from './model-field.js'
import {
  compileDefaultSort,
  compileSorts,
  type NamedSort,
  type SortItem,
  toSortTerms,
} from './named-sorts.js'
import { resolveLeafKey, validateModelKey } from './option-keys.js'
import { getKeyCursorField, toFirstPage, toMaxTotal } from './paging-options.js'
import { compileSearch, type SearchPlan } from './search-options.js'
import { assertDefaultFits, compileSelect, type SelectPlan } from './select.js'
import { type Settings, toSettings } from './settings.js'
import type { SummaryPlan } from './summary.js'
import { assertDistinctNames, startsWithPath, toChildKey, toNameSegments } from './url-key.js'

/** Everything about a filter model that can be worked out before a request arrives. */
export interface FilterPlan {
  readonly kind: 'filter'
  readonly settings: Settings
  readonly fieldTable: FieldTable
  readonly rules: Rules | undefined
  /** The context passed to `.with()`, for the rules. */
  readonly context: unknown
  /** Whether `.with()` was given a `context`, even one that is `undefined`. */
  readonly hasContextOption: boolean
  /**
   * An invalid time zone passed to `.with()`. It usually comes from the client, so parsing rejects it with a
   * 400.
   */
  readonly invalidTimeZone: string | undefined
  readonly model: CompiledModel
  readonly params: ObjectBinding
  readonly prefix: string | undefined
  readonly prefixPath: readonly string[]
  /** The URL name of each reserved parameter, after the `names` option is applied. */
  readonly names: Readonly<Record<ReservedName, string>>
  /** Keyed by lower-case URL name, like `paths` and `sorts`. */
  readonly groupWords: ReadonlyMap<string, GroupWord>
  readonly controls: readonly { readonly control: Control; readonly path: readonly string[] }[]
  readonly paths: ReadonlyMap<string, FieldPath>
  /** The sortable fields and the named sorts. */
  readonly sorts: ReadonlyMap<string, NamedSort>
  /** The default sort as it was written. `model.defaultSort` has its terms. */
  readonly defaultSort: readonly SortItem[]
  readonly aliases: readonly Alias[]
  readonly allowsGroups: boolean
  readonly searchable: readonly FieldPath[]
  readonly search: SearchPlan
  readonly facets: readonly DeclaredFacet[]
  readonly select: SelectPlan | undefined
  readonly summary: SummaryPlan | undefined
  readonly pageSize: { readonly default: number; readonly max: number }
  /** The value of `request.filters` when there are no filters: an empty list for each field. */
  readonly noFilters: Readonly<Record<string, readonly never[]>>
}

/** Validates the options of `defineFilter`, and builds the lookup tables that the parser uses. */
export function compileFilterPlan(
  {
    fields,
    params: paramFields = {},
    key: keyOption,
    aliases = {},
    groups = true,
    sortable = [],
    sorts: declaredSorts = {},
    searchable = [],
    search,
    defaultSort: defaultTerms,
    nulls,
    ties,
    paging,
    firstPage,
    count,
    facets,
    select: selectOption,
    pageSize = {},
    prefix,
    names: nameOverrides = {},
    ...parseOptions
  }: AnyFilterOptions,
  virtuals: FieldSpecs = {},
  summary?: SummaryPlan,
): FilterPlan {
  const names = resolveReservedNames(nameOverrides)
  const groupWords = GROUP_WORDS.map((word) => names[word])
  const isEnabled: Partial<Record<Control, boolean>> = {
    order: nameOverrides.order !== undefined,
    cursor: paging === 'cursor',
    after: nameOverrides.after !== undefined,
    before: nameOverrides.before !== undefined,
    facets: facets !== undefined,
    fields: selectOption !== undefined,
    include: selectOption !== undefined,
  }
  const fieldTable = compileFields(fields, { groupWords, parent: '', reservedWords: [] }, virtuals)
  const params = compileObjectBinding(paramFields)
  const searchPlan = compileSearch(search, searchable)
  const hasRelevance = searchPlan.mode === 'fullText'
  const sorts = compileSorts(fieldTable, sortable, declaredSorts, hasRelevance)
  const paramNames = params.properties.map((property) => property.name)
  const controls = omitClaimedControls(
    [...CONTROLS, ...OPTIONAL_CONTROLS.filter((control) => isEnabled[control] ?? summary !== undefined)],
    names,
    { q: searchable.length === 0, sort: sorts.size === 0 },
    [...paramNames, ...Object.keys(aliases)],
  )
  const controlNames = controls.map((control) => names[control])
  const fieldNames = fieldTable.fields.map(({ name }) => name)
  const filterNames = prefix === undefined ? [...groupWords, ...fieldNames] : [prefix]
  assertDistinctNames(
    [...(prefix === undefined ? fieldNames : []), ...paramNames],
    'One is in "fields" and one in "params". Remove one, or rename it with .param().',
  )
  assertDistinctNames(
    [...controlNames, ...filterNames, ...paramNames],
    'Rename the field with .param(), or a reserved name with the option "names".',
  )

  const paths = listFieldPaths(fieldTable)
  const modelKey = [keyOption ?? (fieldTable.nodes.id?.kind === 'scalar' ? 'id' : [])].flat()
  if (paging === 'cursor' && modelKey.length === 0)
    throw new TypeError('A model that pages by cursor needs a key. Declare "id", or the option "key".')
  if (isEnabled.after || isEnabled.before) getKeyCursorField(fieldTable, { key: modelKey, paging })

  const select = selectOption === undefined ? undefined : compileSelect(fieldTable, selectOption)
  const noOperations = Object.freeze([])
  const defaultSort = compileDefaultSort(fieldTable, sorts, defaultTerms, hasRelevance)
  const key = modelKey.map((name) => validateModelKey(fieldTable, name))
  const searchablePaths = searchable.map((name) => resolveLeafKey(fieldTable, paths, 'searchable', name))
  const listUrlNames = () => [
    ...controlNames,
    ...paramNames,
    ...[...groupWords, ...fieldNames, ...paths.map(({ name }) => name)].map((name) =>
      toChildKey(prefix ?? '', name),
    ),
  ]

  const settings = toSettings(parseOptions)
  const pageSizes = toPageSize(pageSize)
  if (select) assertDefaultFits(select, pageSizes.default, settings.limits)

  return {
    kind: 'filter',
    settings,
    fieldTable,
    rules: undefined,
    context: undefined,
    hasContextOption: false,
    invalidTimeZone: undefined,
    model: {
      fields: fieldTable.nodes,
      copyCheck: [key, key],
      key,
      defaultSort: defaultSort.flatMap(({ sort, direction }) =>
        toSortTerms(sort, direction)
          .filter(({ field }) => !hasRelevance || field !== RELEVANCE)
          .map((term) => Object.freeze(term)),
      ),
      nulls,
      tiesFollowLastTerm: ties === 'follow' || paging === 'cursor',
      paging,
      firstPage: toFirstPage(firstPage, paging),
      maxTotal: toMaxTotal(count),
      maxFacetValues: settings.limits.facetValues,
      fullText: hasRelevance ? compileFullTextIndex(searchPlan, fieldTable, searchable, key) : undefined,
    },
    params,
    prefix,
    prefixPath: prefix === undefined ? [] : toNameSegments(prefix),
    names,
    groupWords: new Map(GROUP_WORDS.map((word) => [names[word].toLowerCase(), word])),
    controls: controls.map((control) => ({ control, path: toNameSegments(names[control]) })),
    paths: new Map(paths.map((path) => [path.name.toLowerCase(), path])),
    sorts,
    defaultSort,
    aliases: compileAliases(fieldTable, aliases, listUrlNames),
    allowsGroups: groups,
    searchable: searchablePaths,
    search: searchPlan,
    facets: compileFacets(fieldTable, facets ?? {}),
    select,
    summary,
    pageSize: pageSizes,
    noFilters: Object.fromEntries(
      fieldTable.fields.filter((field) => !field.children).map(({ node }) => [node.key, noOperations]),
    ),
  }
}

function resolveReservedNames(
  nameOverrides: Partial<Record<ReservedName, string>>,
): Record<ReservedName, string> {
  const reserved = [...GROUP_WORDS, ...CONTROLS, ...OPTIONAL_CONTROLS]
  const unknownName = Object.keys(nameOverrides).find((name) => !reserved.some((word) => word === name))
  if (unknownName)
    throw new TypeError(
      `"${unknownName}" is not a reserved name. The reserved names are ${reserved.join(', ')}.`,
    )
  const bracketed = GROUP_WORDS.find((word) => nameOverrides[word]?.includes('['))
  if (bracketed) throw new TypeError(`The new name of "${bracketed}" cannot have brackets.`)
  return Object.fromEntries(reserved.map((name) => [name, nameOverrides[name] ?? name])) as Record<
    ReservedName,
    string
  >
}

function toPageSize(option: NonNullable<AnyFilterOptions['pageSize']>): FilterPlan['pageSize'] {
  const max = option.max ?? Math.max(1000, option.default ?? 0)
  const size = option.default ?? Math.min(20, max)
  const isSize = (value: number) => value >= 1 && (Number.isInteger(value) || value === Infinity)
  if (!isSize(size) || !isSize(max) || size > max) {
    throw new TypeError(
      `"pageSize" needs whole numbers with 1 <= default <= max, but has ${size} and ${max}.`,
    )
  }
  return { default: size, max }
}

/**
 * Returns the controls, such as `q` and `sort`, whose URL names stay reserved.
 *
 * A control is left out if the model does not use it and a parameter or an alias has its name. For example, a
 * model with no searchable fields can declare its own `q`. Any other unused control stays reserved, so that a
 * client who sends it gets an error that explains why it is not supported.
 */
function omitClaimedControls(
  controls: readonly Control[],
  names: Readonly<Record<Control, string>>,
  isUnused: Partial<Record<Control, boolean>>,
  claimedNames: readonly string[],
): Control[] {
  const claimedPaths = claimedNames.map(toNameSegments)
  return controls.filter(
    (control) =>
      !isUnused[control] ||
      !claimedPaths.some((path) => startsWithPath(path, toNameSegments(names[control]))),
  )
}
