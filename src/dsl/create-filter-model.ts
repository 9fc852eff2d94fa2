import type { FilterRequest } from '../ast/filter-request.js'
import type { VirtualFilter } from '../model/compiled-rules.js'
import type { AnyFilterOptions } from '../model/filter-options.js'
import { compileFilterPlan, type FilterPlan } from '../model/filter-plan.js'
import { isPlainObject } from '../model/plain-object.js'
import { addDefaults, addScopes, addVirtual, addWhere } from '../model/rules/define-rules.js'
import { toKeyTable } from '../parse/filter/key-table.js'
import { parseFilter } from '../parse/filter/parse-filter.js'
import { getModelNames } from '../parse/input/names.js'
import { findTimeZone } from '../scalars/time-zone.js'
import { toSpec } from './field.js'
import { createModel, type Model } from './model.js'

/** `earlier` is the plan of a model that this one adds a virtual filter to. */
export function createFilterModel(options: AnyFilterOptions, earlier?: FilterPlan): Model<FilterRequest> {
  const virtuals = Array.from(earlier?.rules?.virtuals ?? [], ([key, { spec }]) => [key, spec])
  const planned = compileFilterPlan(options, Object.fromEntries(virtuals))
  const keys = toKeyTable(planned)
  const names = getModelNames(planned)

  /** Models that differ only in their rules, context or zone share these tables. */
  function toModel(plan: FilterPlan): Model<FilterRequest> {
    return Object.assign(
      createModel(plan, (input) => parseFilter(plan, keys, input), names),
      {
        where: (rule: unknown) => toModel({ ...plan, rules: addWhere(plan, rule) }),
        scope: (rules: unknown) => toModel({ ...plan, rules: addScopes(plan, rules) }),
        defaults: (rule: unknown) => toModel({ ...plan, rules: addDefaults(plan, rule) }),
        virtual(key: string, field: unknown, rule: VirtualFilter['rule']) {
          const spec = toSpec(field, `the virtual filter "${key}"`)
          return createFilterModel(options, { ...plan, rules: addVirtual(plan, key, { spec, rule }) })
        },
        with: (given: unknown) => toModel(forRequest(plan, given)),
      },
    )
  }

  const { settings, rules, context, unknownZone } = earlier ?? planned
  return toModel({ ...planned, settings, rules, context, unknownZone })
}

function forRequest(plan: FilterPlan, given: unknown): FilterPlan {
  if (!isPlainObject(given)) throw new TypeError('Expected .with() to be given { context, timeZone }.')
  const next = { ...plan }
  for (const option of Object.keys(given)) {
    const value = given[option]
    if (option === 'context') next.context = value
    else if (option !== 'timeZone')
      throw new TypeError(`"${option}" is not an option. Use context or timeZone.`)
    else if (value !== undefined && value !== null && value !== '') {
      const timeZone = typeof value === 'string' ? findTimeZone(value) : undefined
      next.unknownZone = timeZone ? undefined : typeof value === 'string' ? value : typeof value
      if (timeZone) next.settings = { ...plan.settings, timeZone }
    }
  }
  return next
}
