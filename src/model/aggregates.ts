// Validates the fields that are declared with `.aggregate()`.

import {
  type AggregateKind,
  type FieldNodes,
  isAggregate,
  isZeroWhenEmpty,
  type ScalarFieldNode,
  type ScalarType,
} from '../ast/field-node.js'
import type { FieldSpec } from './field-spec.js'
import type { ModelField } from './model-field.js'

const KINDS: readonly AggregateKind[] = ['count', 'sum', 'min', 'max', 'avg']

/** For each type that can be added up, the types that can hold the sum. */
const SUM_TYPES: Partial<Record<ScalarType, readonly ScalarType[]>> = {
  int: ['int', 'bigint', 'decimal'],
  bigint: ['bigint', 'decimal'],
  decimal: ['decimal'],
  float: ['float'],
}

/**
 * Returns the field with its aggregate resolved against the fields beside it, or unchanged if it declares none.
 * `parent` is the prefix of its key in error messages.
 */
export function resolveAggregate(
  field: ModelField,
  spec: FieldSpec | undefined,
  siblings: FieldNodes,
  parent: string,
): ModelField {
  if (!spec?.aggregate) return field
  const { node } = field
  const { kind, path } = spec.aggregate
  const createError = (reason: string) => new TypeError(`The aggregate "${parent}${node.key}" ${reason}.`)
  if (!KINDS.includes(kind)) throw createError(`must be one of ${KINDS.join(', ')}`)
  if (node.kind !== 'scalar') throw createError('must be a single value, such as f.int()')
  if (spec.column !== undefined) throw createError('is computed, so it cannot have a .column()')

  const [relationKey = '', ...rest] = String(path).split('.')
  const relation = siblings[relationKey]
  if (relation?.kind !== 'many')
    throw createError(
      `needs a path that starts with a to-many relation beside it, but has "${path}". To aggregate a relation's own relation, declare the aggregate inside it`,
    )

  let source: ScalarFieldNode | undefined
  if (kind === 'count') {
    if (rest.length > 0) throw createError(`counts rows, so its path must be "${relationKey}"`)
  } else {
    const found = relation.fields[rest.join('.')]
    if (found?.kind !== 'scalar' || isAggregate(found))
      throw createError(`needs a path to a scalar column of "${relationKey}", but has "${path}"`)
    source = found
  }

  const types = getResultTypes(kind, source)
  if (types.length === 0) throw createError(`cannot take the ${kind} of a field of the type ${source?.type}`)
  if (!types.includes(node.type)) throw createError(`must be f.${types.join('() or f.')}()`)
  if (node.members && !hasSameMembers(node, source)) throw createError(`must have the members of "${path}"`)
  const aggregate = { kind: 'aggregate', func: kind, relationKey, argument: source } as const
  return { ...field, node: { ...node, nullable: !isZeroWhenEmpty(kind), source: aggregate } }
}

function getResultTypes(kind: AggregateKind, source: ScalarFieldNode | undefined): readonly ScalarType[] {
  if (!source) return ['int', 'bigint']
  if (kind === 'sum') return SUM_TYPES[source.type] ?? []
  if (kind === 'avg') return SUM_TYPES[source.type] ? ['float', 'decimal'] : []
  return source.type === 'uuid' ? [] : [source.type]
}

function hasSameMembers({ members = [] }: ScalarFieldNode, source: ScalarFieldNode | undefined): boolean {
  return (
    members.length === source?.members?.length && source.members.every((member) => members.includes(member))
  )
}
