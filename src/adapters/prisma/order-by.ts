import type { Ordering } from '../../lower/lower-sort.js'

export function toOrderBy({ path, field, direction }: Ordering): object {
  // Prisma refuses `nulls` on a required field, even behind an optional relation.
  const order = field.nullable
    ? { sort: direction, nulls: direction === 'asc' ? 'last' : 'first' }
    : direction
  return path.reduceRight<object>((inner, { key }) => ({ [key]: inner }), { [field.key]: order })
}
