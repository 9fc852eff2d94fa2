// Prisma's `groupBy` takes only a model's own columns. For any other key, each possible value is read separately.

import type { FilterNode } from '../../ast/filter-node.js'
import { END_OF_TIME, FIRST_INSTANT } from '../../ast/iso-8601.js'
import { throwFilterError } from '../../execute/errors.js'
import type { GroupKey } from '../../lower/groups.js'
import { isNumericBoolean } from '../../lower/storage.js'
import { isOwnColumn } from '../../lower/value.js'
import type { Provider } from './providers.js'
import { assertNoFormula } from './request.js'

/** One value of a key, with the condition that selects its rows. */
export interface Choice {
  readonly value: unknown
  readonly condition: FilterNode
}

/** Lists the possible values of a key, or returns `undefined` if `groupBy` can find them. */
export function listChoices(key: GroupKey, provider: Provider): Choice[] | undefined {
  const { field, periods, toCondition } = key
  assertNoFormula(field)
  const isColumn = isOwnColumn(key) && field.kind === 'scalar'
  const nullChoices = field.kind === 'array' ? [] : [{ value: null, condition: toCondition(null) }]
  if (isColumn && periods) {
    if ('width' in periods)
      throwFilterError(
        'limit_exceeded',
        field,
        'Prisma cannot group by this many buckets. Use a longer unit, or filter by a shorter period.',
      )
    const buckets = periods.buckets.map(({ start, end }, value) => ({
      value,
      condition: toCondition({
        start: new Date(Math.max(start, FIRST_INSTANT)),
        end: new Date(Math.min(end, END_OF_TIME)),
      }),
    }))
    return [...buckets, ...nullChoices]
  }
  // Prisma reads a boolean that is stored as 2 as false.
  if (isColumn && !isNumericBoolean(field, provider)) return undefined

  const values = field.type === 'boolean' ? [false, true] : field.members
  if (!values)
    throwFilterError(
      'unknown_field',
      field,
      "This field is not available. Prisma can count only a model's own columns, enums and booleans.",
    )
  return [...values.map((value) => ({ value, condition: toCondition(value) })), ...nullChoices]
}

/** Each key has a condition of its own, so two keys through one to-many relation could match different rows. */
export function assertIndependentKeys(keys: readonly GroupKey[]): void {
  const seen = new Set<string>()
  for (const { path, field } of keys) {
    const length = path.findIndex(({ relation }) => relation.kind === 'many') + 1
    if (length === 0) continue
    const relations = path.slice(0, length).map(({ relation }) => relation.key)
    if (seen.has(relations.join()))
      throwFilterError('unknown_field', field, 'Prisma cannot group by two fields of one to-many relation.')
    seen.add(relations.join())
  }
}
