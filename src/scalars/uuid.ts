import type { ValueType } from './value-type.js'

const UUID = /^[\da-f]{8}-[\da-f]{4}-[\da-f]{4}-[\da-f]{4}-[\da-f]{12}$/i

export const uuidType: ValueType<string> = {
  name: 'uuid',
  read: (text) => (UUID.test(text) ? text.toLowerCase() : undefined),
  // Accepts a UUID in braces or without hyphens.
  readAlternative: (text, context) =>
    uuidType.read(
      text.replace(/^\{(.*)\}$/, '$1').replace(/^(\w{8})(\w{4})(\w{4})(\w{4})(\w{12})$/, '$1-$2-$3-$4-$5'),
      context,
    ),
  expected: () => 'a UUID such as 550e8400-e29b-41d4-a716-446655440000',
  schema: () => ({ type: 'string', format: 'uuid' }),
}
