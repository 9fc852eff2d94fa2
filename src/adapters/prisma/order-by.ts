import type { CompiledModel } from '../../ast/compiled-model.js'
import { isAggregate, isJson } from '../../ast/field-node.js'
import { throwFilterError } from '../../execute/errors.js'
import { getNullPlacement, type Ordering } from '../../lower/lower-sort.js'
import { listSteps } from '../../lower/value.js'
import type { Provider } from './providers.js'
import { assertNoFormula } from './request.js'

/** Converts an ordering to one item of `orderBy`: `author.name` becomes `{ author: { name: 'asc' } }`. */
export function toOrderBy({ path, field, direction, nulls }: Ordering): object {
  const order = field.nullable ? { sort: direction, nulls } : direction
  return path.reduceRight<object>(
    (inner, { relation: { key } }) => ({ [key]: inner }),
    isAggregate(field) ? { [field.source.relationKey]: { _count: direction } } : { [field.key]: order },
  )
}

/**
 * Returns the ordering with the null placement that Prisma will really use, or rejects it if Prisma cannot
 * sort that way.
 */
export function toSupportedOrdering(ordering: Ordering, provider: Provider, model: CompiledModel): Ordering {
  const { field, direction, nullable } = ordering
  const reject = (reason: string) =>
    throwFilterError('unknown_field', field, `Cannot sort by this field. ${reason}`)
  assertNoFormula(field)
  if (listSteps(ordering).some(({ scope }) => scope !== true))
    reject('Prisma cannot sort through a relation within a scope.')
  if (isAggregate(field) && field.source.func !== 'count')
    reject('The only aggregate that Prisma can sort by is a count.')
  if (isJson(field)) reject('Prisma cannot sort by a value in JSON.')
  // `field.nullable` describes the column. `nullable` is also true if a relation on the path is optional.
  if (field.nullable) return ordering
  // Prisma does not accept `nulls` on a required field, even one that is reached through an optional
  // relation. https://github.com/prisma/orm/issues/21469
  const nulls = getNullPlacement(direction, provider.nullIsGreatest)
  if (nullable && model.nulls !== undefined && nulls !== ordering.nulls)
    throwFilterError(
      'unknown_field',
      field,
      `Cannot sort by this field in this direction, because Prisma puts its nulls ${nulls}.`,
    )
  return { ...ordering, nulls }
}
