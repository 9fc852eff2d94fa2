import type { ColumnFieldNode, StorageType } from '../../ast/field-node.js'
import { parseDay } from '../../ast/iso-8601.js'
import type { Scalar } from '../../lower/core-node.js'
import { exceedsInt64 } from '../../lower/storage.js'
import { throwFilterError } from '../shared/errors.js'
import type { Provider } from './providers.js'

/** Rounded to 16 digits, a larger one is infinite. */
const LARGEST_FLOAT = 1.797693134862315e308

const toFloat = (value: Scalar) => Math.max(-LARGEST_FLOAT, Math.min(LARGEST_FLOAT, Number(value)))

/** The forms whose values Prisma does not take as they are. */
const VALUES: Partial<Record<StorageType, (value: Scalar, provider: Provider) => unknown>> = {
  date: (value) => new Date(parseDay(String(value)) ?? Number.NaN),
  time: (value) => new Date(`1970-01-01T${value}Z`),
  float: toFloat,
  single: (value, { widensSingles }) => (widensSingles ? Math.fround(Number(value)) : value),
  integer: (value) => Number(value),
  binary: (value) => Uint8Array.from(String(value).match(/\w\w/g) ?? [], (byte) => Number.parseInt(byte, 16)),
}

export function toValue(field: ColumnFieldNode, value: Scalar, provider: Provider): unknown {
  if (exceedsInt64(value) && !provider.hasUnsigned)
    throwFilterError(
      'invalid_value',
      field,
      `Expected a number below 2^63, which is the most that Prisma sends to ${provider.label}.`,
    )
  const convert = VALUES[field.storage]
  return convert ? convert(value, provider) : value
}

/** Prisma may round such a float to 16 digits. */
export function isHuge(float: number): boolean {
  return Math.abs(float) >= 2 ** 63
}

/**
 * One whole number past 32 bits makes Prisma round the fractions in its list to 16 digits, and a huge
 * one the whole numbers too. So each size of float gets a list of its own.
 */
export function toLists(field: ColumnFieldNode, values: readonly Scalar[], provider: Provider): unknown[][] {
  const items = values.map((value) => toValue(field, value, provider))
  if (field.type !== 'float') return [items]
  return [0, 1, 2]
    .map((size) => items.filter((item) => sizeOf(item as number) === size))
    .filter((list) => list.length > 0)
}

function sizeOf(float: number): number {
  if (isHuge(float)) return 2
  return Number.isInteger(float) && Math.abs(float) >= 2 ** 31 ? 1 : 0
}
