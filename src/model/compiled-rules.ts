import type { FilterNode } from '../ast/filter-node.js'
import type { Scopes } from '../ast/resolved-request.js'
import type { ValueContext } from '../scalars/value-type.js'
import type { BoundProperty } from './binding-plan.js'
import type { FieldSpec } from './field-spec.js'

/** The per-request values that a rule needs. */
export interface RuleContext {
  /** The context passed to `.with()`. */
  readonly context: unknown
  readonly valueContext: ValueContext
  /** The request's validated `params`, and their declarations. */
  readonly params: object
  readonly declaredParams: readonly BoundProperty[]
  /** Collects the nodes that contain the client's values, or values derived from them. */
  readonly clientValues: FilterNode[]
}

/**
 * A function that returns a rule's filter tree. It declares no parameter if the result is the same for every
 * request, which callers detect with `rule.length`.
 */
export type CompiledRule<Result = FilterNode> = (ruleContext: RuleContext) => Result

/** What is known about a function's use of the context. For several functions, it is true if true of any. */
export interface ContextUse {
  /** It is known to use the context, so `.with({ context })` must be called before parsing. */
  readonly needsContext: boolean
  /** It is not proven to ignore the context, so `.with({ context: undefined })` is an error. */
  readonly mayUseContext: boolean
}

/** Everything added to a model with `.where()`, `.scope()`, `.virtual()`, `.flag()`, `.defaults()` and `.summary()`. */
export interface Rules extends ContextUse {
  readonly where: readonly CompiledRule[]
  /** Each scope, with the keys of the relations that lead to it. */
  readonly scopes: readonly { readonly path: readonly string[]; readonly rule: CompiledRule }[]
  /** The same scopes, as the tree that adapters use. */
  readonly scopeTree: CompiledRule<Scopes> | undefined
  /** The virtual filters, including flags. */
  readonly virtuals: ReadonlyMap<string, VirtualFilter>
  /** One item for each `.defaults()` call. It returns each default with the dotted key of its field. */
  readonly defaults: readonly CompiledRule<readonly (readonly [key: string, node: FilterNode])[]>[]
  /** The `where` of each measure that has one, by its name. */
  readonly measures: ReadonlyMap<string, CompiledRule>
}

export type VirtualFilter =
  | { readonly kind: 'value'; readonly spec: FieldSpec; readonly rule: RuleFunction }
  | { readonly kind: 'flag'; readonly spec: FieldSpec; readonly rule: CompiledRule }

/** A function that the programmer wrote to return a rule. */
export interface RuleFunction extends ContextUse {
  /** Only a virtual filter's function receives `value`. */
  call(value: unknown, context: unknown, extras: { readonly params: object }): unknown
}

export const NO_RULES: Rules = {
  needsContext: false,
  mayUseContext: false,
  where: [],
  scopes: [],
  scopeTree: undefined,
  virtuals: new Map(),
  defaults: [],
  measures: new Map(),
}
