import { throwFilterError } from '../../execute/errors.js'
import { getNullPlacement, type Ordering } from '../../lower/lower-sort.js'
import type { Provider } from './providers.js'

/** Converts an ordering to one item of `orderBy`: `author.name` becomes `{ author: { name: 'asc' } }`. */
export function toOrderBy({ path, aggregate, field, direction, nulls }: Ordering): object {
  const order = field.nullable ? { sort: direction, nulls } : direction
  return path.reduceRight<object>(
    (inner, { relation: { key } }) => ({ [key]: inner }),
    aggregate ? { [aggregate.relation.key]: { _count: direction } } : { [field.key]: order },
  )
}

/**
 * Returns the ordering with the null placement that Prisma will really use, or rejects it if Prisma cannot
 * sort that way. `hasNullsOption` is whether the model sets `nulls`.
 */
export function toSupportedOrdering(
  ordering: Ordering,
  provider: Provider,
  hasNullsOption: boolean,
): Ordering {
  const { path, aggregate, field, direction, nullable } = ordering
  if ([...path, aggregate].some((step) => step && step.scope !== true))
    throwFilterError(
      'unknown_field',
      field,
      'Cannot sort by this field. Prisma cannot sort through a relation within a scope.',
    )
  if (aggregate && aggregate.kind !== 'count')
    throwFilterError(
      'unknown_field',
      field,
      'Cannot sort by this field. The only aggregate that Prisma can sort by is a count.',
    )
  if (field.path)
    throwFilterError(
      'unknown_field',
      field,
      'Cannot sort by this field. Prisma cannot sort by a value in JSON.',
    )
  // `field.nullable` describes the column. `nullable` is also true if a relation on the path is optional.
  if (field.nullable) return ordering
  // Prisma does not accept `nulls` on a required field, even one that is reached through an optional
  // relation.
  const nulls = getNullPlacement(direction, provider.nullIsGreatest)
  if (nullable && hasNullsOption && nulls !== ordering.nulls)
    throwFilterError(
      'unknown_field',
      field,
      `Cannot sort by this field in this direction, because Prisma puts its nulls ${nulls}.`,
    )
  return { ...ordering, nulls }
}
