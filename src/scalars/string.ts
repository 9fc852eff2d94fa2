import type { ValueType } from './value-type.js'

// Postgres cannot store NUL, and a lone surrogate cannot be encoded as UTF-8.
const UNSTORABLE = /[\0\p{Surrogate}]/u

export function isStorableText(text: string): boolean {
  return !UNSTORABLE.test(text)
}

export const stringType: ValueType<string> = {
  name: 'string',
  read: (text) => (isStorableText(text) ? text : undefined),
  expected: (text) => (text.includes('\0') ? 'text with no NUL character' : 'text that is encoded as UTF-8'),
  schema: () => ({ type: 'string' }),
}
