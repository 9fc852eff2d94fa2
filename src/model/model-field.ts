import type { FieldNode, FieldNodes } from '../ast/field-node.js'
import type { ConditionNode, FilterNode, Value } from '../ast/filter-node.js'
import { getOperators, OPERANDS, type Operator, QUANTIFIERS } from '../ast/operators.js'
import type { FilterValueOptions } from '../scalars/alternative-spellings.js'
import { booleanType } from '../scalars/boolean.js'
import type { ValueType } from '../scalars/value-type.js'
import type { FieldSpec, FieldSpecs } from './field-spec.js'
import { assertDistinctNames } from './url-key.js'

/** A field as clients meet it. */
export interface ModelField extends FilterValueOptions {
  readonly node: FieldNode
  readonly name: string
  readonly operators: readonly Operator[]
  /** The type of a scalar or of an array's items. A relation's own operator takes a boolean. */
  readonly type: ValueType
  readonly description: string | undefined
  /** A relation's fields, or the members of a JSON object. */
  readonly children: FieldTable | undefined
  /** Set for a filter that has no column. */
  readonly virtual?: { readonly takesList: boolean }
}

export interface FieldTable {
  /** Those that clients know of. */
  readonly fields: readonly ModelField[]
  /** By lower-case URL name. */
  readonly byName: ReadonlyMap<string, ModelField>
  /** Those that back ends know of: the hidden ones too, and no virtual one. */
  readonly byKey: ReadonlyMap<string, ModelField>
  readonly nodes: FieldNodes
  /** For a record, what each of its members is. */
  readonly item?: ModelField
}

/** A field, and the relations that lead to it from the model. */
export interface FieldPath {
  readonly relations: readonly ModelField[]
  readonly field: ModelField
  readonly name: string
  readonly key: string
}

const RELATION_WORDS = { one: ['null'], many: [...QUANTIFIERS, 'isEmpty'] }

/** Where some fields stand. `parent` is the URL name of their relation and a dot, or `undefined` if that is hidden. */
interface Place {
  readonly groupWords: readonly string[]
  readonly parent: string | undefined
  readonly own: readonly string[]
  readonly inJson?: boolean
}

export function compileFields(specs: FieldSpecs, place: Place, virtuals: FieldSpecs = {}): FieldTable {
  const real = Object.entries(specs).map(([key, spec]) => expose(key, spec, place))
  const fields = [
    ...real.filter(({ node }) => !specs[node.key]?.hidden),
    ...Object.entries(virtuals).map(([key, spec]) => exposeVirtual(key, spec, specs, place)),
  ]
  assertDistinctNames(
    [...place.groupWords, ...place.own, ...fields.map(({ name }) => name)],
    'Rename the field with .param(), or a reserved name with the option "names".',
  )
  return {
    fields,
    byName: new Map(fields.map((field) => [field.name.toLowerCase(), field])),
    byKey: new Map(real.map((field) => [field.node.key, field])),
    nodes: Object.fromEntries(real.map(({ node }) => [node.key, node])),
  }
}

const VIRTUAL_OPERATORS: readonly Operator[] = ['eq', 'ne', 'in', 'nin']

function exposeVirtual(key: string, spec: FieldSpec, real: FieldSpecs, place: Place): ModelField {
  const refuse = (reason: string) => new TypeError(`The virtual filter "${key}" ${reason}.`)
  if (Object.hasOwn(real, key) && !real[key]?.hidden)
    throw refuse('has the name of a field that is not hidden')
  if (spec.hidden) throw refuse('cannot be hidden')
  const takesList = spec.kind === 'array'
  const item = takesList ? spec.item : spec
  if (item.kind !== 'scalar') throw refuse('must be a single value, or an array of those')
  const operators = spec.ops ?? VIRTUAL_OPERATORS
  if (operators.some((op) => !VIRTUAL_OPERATORS.includes(op)))
    throw refuse(`takes only ${VIRTUAL_OPERATORS.join(', ')}`)
  const scalar = { ...spec, kind: item.kind, type: item.type, ops: operators }
  return {
    ...expose(key, scalar, place),
    virtual: { takesList },
    takesPeriods: item.type.name === 'datetime',
  }
}

