import type { IssueCode } from '../../ast/filter-error.js'
import type { OPERANDS, Operator, Quantifier } from '../../ast/operators.js'
import type { Control } from '../../model/filter-options.js'
import type { ModelField } from '../../model/model-field.js'
import type { ValueType } from '../../scalars/value-type.js'

/** What a key means, whatever its value. */
export type ResolvedKey =
  ConditionKey | ControlKey | { readonly kind: 'param' | 'foreign' | 'tooDeep' } | RejectedKey

export interface ControlKey {
  readonly kind: 'control'
  readonly control: Control
  /** The dotted name in `sort[author][name]`. */
  readonly member: string
  readonly wellFormed: boolean
}

export interface ConditionKey {
  readonly kind: 'condition'
  /** The groups and relations that the condition stands in, outermost first. */
  readonly steps: readonly GroupStep[]
  readonly field: ModelField
  readonly op: Operator
  readonly operand: (typeof OPERANDS)[Operator]
  /** The type of the operand's values. */
  readonly type: ValueType
  /** False for an `eq` or `ne` that the field lacks, which may still be sent null to mean `[null]`. */
  readonly allowed: boolean
  /** Whether the key names its operator. */
  readonly explicit: boolean
  /** Whether blank is no filter, where it would be the empty list. */
  readonly skipsBlank: boolean
  readonly negated: boolean
  /** The index after the operator, which is empty for `[]`. */
  readonly index: string | undefined
}

export interface GroupStep {
  /** Keys whose steps have the same ids meet in the same group. */
  readonly id: string
  readonly kind: 'and' | 'or' | 'not' | 'one' | Quantifier
  /** A relation's key. */
  readonly field: string
}

export interface RejectedKey {
  readonly kind: 'refused'
  readonly code: IssueCode
  readonly message: string
  /** A misspelt word, and the words that it may have meant. */
  readonly misspelt?: readonly [sent: string, names: () => Iterable<string>]
  /** Whether a blank value makes the key harmless. */
  readonly unlessBlank?: boolean
  /** Whether a value shows that the key is meant for this model. */
  onlyWith?(value: string): boolean
}
