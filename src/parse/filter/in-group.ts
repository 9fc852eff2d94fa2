// Reads `inGroup`, which selects the rows of one group of a summary. Its keys are:
//
//   inGroup[status]=paid          a value
//   inGroup[createdAt]=2024-01    a bucket
//   inGroup[status][null]=true    null
//   inGroup[title]=               the empty string, which `toQueryString` writes as inGroup[title][eq][0]=

import { type FilterNode, group, type TimeSpan } from '../../ast/filter-node.js'
import { DAY_MS } from '../../ast/iso-8601.js'
import { expandDatePeriods } from '../../lower/date-periods.js'
import { createCondition, getDefaultQuantifier, type ModelField } from '../../model/model-field.js'
import type { SummaryPlan } from '../../model/summary.js'
import { booleanType } from '../../scalars/boolean.js'
import { addMillisecond } from '../../scalars/time.js'
import type { ParseContext } from '../input/parse-context.js'
import { isBlank, readValue } from '../input/read-value.js'
import { findChoice } from './choices.js'

export interface GroupCondition {
  readonly relations: readonly ModelField[]
  readonly node: FilterNode
}

/** `member` is the rest of the key as a dotted name. Returns no condition for a blank or an invalid value. */
export function readInGroup(
  { groupBy }: SummaryPlan,
  member: string,
  raw: unknown,
  param: string,
  context: ParseContext,
): GroupCondition[] {
  if (member === '') {
    if (raw !== '' && raw !== null)
      context.report(
        'malformed',
        param,
        `Expected a field in brackets, such as ${param}[${groupBy[0]?.name ?? 'name'}].`,
      )
    return []
  }
  const isName = groupBy.some(({ name }) => name.toLowerCase() === member.toLowerCase())
  const [, name = member, word] = isName ? [] : (/^(.+)\.(null|eq)$/i.exec(member) ?? [])
  const found = findChoice(groupBy, 'a field to group by', name, param, context)
  if (!found) return []

  const { field, keyType, relations } = found
  const isArray = field.node.kind === 'array'
  const asksForNull = word?.toLowerCase() === 'null'
  if (raw === null || asksForNull) {
    const isNull = !asksForNull || readValue(booleanType, raw, param, context)
    if (isNull === false || isArray)
      context.report(
        'invalid_value',
        param,
        isArray ? 'Expected a value, since an array has no group for null.' : 'Expected true.',
      )
    context.countCondition(param)
    return [{ relations, node: createCondition(field, 'null', [true]) }]
  }
  const canBeEmpty = word !== undefined || keyType.name === 'string' || keyType.members?.includes('')
  const value =
    !canBeEmpty && isBlank(raw, keyType)
      ? undefined
      : readValue(keyType, raw, param, context, { takesPeriods: true, getHint: () => '' })
  if (value === undefined) return []
  context.countCondition(param)
  // A key is cut to milliseconds, but a database can store microseconds.
  if (!isArray && keyType.name === 'time' && typeof value === 'string' && value !== '24:00:00')
    return [
      { relations, node: createCondition(field, 'gte', [value]) },
      { relations, node: createCondition(field, 'lt', [addMillisecond(value)]) },
    ]
  if (!isArray) {
    const node = createCondition(field, 'eq', [value])
    return [{ relations, node: keyType.name === 'date' ? expandDatePeriods(node) : node }]
  }
  return [
    {
      relations,
      node: createCondition(field, 'hasAny', typeof value === 'object' ? listDays(value) : [value]),
    },
  ]
}

/** An array of dates cannot be compared with a range. A period has at most 366 days. */
function listDays({ start, end }: TimeSpan): string[] {
  const length = (end.getTime() - start.getTime()) / DAY_MS
  return Array.from({ length }, (_, day) =>
    new Date(start.getTime() + day * DAY_MS).toISOString().slice(0, 10),
  )
}

/** Conditions through the same relation must hold for the same related row, as the keys of a group do. */
export function toGroupNodes(conditions: readonly GroupCondition[]): FilterNode[] {
  const parents = new Set(
    conditions.flatMap(({ relations }) => relations.slice(0, 1).map(({ node }) => node)),
  )
  const nested = Array.from(parents, (parent): FilterNode => {
    const inner = conditions
      .filter(({ relations }) => relations[0]?.node === parent)
      .map(({ relations, node }) => ({ relations: relations.slice(1), node }))
    return { kind: getDefaultQuantifier(parent), field: parent.key, node: group('and', toGroupNodes(inner)) }
  })
  return [...conditions.flatMap(({ relations, node }) => (relations.length === 0 ? node : [])), ...nested]
}
