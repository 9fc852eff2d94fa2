import { parseDecimal } from '../ast/decimal.js'
import { getSeparatorHint } from './number-text.js'
import type { ValueType } from './value-type.js'

export const floatType: ValueType<number> = {
  name: 'float',
  read(text) {
    const value = Number(text) + 0
    return Number.isFinite(value) && parseDecimal(text) ? value : undefined
  },
  expected: (text) => `a finite number such as 9.99${getSeparatorHint(text)}`,
  schema: () => ({ type: 'number', format: 'double' }),
}
