import type { Link } from '../ast/field-node.js'
import type { Operator } from '../ast/operators.js'
import type { ValueType } from '../scalars/value-type.js'

/** A field as it was declared. Filter models and query models each make their own use of it. */
export type FieldSpec = FieldShape & Modifiers

export type FieldSpecs = Readonly<Record<string, FieldSpec>>

export type FieldShape =
  | { readonly kind: 'scalar'; readonly type: ValueType }
  | { readonly kind: 'array' | 'record'; readonly item: FieldSpec }
  | { readonly kind: 'json'; readonly root: FieldSpec }
  | { readonly kind: 'one' | 'many'; readonly fields: FieldSpecs; readonly link: Link | undefined }
  | { readonly kind: 'object'; readonly fields: FieldSpecs; readonly create: (() => object) | undefined }

export interface Modifiers {
  readonly nullable?: true
  readonly hidden?: true
  readonly column?: string
  readonly param?: string
  readonly ops?: readonly Operator[]
  readonly default?: unknown
  readonly required?: true
  readonly description?: string
}
