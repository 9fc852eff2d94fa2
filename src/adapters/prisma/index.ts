import type { Prisma } from '@prisma/client/extension'
import type { Facets } from '../../ast/facets.js'
import type { FilterRequest } from '../../ast/filter-request.js'
import type { ErrorUnlessEmpty, FieldsOf, ModelType } from '../../ast/model-type.js'
import { type AnyPage, countCursorPage, getFetchLimit, type PageOf, toNumberedPage } from '../../ast/page.js'
import type { RequestSource } from '../../ast/request-source.js'
import { resolveKeyCursor } from '../../lower/cursor-key.js'
import { throwCallerOrderError } from '../../lower/cursor-page.js'
import { type LoweredFacet, lowerFacets } from '../../lower/facets.js'
import { lowerStableSort, type Ordering } from '../../lower/lower-sort.js'
import { MAX_INT32 } from '../../scalars/int.js'
import { mapDriverErrors } from '../shared/driver-errors.js'
import { countFacetsInSequence } from '../shared/facet-results.js'
import { findByOffset } from './boolean-order.js'
import { toClientInput } from './client-input.js'
import { findByCursor, findSortValues } from './cursor.js'
import type { Delegate } from './delegate.js'
import { type AggregateDelegate, countFacet } from './facets.js'
import type { PrismaNamespace } from './json.js'
import { assertNoLimitingArgs, isProvided } from './limiting-args.js'
import { toOrderBy, toSupportedOrdering } from './order-by.js'
import { getProvider, type ProviderName } from './providers.js'
import { toSupportedRequest } from './request.js'
import type { ModelMismatches, NeedsNamespace, PrismaArgs, PrismaWhere, WithFields } from './types.js'
import { compileConditions } from './where.js'

export type { PrismaArgs, PrismaWhere }

/** The options that every function of the Prisma adapter accepts. */
interface PrismaOptions<N = PrismaNamespace> {
  /** The `provider` of the datasource in your Prisma schema. Defaults to `postgresql`. */
  readonly provider?: ProviderName
  /** The `Prisma` namespace that your generated client exports. Required if the model has JSON fields. */
  readonly Prisma?: N
}

/**
 * Converts the request's filter to a Prisma `where`. The result has a single `AND` key, so you can spread it
 * into an object with your own conditions.
 *
 * @example
 * await prisma.book.findMany({ where: { ...toPrismaWhere(req), inStock: true } })
 */
export function toPrismaWhere<
  Model extends ModelType,
  F = unknown,
  N extends PrismaNamespace | undefined = undefined,
>(
  this: NoInfer<ErrorUnlessEmpty<NeedsNamespace<F, N>>>,
  request: RequestSource<Model> & WithFields<F>,
  options?: PrismaOptions<N>,
): PrismaWhere<FieldsOf<NoInfer<Model>>> {
  return { AND: compileConditions(toSupportedRequest(request), options) as never[] }
}

/**
 * Converts the request to the `where`, `orderBy`, `skip` and `take` arguments of `findMany`.
 * Throws if the model pages by cursor. Use `paginate` for such a model.
 *
 * @example
 * await prisma.book.findMany({ ...toPrismaArgs(req), include: { author: true } })
 */
export function toPrismaArgs<
  Model extends ModelType,
  F = unknown,
  N extends PrismaNamespace | undefined = undefined,
>(
  this: NoInfer<ErrorUnlessEmpty<NeedsNamespace<F, N>>>,
  request: RequestSource<Model> & WithFields<F>,
  options?: PrismaOptions<N>,
): PrismaArgs<FieldsOf<NoInfer<Model>>> {
  const parsed = toSupportedRequest(request)
  if (parsed['~schema'].paging === 'cursor')
    throw new TypeError(
      'toPrismaArgs() does not support cursor paging, which needs several queries. Use paginate().',
    )
  return {
    where: { AND: compileConditions(parsed, options) as never[] },
    orderBy: toOrderings(parsed, options?.provider).map(toOrderBy) as never[],
    skip: parsed.offset,
    ...(parsed.limit < Infinity && { take: parsed.limit }),
  }
}

/** The `findMany` arguments that the caller may pass, plus the adapter's options. */
type FindArgs<D> = Omit<Prisma.Args<D, 'findMany'>, 'skip' | 'take' | 'cursor' | 'distinct'> & PrismaOptions

/**
 * Resolves to a readable compile error if the model does not fit the delegate, or needs the `Prisma` option.
 */
type CheckPrismaCall<D, Model extends ModelType, Args, Fields = FieldsOf<Model>> = ErrorUnlessEmpty<
  | ModelMismatches<Fields, NonNullable<Prisma.Args<D, 'findMany'>['where']>>
  | NeedsNamespace<Fields[keyof Fields], 'Prisma' extends keyof Args ? object : undefined>
>

