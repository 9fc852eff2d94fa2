// Compiles conditions on values inside JSON columns to Prisma's JSON filters. Only Postgres supports them
// exactly.

import { type ColumnFieldNode, type FieldNodes, getField, getJsonPath } from '../../ast/field-node.js'
import { throwFilterError } from '../../execute/errors.js'
import { type CoreNode, isJsonTest, type JsonTest, type Scalar } from '../../lower/core-node.js'
import { getJsonType, type JsonType } from '../../lower/json-members.js'
import { toEnumLabel } from '../../lower/storage.js'
import { escapeLike } from '../../sql/like.js'
import { type Delegate, getModelName } from './delegate.js'
import { createEntry, type Where } from './filter-object.js'
import type { Provider } from './providers.js'

/** The `Prisma` namespace that a generated client exports. */
export interface PrismaNamespace {
  readonly DbNull: unknown
  readonly AnyNull: unknown
}

/** The Prisma model that a condition applies to: the root model, or one that is reached through relations. */
export interface ModelContext {
  readonly provider: Provider
  readonly Prisma: PrismaNamespace | undefined
  readonly delegate: Delegate | undefined
  readonly fields: FieldNodes
  /** The keys of the relations that lead from the root model to this one. */
  readonly relations: readonly string[]
}

// Prisma adds a check of the JSON type to every operator except `equals` and `not`, and its NOT keeps that
// check. So a negated condition matches only values of the right type, which is what the core tree requires.
export function emitJsonTest(node: JsonTest, context: ModelContext): Where {
  const { field } = node
  const atPath = createPathFilter(field, context)
  const toJsonOperand = (value: Scalar) => toOperand(field, value)
  const toArrayItem = (value: Scalar) => toEnumLabel(field, value)
  const negate = (where: Where) => ('negated' in node && node.negated ? { NOT: where } : where)

  switch (node.kind) {
    case 'null': {
      // A JSON value counts as null if it is missing, is null, or has a type other than the declared one.
      const declaredType = field.kind === 'array' ? 'array' : getJsonType(field)
      if (node.negated) return { OR: TYPE_FILTERS[declaredType].map(atPath) }
      if (field.source.path.length === 0) return isNotRootArray(field, context)
      const otherTypes = Object.entries(TYPE_FILTERS).flatMap(([type, filters]) =>
        type === declaredType ? [] : filters,
      )
      // Prisma has no filter for "is an object". A comparison with the whole column finds one, because the
      // column is an object and Prisma compares only values of the same type.
      const column = toColumnReference(field, context)
      return {
        OR: [{ equals: context.Prisma?.AnyNull }, ...otherTypes, { gt: column }, { lte: column }].map(atPath),
      }
    }
    case 'compare':
      if (node.op === 'ne')
        return emitJsonTest({ kind: 'in', field: node.field, values: [node.value], negated: true }, context)
      return atPath(createEntry(node.op === 'eq' ? 'equals' : node.op, toJsonOperand(node.value)))
    case 'in':
      if (!node.negated) return { OR: node.values.map((value) => atPath({ equals: toJsonOperand(value) })) }
      return {
        AND: [
          { OR: TYPE_FILTERS[getJsonType(field)].map(atPath) },
          ...node.values.map((value) => atPath({ not: toJsonOperand(value) })),
        ],
      }
    case 'match': {
      const literal = escapeLike(node.text, '\\')
      const test = (operator: string, text: string) =>
        atPath({ [operator]: text, ...(node.ignoreCase && { mode: 'insensitive' }) })
      if (!node.atStart) return negate(test(node.atEnd ? 'string_ends_with' : 'string_contains', literal))
      const startsWith = test('string_starts_with', literal)
      return negate(
        node.atEnd ? { AND: [startsWith, { NOT: test('string_starts_with', `${literal}_`) }] } : startsWith,
      )
    }
    case 'array':
      if (node.test === 'isEmpty')
        return atPath(node.negated ? { array_contains: [], not: [] } : { equals: [] })
      if (node.test === 'hasAll') return negate(atPath({ array_contains: node.values.map(toArrayItem) }))
      return negate({ OR: node.values.map((value) => atPath({ array_contains: [toArrayItem(value)] })) })
  }
}

/**
 * Postgres reads this path as index 0 of an array. The odd spelling avoids matching a real key of an object.
 */
const FIRST_ITEM = ['+00000000']

/**
 * Matches a column that is not an array. Prisma cannot negate a type check, so this matches SQL NULL, or a
 * value that is not `[]` and has no first item.
 */
