import type { AggregateKind, Formula, Link } from '../ast/field-node.js'
import type { Operator } from '../ast/operators.js'
import type { ValueType } from '../scalars/value-type.js'

/** A field as declared with `f`, before it is compiled into a filter model or a query model. */
export type FieldSpec = FieldShape & Modifiers

export type FieldSpecs = Readonly<Record<string, FieldSpec>>

export type FieldShape =
  | { readonly kind: 'scalar'; readonly type: ValueType }
  | { readonly kind: 'array' | 'record'; readonly item: FieldSpec }
  | { readonly kind: 'json'; readonly root: FieldSpec }
  | { readonly kind: 'one' | 'many'; readonly fields: FieldSpecs; readonly link: Link | undefined }
  | { readonly kind: 'object'; readonly fields: FieldSpecs; readonly create: (() => object) | undefined }

/** What the methods of `Field`, such as `.nullable()`, have set. */
export interface Modifiers {
  readonly nullable?: true
  readonly hidden?: true
  readonly column?: string
  readonly param?: string
  readonly ops?: readonly Operator[]
  readonly default?: unknown
  readonly required?: true
  readonly description?: string
  readonly formula?: Formula
  readonly aggregate?: { readonly kind: AggregateKind; readonly path: string }
}
