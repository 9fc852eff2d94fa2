// The compiled fields of a filter model, and helpers that build filter nodes from them.

import type { FieldNode, FieldNodes } from '../ast/field-node.js'
import type { ConditionNode, FilterNode, Value } from '../ast/filter-node.js'
import { OPERANDS, type Operator } from '../ast/operators.js'
import type { FilterValueOptions } from '../scalars/alternative-spellings.js'
import type { ValueType } from '../scalars/value-type.js'

/** A compiled field: its node for adapters, and what the parser needs to read filters on it. */
export interface ModelField extends FilterValueOptions {
  readonly node: FieldNode
  /** The URL name, without that of its parent. */
  readonly name: string
  readonly operators: readonly Operator[]
  /** The type of a scalar or of an array's items. For a relation it is boolean, for `null` and `isEmpty`. */
  readonly type: ValueType
  readonly description: string | undefined
  /** A relation's fields, or the members of a JSON object. */
  readonly children: FieldTable | undefined
  /** Set only for a virtual filter. */
  readonly virtual?: { readonly takesList: boolean }
}

/** The fields of one model, relation or JSON object, indexed for lookup. */
export interface FieldTable {
  /** The fields that clients can use: the visible fields and the virtual filters. */
  readonly fields: readonly ModelField[]
  /** The same fields, by lower-case URL name. */
  readonly byName: ReadonlyMap<string, ModelField>
  /** The fields that rules and adapters can use, by key. Includes hidden fields, but not virtual filters. */
  readonly byKey: ReadonlyMap<string, ModelField>
  readonly nodes: FieldNodes
  /** For a record, the field that describes all its members. */
  readonly item?: ModelField
}

/** A field, and the relations that lead to it from the model. */
export interface FieldPath {
  readonly relations: readonly ModelField[]
  readonly field: ModelField
  readonly name: string
  readonly key: string
}

/** Creates the field for one member of a record, such as `color` in `meta[color]=red`. */
export function toRecordMember(item: ModelField, key: string): ModelField {
  return { ...item, node: { ...item.node, key } }
}

/**
 * The kind of relation node to use if no quantifier is given: `some` for a to-many relation, or else `one`.
 */
export function getDefaultQuantifier({ kind }: FieldNode): 'one' | 'some' {
  return kind === 'many' ? 'some' : 'one'
}

export function createCondition(
  { node }: ModelField,
  op: Operator,
  values: readonly (Value | undefined)[],
): ConditionNode {
  const operand = OPERANDS[op]
  const value = operand === 'list' || operand === 'pair' ? values : values[0]
  return { kind: 'condition', field: node.key, op, value } as ConditionNode
}

/** Lists the visible leaf fields at any depth. */
export function listFieldPaths(fieldTable: FieldTable, relations: readonly ModelField[] = []): FieldPath[] {
  return fieldTable.fields.flatMap((field) => {
    if (field.children) return listFieldPaths(field.children, [...relations, field])
    return {
      relations,
      field,
      name: field.node.param,
      key: [...relations, field].map((step) => step.node.key).join('.'),
    }
  })
}

/**
 * Wraps a node in the relations that lead to its field: a condition on `reviews.stars` becomes
 * `some(reviews, condition)`.
 */
export function wrapInRelations({ relations }: Pick<FieldPath, 'relations'>, node: FilterNode): FilterNode {
  return relations.reduceRight<FilterNode>(
    (inner, { node }) => ({ kind: getDefaultQuantifier(node), field: node.key, node: inner }),
    node,
  )
}
