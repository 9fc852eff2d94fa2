import type { FilterPlan } from '../../model/filter-plan.js'
import type { FieldPath } from '../../model/model-field.js'

/** Finds a field that one of a grid's options lists by its URL name. Throws if the model has no such field. */
export function getOptionField(plan: FilterPlan, urlName: string, option: string): FieldPath {
  const path = plan.paths.get(urlName.toLowerCase())
  if (!path) throw new TypeError(`"${urlName}" in "${option}" is not the URL name of a field.`)
  return path
}
