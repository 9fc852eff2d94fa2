import { getNullPlacement, type Ordering } from '../../lower/lower-sort.js'
import { throwFilterError } from '../shared/errors.js'
import type { Provider } from './providers.js'

export function toOrderBy({ path, counted, field, direction, nulls }: Ordering): object {
  const order = field.nullable ? { sort: direction, nulls } : direction
  return path.reduceRight<object>(
    (inner, { relation: { key } }) => ({ [key]: inner }),
    counted ? { [counted.relation.key]: { _count: direction } } : { [field.key]: order },
  )
}

/** The ordering as Prisma will do it, or a refusal. `placesNulls` says that the model has the option `nulls`. */
export function toPossible(ordering: Ordering, provider: Provider, placesNulls: boolean): Ordering {
  const { path, counted, field, direction, nullable } = ordering
  if ([...path, counted].some((step) => step && step.scope !== true))
    throwFilterError(
      'unknown_field',
      field,
      'Expected no sort by this field, which Prisma cannot do within a scope.',
    )
  if (field.path)
    throwFilterError('unknown_field', field, 'Expected no sort by a value in JSON, which Prisma cannot do.')
  if (field.nullable) return ordering
  // Prisma takes no `nulls` on a required field, even behind an optional relation.
  const nulls = getNullPlacement(direction, provider.nullIsGreatest)
  if (nullable && placesNulls && nulls !== ordering.nulls)
    throwFilterError(
      'unknown_field',
      field,
      `Expected no sort by this field in this direction, where Prisma puts its nulls ${nulls}.`,
    )
  return { ...ordering, nulls }
}
