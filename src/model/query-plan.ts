import type { ObjectBinding } from './binding-plan.js'
import type { Settings } from './settings.js'

/** A compiled `defineQuery` model. */
export interface QueryPlan {
  readonly kind: 'query'
  readonly settings: Settings
  readonly params: ObjectBinding
}
