import type { DeclaredFacet, RequestMeta } from '../ast/filter-request.js'
import { compileObjectBinding, type ObjectBinding } from './binding-plan.js'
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
import { compileFields, type FieldPath, type FieldTable, listFieldPaths } from './model-field.js'
import { assertVisible, checkKey, checkSortKey, findPath, type NamedKey } from './option-keys.js'
import { type Settings, toSettings } from './settings.js'
import { splitSortTerm } from './sort-term.js'
import { assertDistinctNames, toPath } from './url-key.js'

/** Everything about a filter model that can be worked out before a request arrives. */
export interface FilterPlan {
  readonly kind: 'filter'
  readonly settings: Settings
  readonly fieldTable: FieldTable
  readonly rules: Rules | undefined
  /** What the rules are given. */
  readonly context: unknown
  /** A request's own zone that does not exist. It usually comes from the client, so it is refused as input is. */
  readonly unknownZone: string | undefined
  readonly meta: RequestMeta
  readonly params: ObjectBinding
  readonly prefix: string | undefined
  readonly prefixPath: readonly string[]
  readonly names: Readonly<Record<ReservedName, string>>
  /** By lower-case URL name, as `paths` and `sortable` are. */
  readonly groupWords: ReadonlyMap<string, GroupWord>
  readonly controls: readonly { readonly control: Control; readonly path: readonly string[] }[]
  readonly paths: ReadonlyMap<string, FieldPath>
  readonly sortable: ReadonlyMap<string, NamedKey>
  readonly searchable: readonly FieldPath[]

  readonly facets: readonly DeclaredFacet[]
  readonly pageSize: { readonly default: number; readonly max: number }
  /** `filters` of a request that filters nothing. */
  readonly noFilters: Readonly<Record<string, readonly never[]>>
}

export function compileFilterPlan(
  {
    fields,
    params: paramFields = {},
    key: keys,
    sortable = [],
    searchable = [],
    defaultSort: defaultTerms,
    nulls,
    ties,
    paging,
    facets,
    pageSize = {},
    prefix,
    names: renamed = {},
    ...others
  }: AnyFilterOptions,
  virtuals: FieldSpecs = {},
): FilterPlan {
  checkChoice('nulls', nulls, ['first', 'last'])
  checkChoice('ties', ties, ['follow'])
  checkChoice('paging', paging, ['uncounted', 'cursor'])
  const names = toNames(renamed)
  const asked = {
    order: renamed.order !== undefined,
    cursor: paging === 'cursor',
    facets: facets !== undefined,
  }
  const controls = [...CONTROLS, ...OPTIONAL_CONTROLS.filter((control) => asked[control])]
  const scope = compileFields(
    fields,
    { groupWords: GROUP_WORDS.map((word) => names[word]), parent: '', own: [] },
    virtuals,
  )
  const params = compileObjectBinding(paramFields)
  const filterNames =
    prefix === undefined
      ? [...GROUP_WORDS.map((word) => names[word]), ...scope.fields.map((f) => f.name)]
      : [prefix]
  assertDistinctNames(
    [...(prefix === undefined ? scope.fields : []), ...params.properties].map(({ name }) => name),
    'One is in "fields" and one in "params". Remove one, or rename it with .param().',
  )
  assertDistinctNames(
    [...controls.map((control) => names[control]), ...filterNames, ...params.properties.map((p) => p.name)],
    'Rename the field with .param(), or a reserved name with the option "names".',
  )

  const paths = listFieldPaths(scope)
  const key = [keys ?? (scope.nodes.id?.kind === 'scalar' ? 'id' : [])].flat()
  if (paging === 'cursor' && key.length === 0)
    throw new TypeError('A model that pages by cursor needs a key. Declare "id", or the option "key".')
  const byName = <T extends NamedKey>(list: T[]) =>
    new Map(list.map((path) => [path.name.toLowerCase(), path]))
  const none = Object.freeze([])
  const defaultSort = (defaultTerms?.split(',') ?? []).map((text) => {
    const { name, direction = 'asc' } = splitSortTerm(text)
    return Object.freeze({ field: checkSortKey(scope, 'defaultSort', name).key, direction })
  })

  return {
    kind: 'filter',
    settings: toSettings(others),
    fieldTable: scope,
    rules: undefined,
    context: undefined,
    unknownZone: undefined,
    meta: {
      fields: scope.nodes,
      key: key.map((name) => checkKey(scope, 'key', name)),
      defaultSort,
      clientNodes: undefined,
      serverNodes: undefined,
      scopes: undefined,
      nulls,
      tiesFollow: ties === 'follow' || paging === 'cursor',
      paging,
      cursor: undefined,
      facets: undefined,
    },
    params,
    prefix,
    prefixPath: prefix === undefined ? [] : toPath(prefix),
    names,
    groupWords: new Map(GROUP_WORDS.map((word) => [names[word].toLowerCase(), word])),
    controls: controls.map((control) => ({ control, path: toPath(names[control]) })),
    paths: byName(paths),
    sortable: byName(
      sortable.map((name) => assertVisible('sortable', checkSortKey(scope, 'sortable', name))),
    ),
    searchable: searchable.map((name) => findPath(scope, paths, 'searchable', name)),

    facets: compileFacets(scope, facets ?? {}),
    pageSize: toPageSize(pageSize),
    noFilters: Object.fromEntries(
      scope.fields.filter((f) => !f.children).map(({ node }) => [node.key, none]),
    ),
  }
}

function checkChoice(option: string, given: string | undefined, choices: readonly string[]): void {
  if (given !== undefined && !choices.includes(given))
    throw new TypeError(`The option "${option}" must be '${choices.join("' or '")}'.`)
}

function toNames(renamed: Partial<Record<ReservedName, string>>): Record<ReservedName, string> {
  const reserved = [...GROUP_WORDS, ...CONTROLS, ...OPTIONAL_CONTROLS]
  const stranger = Object.keys(renamed).find((name) => !reserved.some((word) => word === name))
  if (stranger) throw new TypeError(`"${stranger}" is not a reserved name. Those are ${reserved.join(', ')}.`)
  const bracketed = GROUP_WORDS.find((word) => renamed[word]?.includes('['))
  if (bracketed) throw new TypeError(`The new name of "${bracketed}" cannot have brackets.`)
  return Object.fromEntries(reserved.map((name) => [name, renamed[name] ?? name])) as Record<
    ReservedName,
    string
  >
}

function toPageSize(option: NonNullable<AnyFilterOptions['pageSize']>): FilterPlan['pageSize'] {
  const max = option.max ?? Math.max(1000, option.default ?? 0)
  const size = option.default ?? Math.min(20, max)
  const isSize = (n: number) => n >= 1 && (Number.isInteger(n) || n === Infinity)
  if (!isSize(size) || !isSize(max) || size > max) {
    throw new TypeError(
      `"pageSize" needs whole numbers with 1 <= default <= max, but has ${size} and ${max}.`,
    )
  }
  return { default: size, max }
}
