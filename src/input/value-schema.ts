// Describes values as JSON. Formats are explained in words, because many readers of tool schemas reject a `format`
// that they do not know, and because types that are all strings can then share their operators.

import type { EnumMember, ScalarType } from '../ast/field-node.js'
import type { ValueShape } from '../parse/typed/input-shape.js'
import { isEnum } from '../scalars/enum.js'
import { MAX_INT32 } from '../scalars/int.js'
import type { Calendar, ValueType } from '../scalars/value-type.js'

export type SchemaNode = Record<string, unknown>

export function toJsonValueSchema(type: ValueType, calendar: Calendar): SchemaNode {
  if (isEnum(type))
    return describeMembers(
      type.namedMembers.map(([name, member]) => (name === String(member) ? member : name)),
    )
  if (type.name === 'decimal' || type.name === 'bigint')
    return { anyOf: [{ type: 'number' }, { type: 'string' }] }
  const { type: jsonType, minimum, maximum } = type.schema(calendar)
  return {
    type: jsonType,
    ...(minimum !== undefined && minimum !== -MAX_INT32 - 1 && { minimum }),
    ...(maximum !== undefined && maximum !== MAX_INT32 && { maximum }),
  }
}

function describeMembers(members: readonly EnumMember[]): SchemaNode {
  const types = new Set(members.map((member) => typeof member))
  return { ...(types.size === 1 && { type: [...types][0] }), enum: [...members] }
}

/** Describes the key of a group, which is in the form that `summarize` returns. */
export function toJsonKeySchema(type: ValueType, calendar: Calendar): SchemaNode {
  const { minimum, maximum, ...schema } = toJsonValueSchema(type, calendar)
  return { anyOf: [type.members ? describeMembers(type.members) : schema, { type: 'null' }] }
}

const PERIODS =
  'Or a whole period: 2024, 2024-Q1, 2024-03, yesterday, thisWeek, lastMonth, nextQuarter, lastYear.'

/** Says how to write a value whose JSON type does not show it. */
export function describeFormat(
  { type: { name }, takesPeriods }: Pick<ValueShape, 'type' | 'takesPeriods'>,
  { timeZone }: Calendar,
): string | undefined {
  const formats: Partial<Record<ScalarType, string>> = {
    bigint: 'An integer.',
    uuid: 'A UUID.',
    date: 'YYYY-MM-DD, today or today-7d.',
    time: 'HH:MM:SS.',
    datetime: `ISO 8601, now or now-7d. A date alone is that day in ${timeZone}.`,
  }
  return takesPeriods && (name === 'date' || name === 'datetime')
    ? `${formats[name]} ${PERIODS}`
    : formats[name]
}
