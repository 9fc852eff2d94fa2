import type { Schema, SortTerm } from '../../ast/filter-request.js'
import { type ObjectBinding, planObject } from '../bind/binding-plan.js'
import type { FieldSpecs } from '../field-spec.js'
import { checkDistinct, toPath } from '../input/key.js'
import type { Rules } from '../rules/rules.js'
import { type Settings, toSettings } from '../settings.js'
import { type ExposedField, type FieldPath, pathsOf, type Scope, toScope } from './exposed-field.js'
import {
  type AnyFilterOptions,
  CONTROLS,
  type Control,
  GROUP_WORDS,
  type GroupWord,
  type ReservedName,
} from './filter-options.js'

/** Everything about a filter model that can be worked out before a request arrives. */
export interface FilterPlan {
  readonly kind: 'filter'
  readonly settings: Settings
  readonly scope: Scope
  readonly rules: Rules | undefined
  /** What the rules are given. */
  readonly context: unknown
  /** A request's own zone that does not exist. It usually comes from the client, so it is refused as input is. */
  readonly unknownZone: string | undefined
  readonly schema: Schema
  readonly params: ObjectBinding
  readonly prefix: string | undefined
  readonly prefixPath: readonly string[]
  readonly names: Readonly<Record<ReservedName, string>>
  /** By lower-case URL name, as `paths` and `sortable` are. */
  readonly groupWords: ReadonlyMap<string, GroupWord>
  readonly controls: readonly { readonly control: Control; readonly path: readonly string[] }[]
  readonly paths: ReadonlyMap<string, FieldPath>
  readonly sortable: ReadonlyMap<string, FieldPath>
  readonly searchable: readonly FieldPath[]

  readonly pageSize: { readonly default: number; readonly max: number }
  /** `filters` of a request that filters nothing. */
  readonly noFilters: Readonly<Record<string, readonly never[]>>
}

export function planFilter(
  {
    fields,
    params: paramFields = {},
    key: keys,
    sortable = [],
    searchable = [],
    defaultSort: defaultTerms,
    pageSize = {},
    prefix,
    names: renamed = {},
    ...others
  }: AnyFilterOptions,
  virtuals: FieldSpecs = {},
): FilterPlan {
  const names = toNames(renamed)
  const scope = toScope(
    fields,
    { groupWords: GROUP_WORDS.map((word) => names[word]), parent: '', own: [] },
    virtuals,
  )
  const params = planObject(paramFields)
  const filterNames =
    prefix === undefined
      ? [...GROUP_WORDS.map((word) => names[word]), ...scope.fields.map((f) => f.name)]
      : [prefix]
  checkDistinct(
    [...CONTROLS.map((control) => names[control]), ...filterNames, ...params.properties.map((p) => p.name)],
    'Rename the field with .param(), or a reserved name with the option "names".',
  )

  const paths = pathsOf(scope)
  function checked(option: string, key: string, toMany = false): string {
    const passed: ExposedField[] = []
    for (const part of key.split('.')) {
      const field = (passed.length > 0 ? passed.at(-1)?.scope : scope)?.byKey.get(part)
      if (!field) break
      passed.push(field)
    }
    if (passed.length < key.split('.').length || passed.at(-1)?.node.kind !== 'scalar')
      throw new TypeError(`"${key}" in "${option}" is not the key of a scalar field.`)
    if (!toMany && passed.some(({ node }) => node.kind === 'many')) {
      throw new TypeError(`"${key}" in "${option}" goes through a to-many relation, which has no order.`)
    }
    return key
  }
  function find(option: string, key: string, toMany = false): FieldPath {
    checked(option, key, toMany)
    const path = paths.find((candidate) => candidate.key === key && !candidate.field.virtual)
    if (!path)
      throw new TypeError(`"${key}" in "${option}" is hidden. To keep it from filters alone, use .ops().`)
    return path
  }
  const key = [keys ?? (scope.nodes.id?.kind === 'scalar' ? 'id' : [])].flat()
  const byName = (list: FieldPath[]) => new Map(list.map((path) => [path.name.toLowerCase(), path]))
  const none = Object.freeze([])
  const defaultSort = (defaultTerms?.split(',') ?? []).map((text) => {
    const { name, direction } = splitSortTerm(text)
    return Object.freeze({ field: checked('defaultSort', name), direction })
  })

  return {
    kind: 'filter',
    settings: toSettings(others),
    scope,
    rules: undefined,
    context: undefined,
    unknownZone: undefined,
    schema: {
      fields: scope.nodes,
      key: key.map((name) => checked('key', name)),
      defaultSort,
      rules: [],
      scopes: undefined,
    },
    params,
    prefix,
    prefixPath: prefix === undefined ? [] : toPath(prefix),
    names,
    groupWords: new Map(GROUP_WORDS.map((word) => [names[word].toLowerCase(), word])),
    controls: CONTROLS.map((control) => ({ control, path: toPath(names[control]) })),
    paths: byName(paths),
    sortable: byName(sortable.map((name) => find('sortable', name))),
    searchable: searchable.map((name) => find('searchable', name, true)),

    pageSize: toPageSize(pageSize),
    noFilters: Object.fromEntries(scope.fields.filter((f) => !f.scope).map(({ node }) => [node.key, none])),
  }
}

export function splitSortTerm(text: string): { name: string; direction: SortTerm['direction'] } {
  const term = text.trim()
  return { name: term.replace(/^[+-]/, '').trim(), direction: term[0] === '-' ? 'desc' : 'asc' }
}

function toNames(renamed: Partial<Record<ReservedName, string>>): Record<ReservedName, string> {
  const reserved = [...GROUP_WORDS, ...CONTROLS]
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
