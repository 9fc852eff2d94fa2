import { FilterError, quoteExcerpt } from '../../ast/filter-error.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { MissingContextError } from '../../model/rules/context-use.js'

/**
 * Checks the options from `.with()`. A missing context is the programmer's error and throws a
 * `TypeError`. An unknown time zone usually comes from the client, so it rejects the request.
 */
export function assertRequestOptions(plan: FilterPlan): void {
  if (isContextMissing(plan)) throw new MissingContextError()
  const { invalidTimeZone } = plan
  if (invalidTimeZone === undefined) return
  const message = `Expected a time zone such as Europe/London, but got ${quoteExcerpt(invalidTimeZone)}.`
  throw new FilterError([{ code: 'invalid_value', param: '', message }])
}

export function isContextMissing({ rules, context, hasContextOption }: FilterPlan): boolean {
  if (!rules || context !== undefined) return false
  return hasContextOption ? rules.mayUseContext : rules.needsContext
}
