// Validates the fields declared in a filter model, and compiles them into a `FieldTable`.

import { COLUMN, type FieldNode, type JsonSource } from '../ast/field-node.js'
import { getOperators, type Operator, QUANTIFIERS } from '../ast/operators.js'
import { booleanType } from '../scalars/boolean.js'
import type { ValueType } from '../scalars/value-type.js'
import { resolveAggregate } from './aggregates.js'
import type { FieldSpec, FieldSpecs } from './field-spec.js'
import { toFormulaSource } from './formulas.js'
import type { FieldTable, ModelField } from './model-field.js'
import { assertDistinctNames } from './url-key.js'

/** The words that can follow a relation in a URL, and so cannot be the names of its fields. */
const RELATION_WORDS = { one: ['null'], many: [...QUANTIFIERS, 'isEmpty'] }

const DOCUMENT: JsonSource = { kind: 'json', path: [] }

/** Where a set of fields is nested in the model. */
interface FieldLocation {
  readonly groupWords: readonly string[]
  /**
   * The prefix of the fields' URL names, such as `author.`. Empty at the top level, and undefined if the
   * parent is hidden.
   */
  readonly parent: string | undefined
  /** The same prefix in keys, for error messages. */
  readonly parentKey?: string
  /** Further names that the fields cannot have here. */
  readonly reservedWords: readonly string[]
  readonly inJson?: boolean
}

export function compileFields(
  specs: FieldSpecs,
  location: FieldLocation,
  virtuals: FieldSpecs = {},
): FieldTable {
  const declared = Object.entries(specs).map(([key, spec]) => compileField(key, spec, location))
  const siblings = Object.fromEntries(declared.map(({ node }) => [node.key, node]))
  const realFields = declared.map((field) =>
    resolveAggregate(field, specs[field.node.key], siblings, location.parent ?? ''),
  )
  const fields = [
    ...realFields.filter(({ node }) => !specs[node.key]?.hidden),
    ...Object.entries(virtuals).map(([key, spec]) => compileVirtualField(key, spec, specs, location)),
  ]
  assertDistinctNames(
    [...location.groupWords, ...location.reservedWords, ...fields.map(({ name }) => name)],
    (name) => {
      const key = fields.findLast((field) => field.name === name)?.node.key
      const field =
        key === undefined ? '' : `the field "${location.parentKey ?? ''}${key}" with .param(), or `
      return `Rename ${field}a reserved name with the option "names".`
    },
  )
  return {
    fields,
    byName: new Map(fields.map((field) => [field.name.toLowerCase(), field])),
    byKey: new Map(realFields.map((field) => [field.node.key, field])),
    nodes: Object.fromEntries(realFields.map(({ node }) => [node.key, node])),
  }
}

const VIRTUAL_OPERATORS: readonly Operator[] = ['eq', 'ne', 'in', 'nin']

function compileVirtualField(
  key: string,
  spec: FieldSpec,
  realFields: FieldSpecs,
  location: FieldLocation,
): ModelField {
  const createError = (reason: string) => new TypeError(`The virtual filter "${key}" ${reason}.`)
  if (Object.hasOwn(realFields, key) && !realFields[key]?.hidden)
    throw createError('has the name of a field that is not hidden')
  if (spec.hidden) throw createError('cannot be hidden')
  const takesList = spec.kind === 'array'
  const item = takesList ? spec.item : spec
  if (spec.aggregate || item.aggregate) throw createError('cannot be an aggregate')
  if (spec.formula || item.formula) throw createError('cannot have a formula')
  if (item.kind !== 'scalar') throw createError('must be a single value, or an array of those')
  const operators = spec.ops ?? VIRTUAL_OPERATORS
  if (operators.some((op) => !VIRTUAL_OPERATORS.includes(op)))
    throw createError(`takes only ${VIRTUAL_OPERATORS.join(', ')}`)
  const scalar = { ...spec, kind: item.kind, type: item.type, ops: operators }
  return {
    ...compileField(key, scalar, location),
    virtual: { takesList },
    takesPeriods: item.type.name === 'datetime',
  }
}

