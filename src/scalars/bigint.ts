import { getSeparatorHint, INTEGER } from './number-text.js'
import type { ValueType } from './value-type.js'

export interface BigintBounds {
  readonly min?: bigint | number
  readonly max?: bigint | number
}

const MIN_INT64 = -(2n ** 63n)
const MAX_INT64 = 2n ** 63n - 1n
export const MAX_UINT64 = 2n ** 64n - 1n

/** Creates a 64-bit integer type. The default bounds are those of a signed column. */
export function bigintType({ min = MIN_INT64, max = MAX_INT64 }: BigintBounds = {}): ValueType<bigint> {
  const isExact = (bound: unknown) => typeof bound === 'bigint' || Number.isSafeInteger(bound)
  if (!isExact(min) || !isExact(max) || min > max || min < MIN_INT64 || max > MAX_UINT64) {
    throw new TypeError(
      `f.bigint() needs bigints or safe integers from -2^63 to 2^64 - 1 with min <= max, but has ${min} and ${max}.`,
    )
  }
  const isDefault = min === MIN_INT64 && max === MAX_INT64
  const expected = isDefault
    ? 'a signed whole number of 64 bits, from -2^63 to 2^63 - 1'
    : `a whole number from ${min} to ${max}`
  const isSigned = max <= MAX_INT64
  return {
    name: 'bigint',
    min,
    read(text) {
      if (!INTEGER.test(text)) return undefined
      const value = BigInt(text)
      return value >= min && value <= max ? value : undefined
    },
    expected: (text) => expected + getSeparatorHint(text),
    // The schema is a string, because JSON tools round numbers above 2^53.
    schema: () => ({
      type: 'string',
      ...(isSigned ? { format: 'int64' } : min >= 0 && { format: 'uint64' }),
      pattern: `^${min < 0 ? '-?' : ''}[0-9]{1,${isSigned ? 19 : 20}}$`,
      ...(!isDefault && { description: `From ${min} to ${max}.` }),
    }),
  }
}
