import type { FieldNode, FieldNodes } from '../../ast/field-node.js'
import type { ConditionNode, FilterNode, Value } from '../../ast/filter-node.js'
import { OPERANDS, type Operator, operatorsOf, QUANTIFIERS } from '../../ast/operators.js'
import type { FieldSpec, FieldSpecs } from '../field-spec.js'
import { checkDistinct } from '../input/key.js'
import { booleanType } from '../values/choices.js'
import type { ValueType } from '../values/value-type.js'

/** A field as clients meet it. */
export interface ExposedField {
  readonly node: FieldNode
  readonly name: string
  readonly operators: readonly Operator[]
  /** The type of a scalar or of an array's items. A relation's own operator takes a boolean. */
  readonly type: ValueType
  readonly description: string | undefined
  /** What to tell a client that sends null as a value. */
  readonly nullAdvice: string
  /** A relation's fields. */
  readonly scope: Scope | undefined
}

export interface Scope {
  readonly fields: readonly ExposedField[]
  /** By lower-case URL name. */
  readonly byName: ReadonlyMap<string, ExposedField>
  readonly nodes: FieldNodes
}

/** A field, and the relations that lead to it from the model. */
export interface FieldPath {
  readonly relations: readonly ExposedField[]
  readonly field: ExposedField
  readonly name: string
  readonly key: string
}

const RELATION_WORDS = { one: ['null'], many: [...QUANTIFIERS, 'isEmpty'] }

export function toScope(
  specs: FieldSpecs,
  groupWords: readonly string[],
  parent = '',
  own: readonly string[] = [],
): Scope {
  const fields = Object.entries(specs).map(([key, spec]) => expose(key, spec, groupWords, parent))
  checkDistinct(
    [...groupWords, ...own, ...fields.map(({ name }) => name)],
    'Rename the field with .param(), or a reserved name with the option "names".',
  )
  return {
    fields,
    byName: new Map(fields.map((field) => [field.name.toLowerCase(), field])),
    nodes: Object.fromEntries(fields.map(({ node }) => [node.key, node])),
  }
}

function expose(key: string, spec: FieldSpec, groupWords: readonly string[], parent: string): ExposedField {
  const name = spec.param ?? key
  const param = parent + name
  const refuse = (reason: string) => new TypeError(`The field "${parent}${key}" ${reason}.`)
  if (key.includes('.')) throw refuse('has a dot in its key. Put the dot in .param(), or use f.one()')
  if (/[[\]]/.test(name)) throw refuse('has brackets in its URL name')
  if (spec.required || spec.default !== undefined) {
    throw refuse('is a filter, so it cannot be required or have a default. Move it to "params"')
  }

  let node: FieldNode
  let type: ValueType = booleanType
  let scope: Scope | undefined
  if (spec.kind === 'one' || spec.kind === 'many') {
    scope = toScope(spec.fields, groupWords, `${param}.`, RELATION_WORDS[spec.kind])
    node = {
      kind: spec.kind,
      key,
      param,
      nullable: spec.nullable === true,
      fields: scope.nodes,
      link: spec.link,
    }
  } else {
    const scalar = spec.kind === 'array' ? spec.item : spec
    if (scalar.kind !== 'scalar')
      throw refuse('can be bound but not filtered. Use f.one() or f.many(), or "params"')
    const kind = spec.kind === 'array' ? 'array' : 'scalar'
    type = scalar.type
    if (kind === 'array' && type.name === 'datetime')
      throw refuse('is an array of datetimes, which cannot be filtered')
    // Prisma cannot say whether an array column is nullable, so every one is taken to be.
    const nullable = spec.nullable === true || kind === 'array'
    const { name, stored = name, members, labels } = type
    node = {
      kind,
      key,
      param,
      column: spec.column ?? key,
      type: name,
      form: stored,
      members,
      labels,
      nullable,
    }
  }

  const known = operatorsOf(node)
  const foreign = spec.ops?.find((op) => !known.includes(op))
  if (foreign) throw refuse(`has no operator "${foreign}"`)
  const operators = spec.ops ?? known
  const nullAdvice = operators.includes('null') ? ` To select null, use ${param}[null]=true.` : ''
  return { node, name, operators, type, description: spec.description, nullAdvice, scope }
}

export function toCondition(
  { node }: ExposedField,
  op: Operator,
  values: readonly (Value | undefined)[],
): ConditionNode {
  const operand = OPERANDS[op]
  const value = operand === 'list' || operand === 'pair' ? values : values[0]
  return { kind: 'condition', field: node.key, op, value } as ConditionNode
}

/** Every field that is not a relation, at any depth. */
export function pathsOf(scope: Scope, relations: readonly ExposedField[] = []): FieldPath[] {
  return scope.fields.flatMap((field) => {
    if (field.scope) return pathsOf(field.scope, [...relations, field])
    return {
      relations,
      field,
      name: field.node.param,
      key: [...relations, field].map((f) => f.node.key).join('.'),
    }
  })
}

/** Carries a node about a path's field up to the model. A to-many on the way means `some`. */
export function along({ relations }: FieldPath, node: FilterNode): FilterNode {
  return relations.reduceRight<FilterNode>(
    (inner, { node: { kind, key } }) => ({ kind: kind === 'one' ? 'one' : 'some', field: key, node: inner }),
    node,
  )
}
