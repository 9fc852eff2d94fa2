// The keys and containers that typed input can have. `parseInput` checks input against this tree, and the JSON
// Schema is printed from it, so the two cannot disagree.

import { OPERANDS, type Operator, QUANTIFIERS } from '../../ast/operators.js'
import type { Binding, ObjectBinding, QueryPlan } from '../../model/binding-plan.js'
import type { Control } from '../../model/filter-options.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import type { FieldTable, ModelField } from '../../model/model-field.js'
import type { SummaryPlan } from '../../model/summary.js'
import { booleanType } from '../../scalars/boolean.js'
import { stringType } from '../../scalars/string.js'
import type { ValueType } from '../../scalars/value-type.js'

export type Shape = ValueShape | ListShape | ObjectShape

export interface ValueShape {
  readonly kind: 'value'
  readonly type: ValueType
  /** What a URL appends to the key to tell an empty string from a blank form input. */
  readonly emptySuffix?: string
  /** Whether it takes `null`, which a URL writes as `[null]=true`. */
  readonly takesNull?: boolean
  /** Whether it takes a period such as `2024-Q1`, if it is a date or a datetime. */
  readonly takesPeriods?: boolean
}

export interface ListShape {
  readonly kind: 'list'
  readonly item: Shape
  /** Whether it is the two ends of a range, either of which can be open. */
  readonly isRange?: boolean
  /** Whether one item can stand for the list, as in `sort: '-price'`. */
  readonly acceptsItem?: boolean
}

export interface ObjectShape {
  readonly kind: 'object'
  /** A `field` holds operators, a `parent` is a relation or a JSON object, and a `group` is an `or` item or the like. */
  readonly role: 'field' | 'parent' | 'group' | 'plain'
  readonly properties: ReadonlyMap<string, Property>
  /** For a record, the shape under any key. */
  readonly rest?: Shape | undefined
  /** What can stand in place of the object, as in `id: 1`. */
  readonly shorthand?: ValueShape | ListShape | undefined
  readonly field?: ModelField
  /** The values to skip, by key. */
  readonly ignored?: ReadonlyMap<string, readonly unknown[]> | undefined
}

export interface Property {
  readonly shape: Shape
  readonly role?: 'field' | 'operator' | 'negation' | 'quantifier' | 'control' | 'groupKey'
  readonly description?: string | undefined
  readonly required?: boolean | undefined
}

type Entry = readonly [name: string, property: Property]

/** Keyed by `plan.params`, which is shared by the plans that differ only in rules, context or time zone. */
const SHAPES = new WeakMap<ObjectBinding, ObjectShape>()

/** Returns the shape of a model's input. It is built on first use. */
export function getInputShape(plan: FilterPlan | QueryPlan): ObjectShape {
  const shape =
    SHAPES.get(plan.params) ??
    (plan.kind === 'filter' ? createFilterShape(plan) : createObject(listParams(plan.params)))
  SHAPES.set(plan.params, shape)
  return shape
}

/** tRPC's infinite queries can start with `cursor: null`. They also add a `direction`, which a cursor has already. */
function createFilterShape(plan: FilterPlan): ObjectShape {
  const shape = createObject([...listModelEntries(plan), ...listParams(plan.params)])
  if (plan.model.paging !== 'cursor') return shape
  const ignored = new Map<string, readonly unknown[]>([[plan.names.cursor, [null]]])
  if (!shape.properties.has('direction')) ignored.set('direction', ['forward', 'backward', undefined])
  return { ...shape, ignored }
}

function createObject(entries: readonly Entry[]): ObjectShape {
  return { kind: 'object', role: 'plain', properties: new Map(entries) }
}

function listModelEntries(plan: FilterPlan): Entry[] {
  const filters = [...createGroup(plan, plan.fieldTable).properties]
  const aliases = plan.aliases.map(({ name, field, op, explicit, takesNull }): Entry => {
    const description = field.node.param ? field.description : undefined
    const operand = toOperand(field, op, '[eq][0]')
    const shape = takesNull && (explicit || field.node.nullable) ? { ...operand, takesNull } : operand
    return [name, { shape, description }]
  })
  return [
    ...(plan.prefix === undefined ? filters : [[plan.prefix, { shape: createObject(filters) }] as const]),
    ...aliases,
    ...listControls(plan),
  ]
}

