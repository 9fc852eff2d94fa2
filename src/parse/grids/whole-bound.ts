import { formatDecimal, parseDecimal } from '../../ast/decimal.js'
import type { Value } from '../../ast/filter-node.js'
import type { ValueContext, ValueType } from '../values/value-type.js'

export type Inequality = 'gt' | 'gte' | 'lt' | 'lte'

/**
 * A grid compares any number with a column of whole ones. This gives the whole bound that means the
 * same, or whether every value passes. Text that is no number lets none pass.
 */
export function toWholeBound(
  type: ValueType,
  op: Inequality,
  text: string,
  context: ValueContext,
): { op: Inequality; value: Value } | boolean {
  const number = type.name === 'int' || type.name === 'bigint' ? parseDecimal(text.trim()) : undefined
  if (!number) return false
  const isLower = op === 'gt' || op === 'gte'
  const whole = formatDecimal({ ...number, point: Math.min(number.point, 30) }).split('.')[0] ?? '0'
  const value = type.read(whole, context)
  if (value === undefined) return isLower !== Number(text) > (type.schema(context.settings).minimum ?? 0)
  if (number.digits.length <= number.point || number.sign === 0) return { op, value }
  // The fraction was cut off toward zero.
  return { op: number.sign > 0 ? (isLower ? 'gt' : 'lte') : isLower ? 'gte' : 'lt', value }
}
