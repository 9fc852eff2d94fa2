// Converts a filter's values to the types that Prisma accepts.

import type { ColumnFieldNode, StorageType } from '../../ast/field-node.js'
import { parseDay } from '../../ast/iso-8601.js'
import { throwFilterError } from '../../execute/errors.js'
import type { Scalar } from '../../lower/core-node.js'
import { exceedsInt64 } from '../../lower/storage.js'
import type { Provider } from './providers.js'

/** Prisma rounds floats to 16 digits, which would turn any larger number into infinity. */
const MAX_FLOAT = 1.797693134862315e308

const clampFloat = (value: Scalar) => Math.max(-MAX_FLOAT, Math.min(MAX_FLOAT, Number(value)))

/** Converters for the storage types whose values Prisma does not accept as they are. */
const CONVERTERS: Partial<Record<StorageType, (value: Scalar, provider: Provider) => unknown>> = {
  date: (value) => new Date(parseDay(String(value)) ?? Number.NaN),
  time: (value) => new Date(`1970-01-01T${value}Z`),
  float: clampFloat,
  single: (value, { widensSingles }) => (widensSingles ? Math.fround(Number(value)) : value),
  integer: (value) => Number(value),
  binary: (value) => Uint8Array.from(String(value).match(/\w\w/g) ?? [], (byte) => Number.parseInt(byte, 16)),
}

export function toPrismaValue(field: ColumnFieldNode, value: Scalar, provider: Provider): unknown {
  if (exceedsInt64(value) && !provider.hasUnsigned)
    throwFilterError(
      'invalid_value',
      field,
      `Expected a number below 2^63, which is the most that Prisma sends to ${provider.label}.`,
    )
  const convert = CONVERTERS[field.storage]
  return convert ? convert(value, provider) : value
}

/** Whether a float is so large that Prisma may round it to 16 digits. */
export function isHugeFloat(float: number): boolean {
  return Math.abs(float) >= 2 ** 63
}

/**
 * Converts the values of an `in` or array filter, and splits floats into one list per size class. If a list
 * has an integer that exceeds 32 bits, Prisma rounds the list's fractions to 16 digits. If it has a huge
 * float, Prisma rounds its integers too.
 */
export function toPrismaLists(
  field: ColumnFieldNode,
  values: readonly Scalar[],
  provider: Provider,
): unknown[][] {
  const items = values.map((value) => toPrismaValue(field, value, provider))
  if (field.type !== 'float') return [items]
  return [0, 1, 2]
    .map((sizeClass) => items.filter((item) => getSizeClass(item as number) === sizeClass))
    .filter((list) => list.length > 0)
}

/** Returns 2 for a huge float, 1 for an integer that exceeds 32 bits, and 0 for any other number. */
function getSizeClass(float: number): number {
  if (isHugeFloat(float)) return 2
  return Number.isInteger(float) && Math.abs(float) >= 2 ** 31 ? 1 : 0
}
