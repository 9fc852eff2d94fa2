import type { Prisma } from '@prisma/client/extension'
import { type RequestSource, toFilterRequest } from '../../ast/bound-request.js'
import type { FilterRequest } from '../../ast/filter-request.js'
import type { FieldsOf, ModelType } from '../../ast/model-type.js'
import { type AnyPage, type PageOf, rowsToFetch, toNumberedPage } from '../../ast/page.js'
import { refuseOwnOrder } from '../../lower/cursor-page.js'
import { lowerAsDeclared } from '../../lower/lower.js'
import { lowerStableSort } from '../../lower/lower-sort.js'
import { withRejections } from '../rejections.js'
import { findByCursor } from './cursor.js'
import type { Delegate } from './delegate.js'
import { toOrderBy, toPossible } from './order-by.js'
import { type ProviderName, providerNamed } from './providers.js'
import type { CheckFields, PrismaArgs, PrismaWhere } from './types.js'
import { toConditions } from './where.js'

export type { PrismaArgs, PrismaWhere }

interface Options {
  /** The schema's datasource provider. Defaults to `postgresql`. */
  readonly provider?: ProviderName
}

/**
 * The request's conditions, under one `AND` key so that they can be spread beside others.
 *
 * @example
 * await prisma.book.findMany({ where: { ...toPrismaWhere(req), inStock: true } })
 */
export function toPrismaWhere<Model extends ModelType>(
  request: RequestSource<Model>,
  options?: Options,
): PrismaWhere<FieldsOf<NoInfer<Model>>> {
  const parsed = toFilterRequest(request)
  return {
    AND: toConditions(
      lowerAsDeclared(parsed),
      parsed['~schema'],
      providerNamed(options?.provider),
    ) as never[],
  }
}

/**
 * The request's `where`, `orderBy`, `skip` and `take`.
 *
 * @example
 * await prisma.book.findMany({ ...toPrismaArgs(req), include: { author: true } })
 */
export function toPrismaArgs<Model extends ModelType>(
  request: RequestSource<Model>,
  options?: Options,
): PrismaArgs<FieldsOf<NoInfer<Model>>> {
  const parsed = toFilterRequest(request)
  if (parsed['~schema'].paging === 'cursor')
    throw new TypeError("A cursor's page takes more than one query. Use paginate().")
  return {
    where: toPrismaWhere(request, options),
    orderBy: toOrder(parsed, options?.provider) as never[],
    skip: parsed.offset,
    ...(parsed.limit < Infinity && { take: parsed.limit }),
  }
}

type FindArgs<D> = Omit<Prisma.Args<D, 'findMany'>, 'skip' | 'take' | 'cursor' | 'distinct'> & Options

/**
 * Finds one page of the request's rows, of the model's kind. The caller's `where` must
 * hold too, its `orderBy` comes first, and its `select`, `include` or `omit` shapes the rows.
 *
 * @example
 * const page = await paginate(prisma.book, req, { where: { inStock: true }, include: { author: true } })
 * page.data[0]?.author?.name
 */
export async function paginate<D extends Delegate, Model extends ModelType, Args = Record<never, never>>(
  delegate: D,
  request: RequestSource<Model> &
    NoInfer<CheckFields<FieldsOf<Model>, NonNullable<Prisma.Args<D, 'findMany'>['where']>>>,
  args?: Prisma.Exact<Args, FindArgs<D>>,
): Promise<PageOf<Model, Prisma.Result<D, Args, 'findMany'>[number]>> {
  const { provider, where, orderBy, ...shape } = (args ?? {}) as Options & {
    where?: object
    orderBy?: object
  }
  return withRejections<AnyPage<unknown>>(toFilterRequest(request), async (parsed) => {
    // The caller's conditions stay where they were written, since `{ OR: [] }` turns true inside an `AND`.
    const own = listOf((where as { AND?: object } | undefined)?.AND)
    const both = { ...where, AND: [...own, ...toPrismaWhere(parsed, { provider }).AND] }
    if (parsed['~schema'].paging === 'cursor') {
      if (listOf(orderBy).length > 0) refuseOwnOrder()
      return findByCursor({ delegate, provider: providerNamed(provider), shape, where: both }, parsed)
    }
    const take = rowsToFetch(parsed)
    const rows = await delegate.findMany({
      ...shape,
      where: both,
      orderBy: [...listOf(orderBy), ...toOrder(parsed, provider)],
      skip: parsed.offset,
      ...(take < Infinity && { take }),
    } as never)
    return toNumberedPage(parsed, rows, () => delegate.count({ where: both } as never).then(Number))
  }) as never
}

function toOrder(request: FilterRequest, name: ProviderName | undefined): object[] {
  const placesNulls = request['~schema'].nulls !== undefined
  return lowerStableSort(request).map((ordering) =>
    toOrderBy(toPossible(ordering, providerNamed(name), placesNulls)),
  )
}

/** An argument that takes one item or several. Prisma takes no `Prisma.skip` within a list. */
function listOf(given: object | undefined): object[] {
  const isSkip = typeof (given as { ifUndefined?: unknown } | undefined)?.ifUndefined === 'function'
  return isSkip ? [] : [given ?? []].flat()
}
