import type { Prisma } from '@prisma/client/extension'
import { type RequestSource, toFilterRequest } from '../../ast/bound-request.js'
import type { Facets } from '../../ast/facets.js'
import type { FilterRequest } from '../../ast/filter-request.js'
import type { ErrorUnlessEmpty, FieldsOf, ModelType } from '../../ast/model-type.js'
import { type AnyPage, getFetchLimit, type PageOf, toNumberedPage } from '../../ast/page.js'
import { throwCallerOrderError } from '../../lower/cursor-page.js'
import { type LoweredFacet, lowerFacets } from '../../lower/facets.js'
import { lowerStableSort, type Ordering } from '../../lower/lower-sort.js'
import { mapDriverErrors } from '../shared/driver-errors.js'
import { countFacetsInSequence } from '../shared/facet-results.js'
import { findSlice } from './boolean-order.js'
import { toClientInput } from './client-input.js'
import { findByCursor } from './cursor.js'
import type { Delegate } from './delegate.js'
import { type Aggregator, countFacet } from './facets.js'
import type { Namespace } from './json.js'
import { toOrderBy, toPossible } from './order-by.js'
import { rejectPickingArgs } from './picked-rows.js'
import { type ProviderName, providerNamed } from './providers.js'
import type { MisfitsOf, NeedsNamespace, PrismaArgs, PrismaWhere, WithFields } from './types.js'
import { toConditions } from './where.js'

export type { PrismaArgs, PrismaWhere }

interface Options<N = Namespace> {
  /** The schema's datasource provider. Defaults to `postgresql`. */
  readonly provider?: ProviderName
  /** The namespace that is generated with the client. A model with JSON needs it. */
  readonly Prisma?: N
}

/**
 * The request's conditions, under one `AND` key so that they can be spread beside others.
 *
 * @example
 * await prisma.book.findMany({ where: { ...toPrismaWhere(req), inStock: true } })
 */
export function toPrismaWhere<
  Model extends ModelType,
  F = unknown,
  N extends Namespace | undefined = undefined,
>(
  this: NoInfer<ErrorUnlessEmpty<NeedsNamespace<F, N>>>,
  request: RequestSource<Model> & WithFields<F>,
  options?: Options<N>,
): PrismaWhere<FieldsOf<NoInfer<Model>>> {
  return { AND: toConditions(toFilterRequest(request), options) as never[] }
}

/**
 * The request's `where`, `orderBy`, `skip` and `take`.
 *
 * @example
 * await prisma.book.findMany({ ...toPrismaArgs(req), include: { author: true } })
 */
export function toPrismaArgs<
  Model extends ModelType,
  F = unknown,
  N extends Namespace | undefined = undefined,
>(
  this: NoInfer<ErrorUnlessEmpty<NeedsNamespace<F, N>>>,
  request: RequestSource<Model> & WithFields<F>,
  options?: Options<N>,
): PrismaArgs<FieldsOf<NoInfer<Model>>> {
  const parsed = toFilterRequest(request)
  if (parsed['~schema'].paging === 'cursor')
    throw new TypeError("A cursor's page takes more than one query. Use paginate().")
  return {
    where: { AND: toConditions(parsed, options) as never[] },
    orderBy: toOrderings(parsed, options?.provider).map(toOrderBy) as never[],
    skip: parsed.offset,
    ...(parsed.limit < Infinity && { take: parsed.limit }),
  }
}

type FindArgs<D> = Omit<Prisma.Args<D, 'findMany'>, 'skip' | 'take' | 'cursor' | 'distinct'> & Options

type CheckCall<D, Model extends ModelType, Args, Fields = FieldsOf<Model>> = ErrorUnlessEmpty<
  | MisfitsOf<Fields, NonNullable<Prisma.Args<D, 'findMany'>['where']>>
  | NeedsNamespace<Fields[keyof Fields], 'Prisma' extends keyof Args ? object : undefined>
>

/** The caller's arguments, at run time. */
interface AnyArgs extends Options {
  readonly where?: { readonly AND?: object }
  readonly orderBy?: object
}

/**
 * Finds one page of the request's rows, of the model's kind. The caller's `where` must
 * hold too, its `orderBy` comes first, and its `select`, `include` or `omit` shapes the rows.
 *
 * @example
 * const page = await paginate(prisma.book, req, { where: { inStock: true }, include: { author: true } })
 * page.data[0]?.author?.name
 */
export async function paginate<D extends Delegate, Model extends ModelType, Args = Record<never, never>>(
  this: NoInfer<CheckCall<D, Model, Args>>,
  delegate: D,
  request: RequestSource<Model>,
  args?: Prisma.Exact<Args, FindArgs<D>>,
): Promise<PageOf<Model, Prisma.Result<D, Args, 'findMany'>[number]>> {
  const { provider, Prisma, where, orderBy, ...shape } = (args ?? {}) as AnyArgs
  const parsed = toFilterRequest(request)
  rejectPickingArgs(shape, parsed)
  const input = toClientInput(delegate, { provider, Prisma })

  return mapDriverErrors<AnyPage<unknown>>(parsed, input, async () => {
    const both = toWhere(delegate, parsed, { provider, Prisma, where })
    if (parsed['~schema'].paging === 'cursor') {
      if (listOf(orderBy).length > 0) throwCallerOrderError()
      return findByCursor({ delegate, provider: providerNamed(provider), shape, where: both }, parsed)
    }
    const take = getFetchLimit(parsed)
    const query = {
      delegate,
      provider: providerNamed(provider),
      shape,
      where: both,
      ownOrder: listOf(orderBy),
    }
    const rows = await findSlice(query, toOrderings(parsed, provider), parsed.offset, take)
    return toNumberedPage(parsed, rows, () => delegate.count({ where: both } as never).then(Number))
  }) as never
}

/**
 * Counts the facets that the request asks for, among the rows that meet the caller's `where`.
 *
 * @example
 * const facets = await countFacets(prisma.book, req, { where: { inStock: true } })
 */
export async function countFacets<D extends Aggregator, Model extends ModelType, Args = Record<never, never>>(
  this: NoInfer<CheckCall<D, Model, Args>>,
  delegate: D,
  request: RequestSource<Model>,
  args?: Prisma.Exact<Args, FindArgs<D>>,
): Promise<Facets<Model>> {
  const given = (args ?? {}) as AnyArgs
  const count = (facet: LoweredFacet) =>
    countFacet(delegate, providerNamed(given.provider), facet, (rows) => toWhere(delegate, rows, given))
  const parsed = toFilterRequest(request)
  rejectPickingArgs(given, parsed)
  return mapDriverErrors(parsed, toClientInput(delegate, given), () =>
    countFacetsInSequence(lowerFacets(parsed), count),
  ) as never
}

/** The caller's conditions stay where they were written, since `{ OR: [] }` turns true inside an `AND`. */
function toWhere(delegate: Delegate, request: FilterRequest, args: AnyArgs): { AND: object[] } {
  return { ...args.where, AND: [...listOf(args.where?.AND), ...toConditions(request, args, delegate)] }
}

function toOrderings(request: FilterRequest, name: ProviderName | undefined): Ordering[] {
  const placesNulls = request['~schema'].nulls !== undefined
  return lowerStableSort(request).map((ordering) => toPossible(ordering, providerNamed(name), placesNulls))
}

/** An argument that takes one item or several. Prisma takes no `Prisma.skip` within a list. */
function listOf(given: object | undefined): object[] {
  const isSkip = typeof (given as { ifUndefined?: unknown } | undefined)?.ifUndefined === 'function'
  return isSkip ? [] : [given ?? []].flat()
}
