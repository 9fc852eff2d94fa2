import type { FilterNode } from '../ast/filter-node.js'
import type { Scopes } from '../ast/filter-request.js'
import type { ValueContext } from '../scalars/value-type.js'
import type { FieldSpec } from './field-spec.js'

/** The per-request values that a rule needs. */
export interface RuleContext {
  /** The context passed to `.with()`. */
  readonly context: unknown
  readonly valueContext: ValueContext
}

/**
 * A function that returns a rule's filter tree. It declares no parameter if the result is the same for every
 * request, which callers detect with `rule.length`.
 */
export type CompiledRule<Result = FilterNode> = (ruleContext: RuleContext) => Result

/** Everything added to a model with `.where()`, `.scope()`, `.virtual()` and `.defaults()`. */
export interface Rules {
  /** Whether any rule takes a context, so that `.with({ context })` must be called before parsing. */
  readonly needsContext: boolean
  readonly where: readonly CompiledRule[]
  /** Each scope, with the keys of the relations that lead to it. */
  readonly scopes: readonly { readonly path: readonly string[]; readonly rule: CompiledRule }[]
  /** The same scopes, as the tree that adapters use. */
  readonly scopeTree: CompiledRule<Scopes> | undefined
  readonly virtuals: ReadonlyMap<string, VirtualFilter>
  /** One item for each `.defaults()` call. It returns each default with the dotted key of its field. */
  readonly defaults: readonly CompiledRule<readonly (readonly [key: string, node: FilterNode])[]>[]
}

export interface VirtualFilter {
  readonly spec: FieldSpec
  readonly rule: (value: unknown, context: unknown) => unknown
}

export const NO_RULES: Rules = {
  needsContext: false,
  where: [],
  scopes: [],
  scopeTree: undefined,
  virtuals: new Map(),
  defaults: [],
}