function isNotRootArray({ key }: ColumnFieldNode, { Prisma }: ModelContext): Where {
  const isMissing = (path: readonly string[]) => createEntry(key, { path, equals: Prisma?.DbNull })
  return { OR: [isMissing([]), { AND: [isMissing(FIRST_ITEM), createEntry(key, { path: [], not: [] })] }] }
}

/**
 * Compiles one operand of an `or`. Next to "is none of these values" on the same field, "is null" can be
 * written as "is missing, or is none of these values". That avoids listing every other JSON type.
 */
export function emitJsonAlternative(
  node: JsonTest,
  siblings: readonly CoreNode[],
  context: ModelContext,
): Where {
  const excluded = findExcludedValues(node, siblings)
  if (!excluded) return emitJsonTest(node, context)
  const atPath = createPathFilter(node.field, context)
  return {
    OR: [
      atPath({ equals: context.Prisma?.DbNull }),
      { AND: excluded.map((value) => atPath({ not: toOperand(node.field, value) })) },
    ],
  }
}

/** For an "is null" test, returns the values that a sibling `ne` or negated `in` on the same field excludes. */
function findExcludedValues(node: JsonTest, siblings: readonly CoreNode[]): readonly Scalar[] | undefined {
  if (node.kind !== 'null' || node.negated) return undefined
  const sibling = siblings.find((test) => test !== node && isJsonTest(test) && test.field === node.field)
  if (sibling?.kind === 'compare' && sibling.op === 'ne') return [sibling.value]
  return sibling?.kind === 'in' && sibling.negated ? sibling.values : undefined
}

/** Prisma may round a plain number with more than 15 digits, so such a number is tagged as raw JSON. */
function toOperand(field: ColumnFieldNode, value: Scalar): unknown {
  const label = toEnumLabel(field, value)
  if (typeof label !== 'number' || Number(label.toPrecision(15)) === label) return label
  return { toJSON: () => ({ $type: 'Raw', value: label }) }
}

/** For each JSON type, filters that together match every value of that type. */
const TYPE_FILTERS: Record<JsonType | 'array', Where[]> = {
  string: [{ string_starts_with: '' }],
  number: [{ gte: 0 }, { lt: 0 }],
  boolean: [{ equals: true }, { equals: false }],
  array: [{ array_contains: [] }],
}

/**
 * Returns a function that applies a filter at the field's JSON path. Rejects a field that Prisma cannot
 * filter.
 */
function createPathFilter(
  field: ColumnFieldNode,
  { provider, Prisma }: ModelContext,
): (filter: Where) => Where {
  const { key } = field
  const path = getJsonPath(field)
  if (!provider.hasJson)
    throwFilterError(
      'invalid_operator',
      field,
      `Filters on JSON are not available through Prisma on ${provider.label}.`,
    )
  if (!Prisma)
    throw new TypeError('A model with JSON needs the option { Prisma }, the namespace of your client.')
  if (path.some((name) => /^\s*[+-]?\d+$/.test(name)))
    throwFilterError(
      'invalid_value',
      field,
      'Expected a key that is not an integer. Prisma would also read an integer as an array index.',
    )
  return (filter) => createEntry(key, { path, ...filter })
}

/** Builds a reference to a column, in the form in which Prisma serializes `prisma.book.fields.meta`. */
function toColumnReference(field: ColumnFieldNode, context: ModelContext): object {
  const { delegate, relations } = context
  const model = (delegate && getModelName(delegate, relations)) ?? inferModelName(context)
  if (model === undefined)
    throwFilterError(
      'invalid_operator',
      field,
      'This JSON field cannot be filtered for null. Prisma supports that only for a page.',
    )
  return { toJSON: () => ({ $type: 'FieldRef', value: { _ref: field.key, _container: model } }) }
}

/**
 * Infers the model's name from the namespace when there is no delegate. Succeeds if only one model has these
 * columns.
 */
function inferModelName({ Prisma, fields }: ModelContext): string | undefined {
  const models = Object.entries(Prisma ?? {}).flatMap(([name, columns]) => {
    const [, model] = /^(.+)ScalarFieldEnum$/.exec(name) ?? []
    return model ? [{ model, columns: columns as object }] : []
  })
  const keys = Object.keys(fields).filter(
    (key) => 'column' in getField(fields, key) && models.some(({ columns }) => key in columns),
  )
  const candidates = models.filter(({ columns }) => keys.every((key) => key in columns))
  return candidates.length === 1 ? candidates[0]?.model : undefined
}
