import type { FilterPlan } from '../../model/filter-plan.js'
import type { QueryPlan } from '../../model/query-plan.js'
import { splitKey } from '../../model/url-key.js'

/** The top-level names that a model reads, which tell its parameters from a framework's members. */
export interface ModelNames {
  readonly areFilters: boolean
  has(key: string): boolean
}

export function getModelNames(plan: FilterPlan | QueryPlan, gridKeys?: RegExp): ModelNames {
  const heads = new Set(plan.params.properties.map(({ path }) => path[0]))
  if (plan.kind === 'filter') {
    const { prefixPath, fieldTable: scope, groupWords, controls } = plan
    const filters = prefixPath.length > 0 ? [prefixPath[0]] : [...scope.byName.keys(), ...groupWords.keys()]
    for (const head of [...filters, ...controls.map(({ path }) => path[0])]) heads.add(head)
  }
  return {
    areFilters: plan.kind === 'filter',
    has(key) {
      const head = splitKey(key).segments[0]?.toLowerCase() ?? ''
      return heads.has(head) || heads.has(head.split('.', 1)[0]) || gridKeys?.test(key) === true
    },
  }
}

/** Whether an object has a key that the model reads, apart from those that a framework would explain. */
export function hasModelParameter(input: object, names: ModelNames, explained?: RegExp): boolean {
  return Object.keys(input).some((key) => !explained?.test(key) && names.has(key))
}