function compileField(
  key: string,
  spec: FieldSpec,
  { groupWords, parent, parentKey = '', inJson }: FieldLocation,
): ModelField {
  const name = spec.param ?? key
  const param = spec.hidden || parent === undefined ? '' : parent + name
  const createError = (reason: string) => new TypeError(`The field "${parentKey}${key}" ${reason}.`)
  if (key.includes('.')) throw createError('has a dot in its key. Put the dot in .param(), or use f.one()')
  if (/[[\]]/.test(name)) throw createError('has brackets in its URL name')
  if (spec.required || spec.default !== undefined) {
    throw createError('is a filter, so it cannot be required or have a default. Move it to "params"')
  }

  if ('item' in spec && spec.item.aggregate) throw createError('cannot have aggregates as its items')

  const formula = toFormulaSource(spec, !!inJson, createError)

  let node: FieldNode
  let type: ValueType = booleanType
  let children: FieldTable | undefined
  const nested = { groupWords, parent: param ? `${param}.` : undefined, parentKey: `${parentKey}${key}.` }
  // The shape of the JSON value, if the field is a JSON column or is inside one.
  let json = inJson ? spec : undefined
  if (spec.kind === 'json') json = spec.root
  if (json?.kind === 'object' || json?.kind === 'record') {
    const location = { ...nested, reservedWords: [], inJson: true }
    const item = json.kind === 'record' ? compileField('*', json.item, location) : undefined
    children = { ...compileFields(json.kind === 'object' ? json.fields : {}, location), item }
    const column = spec.column ?? key
    node = {
      kind: 'json',
      key,
      param,
      column,
      source: DOCUMENT,
      nullable: true,
      fields: children.nodes,
      item: item?.node,
    }
  } else if (json && !isJsonLeaf(json.kind === 'array' ? json.item : json)) {
    throw createError(
      'is in JSON, so it must be a string, an enum, an int, a float, a boolean, or an array of one',
    )
  } else if (spec.kind === 'one' || spec.kind === 'many') {
    children = compileFields(spec.fields, { ...nested, reservedWords: RELATION_WORDS[spec.kind] })
    node = {
      kind: spec.kind,
      key,
      param,
      nullable: spec.nullable === true,
      fields: children.nodes,
      link: spec.link,
    }
  } else {
    const shape = json ?? spec
    const scalar = shape.kind === 'array' ? shape.item : shape
    if (scalar.kind !== 'scalar')
      throw createError('can be bound but not filtered. Use f.one(), f.many() or f.json(), or "params"')
    const kind = shape.kind === 'array' ? 'array' : 'scalar'
    type = scalar.type
    if (kind === 'array' && type.name === 'datetime')
      throw createError('is an array of datetimes, which cannot be filtered')
    // Prisma cannot say whether an array column is nullable, so treat all of them as nullable.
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
      source: spec.kind === 'json' ? DOCUMENT : (formula ?? COLUMN),
    }
  }

  const supported = getOperators(node)
  const unsupported = spec.ops?.find((op) => !supported.includes(op))
  if (unsupported) throw createError(`has no operator "${unsupported}"`)
  const operators = spec.ops ?? supported
  /** Returns a hint to append to the error for an invalid value, or an empty string. */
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
    children,
    getHint: advise,
    takesPeriods: node.kind === 'scalar',
  }
}

/** Whether JSON can hold a field's values as one of its own types: string, number or boolean. */
function isJsonLeaf(spec: FieldSpec): boolean {
  if (spec.kind !== 'scalar' || spec.type.stored) return false
  const { name, members, labels = members } = spec.type
  if (labels) return labels.every((label) => typeof label === typeof labels[0])
  return name === 'string' || name === 'int' || name === 'float' || name === 'boolean'
}