function expose(key: string, spec: FieldSpec, { groupWords, parent, inJson }: Place): ModelField {
  const name = spec.param ?? key
  const param = spec.hidden || parent === undefined ? '' : parent + name
  const refuse = (reason: string) => new TypeError(`The field "${parent ?? ''}${key}" ${reason}.`)
  if (key.includes('.')) throw refuse('has a dot in its key. Put the dot in .param(), or use f.one()')
  if (/[[\]]/.test(name)) throw refuse('has brackets in its URL name')
  if (spec.required || spec.default !== undefined) {
    throw refuse('is a filter, so it cannot be required or have a default. Move it to "params"')
  }

  let node: FieldNode
  let type: ValueType = booleanType
  let scope: FieldTable | undefined
  const within = { groupWords, parent: param ? `${param}.` : undefined }
  const json = spec.kind === 'json' ? spec.root : inJson ? spec : undefined
  if (json?.kind === 'object' || json?.kind === 'record') {
    const place = { ...within, own: [], inJson: true }
    const item = json.kind === 'record' ? expose('*', json.item, place) : undefined
    scope = { ...compileFields(json.kind === 'object' ? json.fields : {}, place), item }
    const column = spec.column ?? key
    node = { kind: 'json', key, param, column, nullable: true, fields: scope.nodes, item: item?.node }
  } else if (json && !isJsonLeaf(json.kind === 'array' ? json.item : json)) {
    throw refuse(
      'is in JSON, so it must be a string, an enum, an int, a float, a boolean, or an array of one',
    )
  } else if (spec.kind === 'one' || spec.kind === 'many') {
    scope = compileFields(spec.fields, { ...within, own: RELATION_WORDS[spec.kind] })
    node = {
      kind: spec.kind,
      key,
      param,
      nullable: spec.nullable === true,
      fields: scope.nodes,
      link: spec.link,
    }
  } else {
    const shape = json ?? spec
    const scalar = shape.kind === 'array' ? shape.item : shape
    if (scalar.kind !== 'scalar')
      throw refuse('can be bound but not filtered. Use f.one(), f.many() or f.json(), or "params"')
    const kind = shape.kind === 'array' ? 'array' : 'scalar'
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
      storage: stored,
      members,
      labels,
      nullable,
      ...(spec.kind === 'json' && { path: [] }),
    }
  }

  const known = getOperators(node)
  const foreign = spec.ops?.find((op) => !known.includes(op))
  if (foreign) throw refuse(`has no operator "${foreign}"`)
  const operators = spec.ops ?? known
  function advise(text: string): string {
    if (/^null$/i.test(text))
      return operators.includes('null') ? ` To select null, use ${param}[null]=true.` : ''
    const list = operators.find((op) => op === 'in' || op === 'hasAny')
    return list && text.includes(',') ? ` For a list, use ${param}[${list}].` : ''
  }
  return {
    node,
    name,
    operators,
    type,
    description: spec.description,
    children: scope,
    advise,
    takesPeriods: node.kind === 'scalar',
  }
}

function isJsonLeaf(spec: FieldSpec): boolean {
  if (spec.kind !== 'scalar' || spec.type.stored) return false
  const { name, members, labels = members } = spec.type
  if (labels) return labels.every((label) => typeof label === typeof labels[0])
  return name === 'string' || name === 'int' || name === 'float' || name === 'boolean'
}

/** The member of a record that a client or a rule names. */
export function toRecordMember(item: ModelField, key: string): ModelField {
  return { ...item, node: { ...item.node, key } }
}

/** The kind of node that holds the conditions within a field, where no quantifier is given. */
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

/** Every field that is not a relation, at any depth. */
export function listFieldPaths(scope: FieldTable, relations: readonly ModelField[] = []): FieldPath[] {
  return scope.fields.flatMap((field) => {
    if (field.children) return listFieldPaths(field.children, [...relations, field])
    return {
      relations,
      field,
      name: field.node.param,
      key: [...relations, field].map((f) => f.node.key).join('.'),
    }
  })
}

/** Carries a node about a path's field up to the model. A to-many on the way means `some`. */
export function wrapInRelations({ relations }: FieldPath, node: FilterNode): FilterNode {
  return relations.reduceRight<FilterNode>(
    (inner, { node }) => ({ kind: getDefaultQuantifier(node), field: node.key, node: inner }),
    node,
  )
}
