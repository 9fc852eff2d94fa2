import type { FilterNode } from '../../ast/filter-node.js'
import type { Scopes } from '../../ast/filter-request.js'
import type { FieldSpec } from '../field-spec.js'
import type { ValueContext } from '../values/value-type.js'

/** What a rule is read with, for one request. */
export interface RuleContext {
  readonly context: unknown
  readonly reading: ValueContext
}

/** A rule, ready to give its tree. One that is the same for every request takes no argument. */
export type Rule<Result = FilterNode> = (on: RuleContext) => Result

/** The server's own rules for a model. */
export interface Rules {
  readonly needContext: boolean
  readonly where: readonly Rule[]
  /** By the keys of the relations that lead there. */
  readonly scopes: readonly { readonly path: readonly string[]; readonly rule: Rule }[]
  /** Those, as back ends take them. */
  readonly scopeTree: Rule<Scopes> | undefined
  readonly virtuals: ReadonlyMap<string, Virtual>
  /** Each gives its entries, by the dotted key that a client would filter by. */
  readonly defaults: readonly Rule<readonly (readonly [key: string, node: FilterNode])[]>[]
}

export interface Virtual {
  readonly spec: FieldSpec
  readonly rule: (value: unknown, context: unknown) => unknown
}

export const NO_RULES: Rules = {
  needContext: false,
  where: [],
  scopes: [],
  scopeTree: undefined,
  virtuals: new Map(),
  defaults: [],
}
