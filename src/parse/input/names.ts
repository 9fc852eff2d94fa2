import type { QueryPlan } from '../../model/binding-plan.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { splitKey } from '../../model/url-key.js'

/**
 * The top-level URL names that a model reads. They are used to tell an object of parameters, such as
 * `{ url: '/a' }` for a model with a `url` field, from a framework's request object.
 */
export interface ModelNames {
  readonly isFilterModel: boolean
  has(key: string): boolean
}

export function getModelNames(plan: FilterPlan | QueryPlan, gridKeys?: RegExp): ModelNames {
  const topLevelNames = new Set(plan.params.properties.map(({ path }) => path[0]))
  if (plan.kind === 'filter') {
    const { prefixPath, fieldTable, groupWords, controls, aliases } = plan
    const filters =
      prefixPath.length > 0 ? [prefixPath[0]] : [...fieldTable.byName.keys(), ...groupWords.keys()]
    for (const name of [...filters, ...[...controls, ...aliases].map(({ path }) => path[0])])
      topLevelNames.add(name)
  }
  return {
    isFilterModel: plan.kind === 'filter',
    has(key) {
      const name = splitKey(key).segments[0]?.toLowerCase() ?? ''
      return (
        topLevelNames.has(name) || topLevelNames.has(name.split('.', 1)[0]) || gridKeys?.test(key) === true
      )
    },
  }
}

/** Whether an object has a key that the model reads, not counting keys that match `ignored`. */
export function hasModelParameter(input: object, names: ModelNames, ignored?: RegExp): boolean {
  return Object.keys(input).some((key) => !ignored?.test(key) && names.has(key))
}
