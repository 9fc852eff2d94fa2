// Validates the argument of `.summary()`.

import { type ColumnFieldNode, isJson } from '../ast/field-node.js'
import { listTimeUnits, type MeasureKind, type RequestedMeasure, type TimeUnit } from '../ast/summary.js'
import { bigintType } from '../scalars/bigint.js'
import { floatType } from '../scalars/float.js'
import { intType } from '../scalars/int.js'
import { preciseTimeType } from '../scalars/time.js'
import { parseHourKey } from '../scalars/time-buckets.js'
import type { ValueType } from '../scalars/value-type.js'
import { type FieldPath, type FieldTable, listFieldPaths, type ModelField } from './model-field.js'
import { resolveFieldPath, resolveLeafKey } from './option-keys.js'
import { isPlainObject } from './plain-object.js'

export interface SummaryPlan {
  readonly groupBy: readonly GroupableField[]
  readonly measures: readonly DeclaredMeasure[]
}

export interface GroupableField extends FieldPath {
  readonly units: readonly TimeUnit[]
  /** Reads the key of a group, which can be a stored value outside the field's declared range. */
  readonly keyType: ValueType
}

export interface DeclaredMeasure extends Omit<RequestedMeasure, 'where'> {
  readonly field: ModelField | undefined
  readonly isInJson: boolean
  /** The rule as it was written. */
  readonly where: unknown
}

/** The most fields that one request can group by. */
export const MAX_GROUP_KEYS = 3

const MEASURE_KINDS: readonly MeasureKind[] = ['count', 'countDistinct', 'sum', 'avg', 'min', 'max']

export function compileSummary(fieldTable: FieldTable, options: unknown): SummaryPlan {
  const createError = () =>
    new TypeError('Expected .summary() to be given { groupBy: […], measures: { … } }.')
  if (!isPlainObject(options)) throw createError()
  const { groupBy = [], measures = {}, ...others } = options
  if (!Array.isArray(groupBy) || !isPlainObject(measures) || Object.keys(others).length > 0)
    throw createError()
  const names = Object.keys(measures).map((name) => name.toLowerCase())
  const repeated = names.find((name, index) => names.indexOf(name) < index)
  if (repeated) throw new TypeError(`Two measures have the name "${repeated}", ignoring case.`)
  const paths = listFieldPaths(fieldTable)
  return {
    groupBy: [...new Set(groupBy)].map((key) =>
      compileGroupable(resolveLeafKey(fieldTable, paths, 'groupBy', String(key))),
    ),
    measures: Object.entries(measures).map(([name, measure]) => compileMeasure(fieldTable, name, measure)),
  }
}

function compileGroupable(path: FieldPath): GroupableField {
  const { type } = path.field
  const isInJson = leadsIntoJson([...path.relations, path.field])
  return { ...path, units: listTimeUnits(type.name), keyType: toKeyType(path.field, isInJson) }
}

function leadsIntoJson(fields: readonly ModelField[]): boolean {
  return fields.some(
    ({ node }) => node.kind === 'json' || ((node.kind === 'scalar' || node.kind === 'array') && isJson(node)),
  )
}

function toKeyType({ type, node }: ModelField, isInJson: boolean): ValueType {
  // JSON has one kind of number.
  if (type.name === 'int' && isInJson) return floatType
  if (type.name === 'int') return widenInt(type, node as ColumnFieldNode)
  if (type.name === 'bigint')
    return { ...type, read: (text, context) => type.read(text, context) ?? bigintType().read(text, context) }
  if (type.name === 'time') return preciseTimeType
  if (type.name !== 'datetime') return type
  return {
    ...type,
    read: (text, context) => parseHourKey(text, context.settings.timeZone) ?? type.read(text, context),
  }
}

/** Reads what the narrowest column for the declared range can hold. Prisma fails on a value too large for its column. */
function widenInt({ min = 0, max = 0 }: ValueType, { source }: ColumnFieldNode): ValueType {
  const isComputed = source.kind === 'formula' || (source.kind === 'aggregate' && source.func === 'sum')
  const size = isComputed ? undefined : [2 ** 15, 2 ** 31].find((limit) => min >= -limit && max < limit)
  return intType(
    size ? { min: -size, max: size - 1 } : { min: Number.MIN_SAFE_INTEGER, max: Number.MAX_SAFE_INTEGER },
  )
}

function compileMeasure(fieldTable: FieldTable, name: string, measure: unknown): DeclaredMeasure {
  const createError = (reason: string) => new TypeError(`The measure "${name}" ${reason}.`)
  if (/^(?:key|count)$/i.test(name)) throw createError('has a name that every group already uses')
  if (!/^[^\s,:"+-][^\s,:"]*$/.test(name)) throw createError('needs a name that a URL can list and sort by')
  const { where, ...rest } = isPlainObject(measure) ? measure : { where: undefined }
  const [[func, key] = [], extra] = Object.entries(rest) as [MeasureKind, unknown][]
  if (!func || extra || !MEASURE_KINDS.includes(func))
    throw createError(`must have one of ${MEASURE_KINDS.join(', ')}, and may also have "where"`)
  // A missing rule would measure every row.
  if (where === undefined && Object.hasOwn(measure as object, 'where'))
    throw createError('has a "where" that is undefined')
  if (func === 'count') {
    if (key !== true) throw createError('counts rows, so it must be { count: true }')
    return { name, func, key: undefined, field: undefined, isInJson: false, where }
  }

  const fields = resolveFieldPath(fieldTable, String(key))
  const field = fields.at(-1)
  if (field?.node.kind !== 'scalar')
    throw createError(`needs the key of a scalar field, but has "${String(key)}"`)
  if (fields.some(({ node }) => node.kind === 'many'))
    throw createError(
      `reads "${key}" through a to-many relation. Declare an aggregate field, and measure that`,
    )
  const { type } = field.node
  const isNumber = ['int', 'bigint', 'float', 'decimal'].includes(type)
  const isSupported =
    func === 'sum' || func === 'avg' ? isNumber : func === 'countDistinct' || type !== 'uuid'
  if (!isSupported) throw createError(`cannot take the ${func} of a field of the type ${type}`)
  return { name, func, key: String(key), field, isInJson: leadsIntoJson(fields), where }
}
