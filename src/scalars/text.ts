import type { ValueType } from './value-type.js'

// Postgres cannot hold NUL, and half of a surrogate pair has no UTF-8.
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

const UUID = /^[\da-f]{8}-[\da-f]{4}-[\da-f]{4}-[\da-f]{4}-[\da-f]{12}$/i

export const uuidType: ValueType<string> = {
  name: 'uuid',
  read: (text) => (UUID.test(text) ? text.toLowerCase() : undefined),
  readOther: (text, context) =>
    uuidType.read(
      text.replace(/^\{(.*)\}$/, '$1').replace(/^(\w{8})(\w{4})(\w{4})(\w{4})(\w{12})$/, '$1-$2-$3-$4-$5'),
      context,
    ),
  expected: () => 'a UUID such as 550e8400-e29b-41d4-a716-446655440000',
  schema: () => ({ type: 'string', format: 'uuid' }),
}
