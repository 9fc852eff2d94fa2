import type { ValueType } from './value-type.js'

const BOOLEANS = new Map([
  ['true', true],
  ['1', true],
  ['yes', true],
  ['on', true],
  ['false', false],
  ['0', false],
  ['no', false],
  ['off', false],
])

export const booleanType: ValueType<boolean> = {
  name: 'boolean',
  read: (text) => BOOLEANS.get(text.toLowerCase()),
  expected: () => 'true or false',
  schema: () => ({ type: 'boolean' }),
}
