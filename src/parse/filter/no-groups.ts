// What `groups: false` rejects in a URL: every way to write an alternative or a negation that `.ops()` does
// not control.

import type { FilterPlan } from '../../model/filter-plan.js'
import type { ModelField } from '../../model/model-field.js'
import type { ConditionKey, RejectedKey } from './resolved-key.js'

/** Rejects a condition that is negated or in a group. `every` and `none` are negations of `some`. */
export function rejectGroups(
  { names }: FilterPlan,
  { steps, negated }: ConditionKey,
): RejectedKey | undefined {
  const kind = negated ? 'not' : steps.find((step) => step.kind !== 'one' && step.kind !== 'some')?.kind
  if (!kind) return undefined
  return rejectGroupWord(kind === 'and' || kind === 'or' || kind === 'not' ? names[kind] : kind)
}

export function rejectGroupWord(word: string): RejectedKey {
  const message = `Expected a filter without "${word}", which this list does not accept.`
  return { kind: 'rejected', code: 'invalid_operator', message }
}

/** Whether `eq` can be repeated, as in `id=1&id=2`, which means `in`. */
export function canRepeat({ allowsGroups }: FilterPlan, { operators }: ModelField): boolean {
  return allowsGroups || operators.includes('in')
}
