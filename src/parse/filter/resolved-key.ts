import type { IssueCode } from '../../ast/filter-error.js'
import type { OPERANDS, Operator, Quantifier } from '../../ast/operators.js'
import type { Control } from '../../model/filter-options.js'
import type { ModelField } from '../../model/model-field.js'
import { isIndex } from '../../model/url-key.js'
import type { ValueType } from '../../scalars/value-type.js'

/**
 * What a key means, independent of its value. Besides conditions, controls and rejected keys, `param` is
 * one of the model's `params`, `foreign` is not the model's and is ignored, and `tooDeep` exceeds
 * `limits.depth`.
 */
export type ResolvedKey =
  ConditionKey | ControlKey | { readonly kind: 'param' | 'foreign' | 'tooDeep' } | RejectedKey

/** A reserved parameter for search, sorting, paging or facets. */
export interface ControlKey {
  readonly kind: 'control'
  readonly control: Control
  /** The field after a sort key, as a dotted path. It is `author.name` for `sort[author][name]`. */
  readonly member: string
  readonly wellFormed: boolean
}

/** A filter on one field, such as `price[lt]`. */
export interface ConditionKey {
  readonly kind: 'condition'
  /** The groups and relations that contain the condition, outermost first. */
  readonly steps: readonly GroupStep[]
  readonly field: ModelField
  readonly op: Operator
  readonly operand: (typeof OPERANDS)[Operator]
  /** The type of the operand's values. */
  readonly type: ValueType
  /**
   * False if the field lacks this `eq` or `ne`. The key is then valid only with a null value, which means
   * `[null]`. For an alias, false means that the key is valid only with an empty string or `nullValue`.
   */
  readonly allowed: boolean
  /** Whether the key names its operator. */
  readonly explicit: boolean
  /** Whether a blank value is ignored. Otherwise a list operator reads it as an empty list. */
  readonly skipsBlank: boolean
  readonly negated: boolean
  /** The index after the operator, which is empty for `[]`. */
  readonly index: string | undefined
  /** Whether `eq` can have several values, which means `in`. */
  readonly canRepeat: boolean
  /** The name of the alias, if the key is one. */
  readonly alias: string | undefined
  /** For an alias that takes null, the value that stands for it. It is `'true'` for `name[null]`. */
  readonly nullValue?: 'true' | null
}

/** One level of nesting around a condition: a logical group or a relation. */
export interface GroupStep {
  /** Conditions whose steps have the same ids go into the same group. */
  readonly id: string
  readonly kind: 'and' | 'or' | 'not' | 'one' | Quantifier
  /** The key of the relation or JSON field. It is empty for a logical group. */
  readonly field: string
}

/** Creates the step into a relation or a JSON object. */
export function toRelationStep(kind: 'one' | Quantifier, key: string): GroupStep {
  return { id: `${kind} ${key}`, kind, field: key }
}

/** Whether a segment is a list index, as in `[0]` or `[]`. */
export function isListIndex(segment: string): boolean {
  return segment === '' || isIndex(segment)
}

/** An invalid key, with the issue to report for it. */
export interface RejectedKey {
  readonly kind: 'rejected'
  readonly code: IssueCode
  readonly message: string
  /** A misspelled name and the valid names, from which to build a "Did you mean" hint. */
  readonly misspelled?: readonly [raw: string, names: () => Iterable<string>]
  /** If true, the key is ignored when its value is blank. */
  readonly allowsBlank?: boolean
  /** If present, the key is rejected only for values that pass this test. */
  appliesTo?(value: string): boolean
}
