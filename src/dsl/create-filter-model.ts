import type { FilterRequest } from '../ast/filter-request.js'
import type { AnyFilterOptions } from '../model/filter-options.js'
import { compileFilterPlan, type FilterPlan } from '../model/filter-plan.js'
import { isPlainObject } from '../model/plain-object.js'
import {
  addDefaults,
  addFlag,
  addMeasures,
  addScopes,
  addVirtual,
  addWhere,
} from '../model/rules/define-rules.js'
import { compileSummary } from '../model/summary.js'
import { compileKeyTable } from '../parse/filter/key-table.js'
import { parseFilter } from '../parse/filter/parse-filter.js'
import { getModelNames } from '../parse/input/names.js'
import { findTimeZone } from '../scalars/time-zone.js'
import { toSpec } from './field.js'
import { createModel, type Model } from './model.js'

/**
 * Creates the object that `defineFilter` returns. `.virtual()`, `.flag()` and `.summary()` add URL names, so
 * they compile the model again and pass the current plan as `previous`.
 */
export function createFilterModel(options: AnyFilterOptions, previous?: FilterPlan): Model<FilterRequest> {
  const virtuals = Array.from(previous?.rules?.virtuals ?? [], ([key, { spec }]) => [key, spec])
  const compiled = compileFilterPlan(options, Object.fromEntries(virtuals), previous?.summary)
  const keyTable = compileKeyTable(compiled)
  const names = getModelNames(compiled)

  /**
   * Wraps a plan in a model. Models that differ only in rules or in `.with()` share the tables above.
   */
  function toModel(plan: FilterPlan): Model<FilterRequest> {
    return Object.assign(
      createModel(plan, (input) => parseFilter(plan, keyTable, input), names),
      {
        where: (rule: unknown) => toModel({ ...plan, rules: addWhere(plan, rule) }),
        scope: (rules: unknown) => toModel({ ...plan, rules: addScopes(plan, rules) }),
        defaults: (rule: unknown) => toModel({ ...plan, rules: addDefaults(plan, rule) }),
        virtual(key: string, field: unknown, rule: unknown) {
          const spec = toSpec(field, `the virtual filter "${key}"`)
          return createFilterModel(options, { ...plan, rules: addVirtual(plan, key, spec, rule) })
        },
        flag: (key: string, rule: unknown) =>
          createFilterModel(options, { ...plan, rules: addFlag(plan, key, rule) }),
        summary(declared: unknown) {
          if (plan.summary) throw new TypeError('The model has a summary already.')
          const summary = compileSummary(plan.fieldTable, declared)
          return createFilterModel(options, { ...plan, summary, rules: addMeasures(plan, summary) })
        },
        with: (requestOptions: unknown) => toModel(applyRequestOptions(plan, requestOptions)),
      },
    )
  }

  const { settings, rules, context, hasContextOption, invalidTimeZone } = previous ?? compiled
  return toModel({ ...compiled, settings, rules, context, hasContextOption, invalidTimeZone })
}

/** Implements `.with()`. A blank time zone is ignored, and an invalid one is rejected later, by `parse`. */
function applyRequestOptions(plan: FilterPlan, requestOptions: unknown): FilterPlan {
  if (!isPlainObject(requestOptions))
    throw new TypeError('Expected .with() to be given { context, timeZone, unknown }.')
  const next = { ...plan }
  for (const option of Object.keys(requestOptions)) {
    const value = requestOptions[option]
    if (option === 'context') {
      next.context = value
      next.hasContextOption = true
    } else if (option === 'unknown') {
      if (value === undefined) continue
      if (value !== 'reject' && value !== 'ignore')
        throw new TypeError(`The option "unknown" must be 'reject' or 'ignore'.`)
      next.settings = { ...next.settings, unknown: value }
    } else if (option !== 'timeZone') {
      throw new TypeError(`"${option}" is not an option. Use context, timeZone or unknown.`)
    } else if (typeof value === 'string') {
      if (value === '') continue
      const timeZone = findTimeZone(value)
      next.invalidTimeZone = timeZone ? undefined : value
      if (timeZone) next.settings = { ...next.settings, timeZone }
    } else if (value !== undefined && value !== null) {
      next.invalidTimeZone = typeof value
    }
  }
  return next
}
