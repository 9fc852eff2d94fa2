import type { Ordering } from '../../lower/lower-sort.js'
import { refuse } from '../refusals.js'

export function toOrderBy({ path, field, direction }: Ordering): object {
  if (path.some(({ scope }) => scope !== true))
    refuse('unknown_field', field, 'Expected no sort by this field, which Prisma cannot do within a scope.')
  // Prisma refuses `nulls` on a required field, even behind an optional relation.
  const order = field.nullable
    ? { sort: direction, nulls: direction === 'asc' ? 'last' : 'first' }
    : direction
  return path.reduceRight<object>((inner, { relation: { key } }) => ({ [key]: inner }), {
    [field.key]: order,
  })
}
