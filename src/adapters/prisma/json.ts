import { type ColumnFieldNode, type FieldNodes, getField } from '../../ast/field-node.js'
import { type CoreNode, isJsonTest, type JsonTest, type Scalar } from '../../lower/core-node.js'
import { getJsonType, type JsonType } from '../../lower/json-members.js'
import { toEnumLabel } from '../../lower/storage.js'
import { throwFilterError } from '../shared/errors.js'
import { escapeLike } from '../shared/like.js'
import { type Delegate, modelAt } from './delegate.js'
import { entry, type Provider, type Where } from './providers.js'

/** The namespace that is generated with the client. */
export interface Namespace {
  readonly DbNull: unknown
  readonly AnyNull: unknown
}

/** The Prisma model that conditions are being written for. */
export interface Place {
  readonly provider: Provider
  readonly Prisma: Namespace | undefined
  readonly delegate: Delegate | undefined
  readonly fields: FieldNodes
  /** The keys of the relations that lead to it. */
  readonly relations: readonly string[]
}

// Prisma puts a guard on the type beside each test but `equals` and `not`, and its NOT keeps that guard.
// So a negated test holds only for values of the right type, as the core tree wants.
export function emitOnJson(node: JsonTest, place: Place): Where {
  const { field } = node
  const at = toPath(field, place)
  const held = (value: Scalar) => toOperand(field, value)
  const item = (value: Scalar) => toEnumLabel(field, value)
  const negate = (where: Where) => ('negated' in node && node.negated ? { NOT: where } : where)

  switch (node.kind) {
    case 'null': {
      const own = field.kind === 'array' ? 'array' : getJsonType(field)
      if (node.negated) return { OR: OF_TYPE[own].map(at) }
      if (field.path.length === 0) return isNotRootArray(field, place)
      const others = Object.entries(OF_TYPE).flatMap(([type, filters]) => (type === own ? [] : filters))
      // Only a comparison with the column itself, which is then an object, can tell an object.
      const column = toReference(field, place)
      return { OR: [{ equals: place.Prisma?.AnyNull }, ...others, { gt: column }, { lte: column }].map(at) }
    }
    case 'compare':
      if (node.op === 'ne')
        return emitOnJson({ kind: 'in', field: node.field, values: [node.value], negated: true }, place)
      return at(entry(node.op === 'eq' ? 'equals' : node.op, held(node.value)))
    case 'in':
      if (!node.negated) return { OR: node.values.map((value) => at({ equals: held(value) })) }
      return {
        AND: [
          { OR: OF_TYPE[getJsonType(field)].map(at) },
          ...node.values.map((value) => at({ not: held(value) })),
        ],
      }
    case 'match': {
      const literal = escapeLike(node.text, '\\')
      const test = (operator: string, text: string) =>
        at({ [operator]: text, ...(node.ignoreCase && { mode: 'insensitive' }) })
      if (!node.atStart) return negate(test(node.atEnd ? 'string_ends_with' : 'string_contains', literal))
      const starts = test('string_starts_with', literal)
      return negate(
        node.atEnd ? { AND: [starts, { NOT: test('string_starts_with', `${literal}_`) }] } : starts,
      )
    }
    case 'array':
      if (node.test === 'isEmpty') return at(node.negated ? { array_contains: [], not: [] } : { equals: [] })
      if (node.test === 'hasAll') return negate(at({ array_contains: node.values.map(item) }))
      return negate({ OR: node.values.map((value) => at({ array_contains: [item(value)] })) })
  }
}

/** Postgres reads this path as an array's first item. It is spelled so that no real object has it as a key. */
const FIRST_ITEM = ['+00000000']

/** Prisma cannot negate a test of the type, so this looks for a value that is not `[]` and has no first item. */
function isNotRootArray({ key }: ColumnFieldNode, { Prisma }: Place): Where {
  const isMissing = (path: readonly string[]) => entry(key, { path, equals: Prisma?.DbNull })
  return { OR: [isMissing([]), { AND: [isMissing(FIRST_ITEM), entry(key, { path: [], not: [] })] }] }
}

/** "Null, or none of these" needs no list of types. `siblings` are the alternatives that the test is one of. */
export function emitBeside(node: JsonTest, siblings: readonly CoreNode[], place: Place): Where {
  const other =
    node.kind === 'null' &&
    !node.negated &&
    siblings.find((test) => test !== node && isJsonTest(test) && test.field === node.field)
  const excluded = !other
    ? undefined
    : other.kind === 'compare' && other.op === 'ne'
      ? [other.value]
      : other.kind === 'in' && other.negated && other.values
  if (!excluded) return emitOnJson(node, place)
  const at = toPath(node.field, place)
  return {
    OR: [
      at({ equals: place.Prisma?.DbNull }),
      { AND: excluded.map((value) => at({ not: toOperand(node.field, value) })) },
    ],
  }
}

/** Prisma may round a bare number of more than 15 digits, but not one that is tagged as raw JSON. */
function toOperand(field: ColumnFieldNode, value: Scalar): unknown {
  const held = toEnumLabel(field, value)
  if (typeof held !== 'number' || Number(held.toPrecision(15)) === held) return held
  return { toJSON: () => ({ $type: 'Raw', value: held }) }
}

const OF_TYPE: Record<JsonType | 'array', Where[]> = {
  string: [{ string_starts_with: '' }],
  number: [{ gte: 0 }, { lt: 0 }],
  boolean: [{ equals: true }, { equals: false }],
  array: [{ array_contains: [] }],
}

function toPath(field: ColumnFieldNode, { provider, Prisma }: Place): (filter: Where) => Where {
  const { key, path = [] } = field
  if (!provider.hasJson)
    throwFilterError(
      'invalid_operator',
      field,
      `Expected no filter on JSON, which Prisma cannot do exactly on ${provider.label}.`,
    )
  if (!Prisma)
    throw new TypeError('A model with JSON needs the option { Prisma }, the namespace of your client.')
  if (path.some((name) => /^\s*[+-]?\d+$/.test(name)))
    throwFilterError(
      'invalid_value',
      field,
      "Expected a key that is no whole number, which Prisma would also read as an array's index.",
    )
  return (filter) => entry(key, { path, ...filter })
}

/** A reference to a column, as `prisma.book.fields.meta` is sent. */
function toReference(field: ColumnFieldNode, place: Place): object {
  const { delegate, relations } = place
  const model = (delegate && modelAt(delegate, relations)) ?? onlyModelWith(place)
  if (model === undefined)
    throwFilterError(
      'invalid_operator',
      field,
      'Expected no filter that selects null in this JSON, which Prisma can do only for a page.',
    )
  return { toJSON: () => ({ $type: 'FieldRef', value: { _ref: field.key, _container: model } }) }
}

/** With no delegate, the namespace tells which model it is, if only one has these columns. */
function onlyModelWith({ Prisma, fields }: Place): string | undefined {
  const models = Object.entries(Prisma ?? {}).flatMap(([name, columns]) => {
    const [, model] = /^(.+)ScalarFieldEnum$/.exec(name) ?? []
    return model ? [{ model, columns: columns as object }] : []
  })
  const keys = Object.keys(fields).filter(
    (key) => 'column' in getField(fields, key) && models.some(({ columns }) => key in columns),
  )
  const fitting = models.filter(({ columns }) => keys.every((key) => key in columns))
  return fitting.length === 1 ? fitting[0]?.model : undefined
}
