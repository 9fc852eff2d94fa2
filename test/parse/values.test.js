import { defineQuery, f } from 'lhs-brackets'
import { describe, expect, test } from 'vitest'

const Priority = { 0: 'Low', 5: 'High', Low: 0, High: 5 }

const TYPES = {
  string: [f.string(), { ' 007 ': ' 007 ', null: 'null', '%': '%' }, { 'a\0b': 'NUL', '\ud800': 'UTF-8' }],
  boolean: [
    f.boolean(),
    { TRUE: true, 1: true, yes: true, ' On ': true, 0: false, off: false },
    { 2: 'true or false' },
  ],
  int: [
    f.int(),
    { '007': 7, '+5': 5, '-0': 0, '-2147483648': -2147483648 },
    {
      2147483648: 'to 2147483647',
      1.5: 'whole',
      '1e3': 'whole',
      '0x10': 'whole',
      '1,000': 'ambiguous',
      '1 000': 'separator',
      '٣': 'whole',
    },
  ],
  'bounded int': [f.int({ min: 1, max: 2 ** 40 }), { 1099511627776: 2 ** 40 }, { 0: 'from 1 to' }],
  bigint: [
    f.bigint(),
    { '9223372036854775807': 2n ** 63n - 1n },
    { '9223372036854775808': '64 bits', '1n': '64 bits' },
  ],
  float: [
    f.float(),
    { '1e3': 1000, '.5': 0.5, '-2.': -2 },
    { NaN: 'finite', Infinity: 'finite', '1e999': 'finite', '0b1': 'finite' },
  ],
  decimal: [
    f.decimal(),
    { '90071992547409930.01': '90071992547409930.01', '9.50': '9.50', '+.5': '0.5', '1.5E3': '1500' },
    { '9,99': 'ambiguous', $5: '9.99', '1e70': '65 digits', '1e-31': '30 after' },
  ],
  uuid: [
    f.uuid(),
    { '550E8400-E29B-41D4-A716-446655440000': '550e8400-e29b-41d4-a716-446655440000' },
    { '550e8400': 'UUID' },
  ],
  enum: [
    f.enum(['draft', 'Published']),
    { DRAFT: 'draft', published: 'Published' },
    { gone: 'draft, Published' },
  ],
  'enum whose members differ by case': [f.enum(['ab', 'AB']), { ab: 'ab', AB: 'AB' }, { Ab: 'ab, AB' }],
  'numeric enum': [f.enum(Priority), { low: 0, HIGH: 5, 5: 5 }, { 1: 'Low, High' }],
  time: [
    f.time(),
    { '10:30': '10:30:00', '9:05:15': '09:05:15', '10:30 pm': '22:30:00', '12 AM': '00:00:00' },
    { '24:01': '24-hour', '13:30 pm': '24-hour' },
  ],
  date: [
    f.date(),
    { '2024-02-29': '2024-02-29', '0001-01-01': '0001-01-01', '2021-03-04T00:00:00+09:00': '2021-03-04' },
    {
      '2023-02-29': 'exists',
      '0000-01-01': 'years 1 to',
      '2021-03-04T10:00Z': 'no time of day',
      '01/02/2021': 'ambiguous',
      2021: 'such as',
    },
  ],
}

describe.each(Object.entries(TYPES))('%s', (_, [field, accepted, refused]) => {
  const model = defineQuery({ value: field })

  test.each(Object.entries(accepted))('reads %j', (value, bound) => {
    expect(model.parse({ value }).value).toBe(bound)
  })

  test.each(Object.entries(refused))('refuses %j with its cause', (value, cause) => {
    expect(model.safeParse({ value }).error.issues).toEqual([
      { code: 'invalid_value', param: 'value', message: expect.stringContaining(cause) },
    ])
  })
})

test.each([
  ['100%', '100%'],
  ['%zz%41+%2B', '%zzA +'],
  ['%E6%97%A5%', '日%'],
  ['%EF%BF%BD', '\ufffd'],
  ['%00', undefined],
  ['%E9', undefined],
  ['%ED%A0%80', undefined],
])('decodes %s as %j', (encoded, text) => {
  expect(defineQuery({ value: f.string() }).safeParse(`value=${encoded}`).data?.value).toBe(text)
})
