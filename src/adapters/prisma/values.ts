import type { ColumnFieldNode, Form } from '../../ast/field-node.js'
import { parseDay } from '../../ast/iso-8601.js'
import type { Scalar } from '../../lower/core-node.js'
import type { Provider } from './providers.js'

/** Rounded to 16 digits, a larger one is infinite. */
const LARGEST_FLOAT = 1.797693134862315e308

const toFloat = (value: Scalar) => Math.max(-LARGEST_FLOAT, Math.min(LARGEST_FLOAT, Number(value)))

/** The forms whose values Prisma does not take as they are. */
const VALUES: Partial<Record<Form, (value: Scalar, provider: Provider) => unknown>> = {
  date: (value) => new Date(parseDay(String(value)) ?? Number.NaN),
  time: (value) => new Date(`1970-01-01T${value}Z`),
  float: toFloat,
  single: (value, { widensSingles }) => (widensSingles ? Math.fround(Number(value)) : value),
  integer: (value) => Number(value),
  binary: (value) => Uint8Array.from(String(value).match(/\w\w/g) ?? [], (byte) => Number.parseInt(byte, 16)),
}

export function toValue({ form }: ColumnFieldNode, value: Scalar, provider: Provider): unknown {
  const convert = VALUES[form]
  return convert ? convert(value, provider) : value
}

/** One such number makes Prisma round every float in its list to 16 digits. */
export function isHuge(value: Scalar): boolean {
  return Math.abs(Number(value)) >= 2 ** 63
}
