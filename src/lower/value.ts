// Resolves a dotted key, such as `author.name`, to the way that its value is read.

import {
  type AggregateSource,
  type ArrayFieldNode,
  type ColumnFieldNode,
  type FieldNode,
  type FieldSource,
  getField,
  getRelation,
  isAggregate,
  isRelation,
  isZeroWhenEmpty,
  type RelationFieldNode,
  type ScalarFieldNode,
  type ScalarType,
} from '../ast/field-node.js'
import { lowerAggregate } from './aggregates.js'
import type { LoweredAggregate, RelationStep } from './core-node.js'
import { getJsonMember } from './json-members.js'
import { getRelatedTable, getScope, lowerScope, type Table } from './lower.js'

/** Like `FieldSource`, but an aggregate has the scope of its relation. */
export type ValueSource = Exclude<FieldSource, AggregateSource> | LoweredAggregate

export type ValueField<Field extends ColumnFieldNode = ScalarFieldNode> = Field & {
  readonly source: ValueSource
}

/** A value of each row: a field of its own, or of a related row. */
export interface LoweredValue<Field extends ColumnFieldNode = ScalarFieldNode> {
  /** The relations that lead to the field. An absent to-one has null in every column, and no related rows. */
  readonly path: readonly RelationStep[]
  readonly field: ValueField<Field>
}

export function lowerValue(root: Table, key: string): LoweredValue<ScalarFieldNode | ArrayFieldNode> {
  const { path, table, field } = resolvePath(root, key)
  if (field.kind !== 'scalar' && field.kind !== 'array')
    throw new TypeError(`The field "${key}" has no value.`)
  return { path, field: lowerField(field, table) }
}

/** Finds the field at a dotted key, the table that has it, and the relations that lead to that table. */
export function resolvePath(
  root: Table,
  key: string,
): { path: RelationStep[]; table: Table; field: FieldNode } {
  const path: RelationStep[] = []
  let table = root
  let field!: FieldNode
  for (const name of key.split('.')) {
    if (field && isRelation(field)) {
      path.push(lowerStep(field, table))
      table = getRelatedTable(field, table)
    }
    field = field?.kind === 'json' ? getJsonMember(field, name) : getField(table.fields, name)
  }
  return { path, table, field }
}

export function lowerField<Field extends ColumnFieldNode & FieldNode>(
  field: Field,
  table: Table,
): ValueField<Field> {
  if (!isAggregate(field)) return field as ValueField<Field>
  const relation = getRelation(table.fields, field.source.relationKey)
  return lowerAggregate(field, lowerStep(relation, table)) as ValueField<Field>
}

export function lowerStep(relation: RelationFieldNode, { scopes }: Table): RelationStep {
  return { relation, scope: lowerScope(relation, getScope(scopes, relation.key)) }
}

/** Every relation that is read for a value, including the one that it aggregates. */
export function listSteps({
  path,
  field: { source },
}: LoweredValue<ColumnFieldNode>): readonly RelationStep[] {
  return source.kind === 'aggregate' ? [...path, source] : path
}

/** Whether a value is a column or a formula of the model's own table, which an index can serve. */
export function isOwnColumn({ path, field }: LoweredValue<ColumnFieldNode>): boolean {
  return path.length === 0 && (field.source.kind === 'column' || field.source.kind === 'formula')
}

/** Whether one row can have several of these values, or none. */
export function isMultiValued({ path, field }: LoweredValue<ScalarFieldNode | ArrayFieldNode>): boolean {
  return field.kind === 'array' || path.some(({ relation }) => relation.kind === 'many')
}

/** Whether the value is a count or a sum, which is 0 and never null, even through an absent to-one. */
export function isZeroWhenAbsent({ source }: ColumnFieldNode): boolean {
  return source.kind === 'aggregate' && isZeroWhenEmpty(source.func)
}

/** Creates a field that the model does not declare. */
export function createField<Source extends FieldSource>(
  key: string,
  param: string,
  type: ScalarType,
  source: Source,
): ScalarFieldNode & { source: Source } {
  const details = { storage: type, members: undefined, labels: undefined, nullable: false }
  return { kind: 'scalar', key, param, column: key, type, ...details, source }
}

/** A value, after its position in a list of values. */
export type NumberedValue = readonly [position: number, value: LoweredValue<ScalarFieldNode | ArrayFieldNode>]

/**
 * Sorts values by the relation that they start with, so that each relation is read once: `author.name` and
 * `author.age` give one branch, with `name` and `age`. Those that `isFollowed` turns down stay in `own`.
 */
export function splitByFirstStep(
  values: readonly NumberedValue[],
  isFollowed: (value: NumberedValue[1]) => boolean,
): { own: NumberedValue[]; branches: { step: RelationStep; values: NumberedValue[] }[] } {
  const own: NumberedValue[] = []
  const branches = new Map<string, { step: RelationStep; values: NumberedValue[] }>()
  for (const [position, value] of values) {
    const [step, ...path] = value.path
    if (!step || !isFollowed(value)) {
      own.push([position, value])
      continue
    }
    const branch = branches.get(step.relation.key) ?? { step, values: [] }
    branch.values.push([position, { path, field: value.field }])
    branches.set(step.relation.key, branch)
  }
  return { own, branches: [...branches.values()] }
}