const LIST_CONTROLS: readonly Control[] = [
  'sort',
  'facets',
  'fields',
  'include',
  'groupBy',
  'measures',
  'groupSort',
]

function listControls({ controls, names, searchable, summary }: FilterPlan): Entry[] {
  const value: ValueShape = { kind: 'value', type: stringType }
  return controls
    .filter(({ control }) => control !== 'q' || searchable.length > 0)
    .map(({ control }) => {
      if (control === 'inGroup' && summary)
        return [names.inGroup, { shape: toGroupKeyShape(summary), role: 'control' }]
      const shape: Shape = LIST_CONTROLS.includes(control)
        ? { kind: 'list', item: value, acceptsItem: true }
        : value
      return [names[control], { shape, role: 'control' }]
    })
}

/** The key of a group of a summary, such as `{ 'author.name': null, createdAt: '2024-01' }`. */
function toGroupKeyShape({ groupBy }: SummaryPlan): ObjectShape {
  return createObject(
    groupBy.map(({ name, keyType }) => [
      name,
      { shape: { kind: 'value', type: keyType, emptySuffix: '[eq][0]', takesNull: true }, role: 'groupKey' },
    ]),
  )
}

/** The fields of one table, and the `and`, `or` and `not` that hold more of the same. */
function createGroup(plan: FilterPlan, table: FieldTable): ObjectShape {
  const properties = new Map<string, Property>()
  const group: ObjectShape = { kind: 'object', role: 'group', properties }
  for (const field of table.fields)
    properties.set(field.name, {
      shape: toFieldShape(plan, field),
      role: 'field',
      description: field.description,
    })
  if (plan.allowsGroups && !table.item) {
    const list: ListShape = { kind: 'list', item: group }
    properties.set(plan.names.and, { shape: list })
    properties.set(plan.names.or, { shape: list })
    properties.set(plan.names.not, { shape: group })
  }
  return group
}

function toFieldShape(plan: FilterPlan, field: ModelField): ObjectShape {
  const { node, children } = field
  const entries = field.operators.map(
    (op): Entry => [op, { shape: toOperand(field, op, '[0]'), role: 'operator' }],
  )
  if (children) {
    const group = createGroup(plan, children)
    const quantifiers = QUANTIFIERS.filter(
      (word) => node.kind === 'many' && (plan.allowsGroups || word === 'some'),
    )
    const properties = new Map([
      ...group.properties,
      ...entries,
      ...quantifiers.map((word): Entry => [word, { shape: group, role: 'quantifier' }]),
    ])
    const rest = children.item && toFieldShape(plan, children.item)
    return { kind: 'object', role: 'parent', properties, rest, field }
  }
  if (plan.allowsGroups) entries.push([plan.names.not, { shape: createObject(entries), role: 'negation' }])
  const op = node.kind === 'array' ? 'has' : 'eq'
  const shorthand = field.operators.includes(op) ? toOperand(field, op, `[${op}][0]`) : undefined
  return { kind: 'object', role: 'field', properties: new Map(entries), shorthand, field }
}

function toOperand(field: ModelField, op: Operator, emptySuffix: string): ValueShape | ListShape {
  const operand = field.virtual?.takesList ? 'list' : OPERANDS[op]
  if (operand === 'flag') return { kind: 'value', type: booleanType, emptySuffix: '[eq][0]' }
  const value: ValueShape = { kind: 'value', type: field.type, emptySuffix, takesPeriods: field.takesPeriods }
  return operand === 'value' ? value : { kind: 'list', item: value, isRange: operand === 'pair' }
}

function listParams({ properties }: ObjectBinding): Entry[] {
  return properties.map(({ name, binding }) => {
    const { description, required } = binding.spec
    return [name, { shape: toParamShape(binding), description, required }]
  })
}

function toParamShape(binding: Binding): Shape {
  switch (binding.kind) {
    case 'scalar':
      return { kind: 'value', type: binding.type }
    case 'array':
      return { kind: 'list', item: toParamShape(binding.item) }
    case 'record':
      return { ...createObject([]), rest: toParamShape(binding.item) }
    case 'object':
      return createObject(listParams(binding))
  }
}
