import type { FilterNode } from '../ast/filter-node.js'
import type { Scopes } from '../ast/filter-request.js'
import type { ValueContext } from '../scalars/value-type.js'
import type { FieldSpec } from './field-spec.js'

/** What a rule is read with, for one request. */
export interface RuleContext {
  readonly context: unknown
  readonly valueContext: ValueContext
}

/** A rule, ready to give its tree. One that is the same for every request takes no argument. */
export type CompiledRule<Result = FilterNode> = (on: RuleContext) => Result

/** The server's own rules for a model. */
export interface Rules {
  readonly needContext: boolean
  readonly where: readonly CompiledRule[]
  /** By the keys of the relations that lead there. */
  readonly scopes: readonly { readonly path: readonly string[]; readonly rule: CompiledRule }[]
  /** Those, as back ends take them. */
  readonly scopeTree: CompiledRule<Scopes> | undefined
  readonly virtuals: ReadonlyMap<string, VirtualFilter>
  /** Each gives its entries, by the dotted key that a client would filter by. */
  readonly defaults: readonly CompiledRule<readonly (readonly [key: string, node: FilterNode])[]>[]
}

export interface VirtualFilter {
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