/** The caller's arguments, without the types that Prisma generates. */
interface UntypedArgs extends PrismaOptions {
  readonly where?: { readonly AND?: object }
  readonly orderBy?: object
}

/**
 * Fetches one page of the rows that match the request. The model's paging option decides the type of the page.
 *
 * @param delegate - A model of your Prisma client, such as `prisma.book`.
 * @param request - The parsed request.
 * @param args - Arguments for `findMany`, plus `provider` and `Prisma`. Rows must also match your `where`.
 * Your `orderBy` comes before the request's sort. `select`, `include` and `omit` work as usual.
 *
 * @example
 * const page = await paginate(prisma.book, req, { where: { inStock: true }, include: { author: true } })
 * page.data[0]?.author?.name
 */
export async function paginate<D extends Delegate, Model extends ModelType, Args = Record<never, never>>(
  this: NoInfer<CheckPrismaCall<D, Model, Args>>,
  delegate: D,
  request: RequestSource<Model>,
  args?: Prisma.Exact<Args, FindArgs<D>>,
): Promise<PageOf<Model, Prisma.Result<D, Args, 'findMany'>[number]>> {
  const { provider, Prisma, where, orderBy, ...shape } = (args ?? {}) as UntypedArgs
  const parsed = toSupportedRequest(request)
  assertNoLimitingArgs(shape, parsed)
  const input = toClientInput(delegate, { provider, Prisma })

  return mapDriverErrors<AnyPage<unknown>>(parsed, input, async () => {
    const toQuery = (source: FilterRequest) => ({
      delegate,
      provider: getProvider(provider),
      shape,
      where: mergeWhere(delegate, source, { provider, Prisma, where }),
    })
    const query = toQuery(parsed)
    // Prisma truncates `take` to 32 bits, so a larger limit is left out.
    const countRows = (take: number) =>
      delegate.count({ where: query.where, ...(take <= MAX_INT32 && { take }) } as never).then(Number)
    const callerOrder = toList(orderBy)
    if (parsed['~schema'].paging === 'cursor') {
      if (callerOrder.length > 0) throwCallerOrderError()
      const positioned = await resolveKeyCursor(parsed, (lookup) =>
        mapDriverErrors(lookup, input, () => findSortValues(toQuery(lookup), lookup)),
      )
      return countCursorPage(parsed, await findByCursor(query, positioned), countRows)
    }
    const orderings = toOrderings(parsed, provider)
    const rows = await findByOffset(
      { ...query, callerOrder },
      orderings,
      parsed.offset,
      getFetchLimit(parsed),
    )
    return toNumberedPage(parsed, rows, countRows)
  }) as never
}

/**
 * Computes the requested facets.
 *
 * @param delegate - A model of your Prisma client, such as `prisma.book`.
 * @param request - The parsed request.
 * @param args - The same arguments as for `paginate`. Only rows that match your `where` are counted.
 *
 * @example
 * const facets = await countFacets(prisma.book, req, { where: { inStock: true } })
 */
export async function countFacets<
  D extends AggregateDelegate,
  Model extends ModelType,
  Args = Record<never, never>,
>(
  this: NoInfer<CheckPrismaCall<D, Model, Args>>,
  delegate: D,
  request: RequestSource<Model>,
  args?: Prisma.Exact<Args, FindArgs<D>>,
): Promise<Facets<Model>> {
  const callerArgs = (args ?? {}) as UntypedArgs
  const count = (facet: LoweredFacet) =>
    countFacet(delegate, getProvider(callerArgs.provider), facet, (facetRequest) =>
      mergeWhere(delegate, facetRequest, callerArgs),
    )
  const parsed = toSupportedRequest(request)
  assertNoLimitingArgs(callerArgs, parsed)
  return mapDriverErrors(parsed, toClientInput(delegate, callerArgs), () =>
    countFacetsInSequence(lowerFacets(parsed), count),
  ) as never
}

/**
 * Adds the request's conditions to the caller's `where`. The caller's conditions are not moved into the
 * `AND`, because Prisma treats `{ OR: [] }` as true there.
 */
function mergeWhere(delegate: Delegate, request: FilterRequest, args: UntypedArgs): { AND: object[] } {
  return { ...args.where, AND: [...toList(args.where?.AND), ...compileConditions(request, args, delegate)] }
}

function toOrderings(request: FilterRequest, name: ProviderName | undefined): Ordering[] {
  const hasNullsOption = request['~schema'].nulls !== undefined
  return lowerStableSort(request).map((ordering) =>
    toSupportedOrdering(ordering, getProvider(name), hasNullsOption),
  )
}

/**
 * Normalizes an argument that is one item or a list. Drops `Prisma.skip`, which Prisma rejects inside a list.
 */
function toList(argument: object | undefined): object[] {
  return isProvided(argument) ? [argument].flat() : []
}
