import { parseDecimal } from '../ast/decimal.js'
import { getSeparatorHint } from './number-text.js'
import type { ValueType } from './value-type.js'

export const floatType: ValueType<number> = {
  name: 'float',
  read(text) {
    // Adding 0 turns -0 into 0.
    const value = Number(text) + 0
    // `Number` also accepts text such as "0x10" and "", which `parseDecimal` does not.
    return Number.isFinite(value) && parseDecimal(text) ? value : undefined
  },
  expected: (text) => `a finite number such as 9.99${getSeparatorHint(text)}`,
  schema: () => ({ type: 'number', format: 'double' }),
}
