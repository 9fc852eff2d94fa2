import type { Prisma } from '@prisma/client/extension'
import type { Facets } from '../../ast/facets.js'
import type { ErrorUnlessEmpty, FieldsOf, ModelType } from '../../ast/model-type.js'
import type { PageOf } from '../../ast/page.js'
import type { RequestSource } from '../../ast/request-source.js'
import type { CheckSelect, ListPage, ListRow } from '../../ast/selection.js'
import type { CheckSummary, Summary } from '../../ast/summary.js'
import { readFacets } from '../../execute/facets.js'
import { readOne } from '../../execute/find-one.js'
import { readList } from '../../execute/list.js'
import { type ListAllOptions, streamAll } from '../../execute/list-all.js'
import { readPage } from '../../execute/page.js'
import { runAsync } from '../../execute/steps.js'
import { readSummary } from '../../execute/summary.js'
import { lowerStableSort } from '../../lower/lower-sort.js'
import type { Delegate } from './delegate.js'
import type { AggregateDelegate } from './group-statements.js'
import { createGroupStore } from './groups.js'
import type { PrismaNamespace } from './json.js'
import { openList, type SHAPE_ARGS } from './list-select.js'
import { toOrderBy, toSupportedOrdering } from './order-by.js'
import { getProvider, type ProviderName } from './providers.js'
import { toSupportedRequest } from './request.js'
import { createRowStore, type UntypedArgs } from './store.js'
import type { ModelMismatches, NeedsNamespace, PrismaArgs, PrismaWhere, WithFields } from './types.js'
import { compileRequest } from './where.js'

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
  return { AND: compileRequest(toSupportedRequest(request), options) as never[] }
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
  if (parsed.model.paging === 'cursor')
    throw new TypeError(
      'toPrismaArgs() does not support cursor paging, which needs several queries. Use paginate().',
    )
  return {
    where: { AND: compileRequest(parsed, options) as never[] },
    orderBy: lowerStableSort(parsed).map((ordering) =>
      toOrderBy(toSupportedOrdering(ordering, getProvider(options?.provider), parsed.model)),
    ) as never[],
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
  const parsed = toSupportedRequest(request)
  return runAsync(readPage(createRowStore(delegate, parsed, (args ?? {}) as UntypedArgs), parsed)) as never
}

/**
 * Fetches one page as plain JSON, with the fields and the related rows that the request selects. The model needs
 * the `select` option.
 *
 * @param delegate - A model of your Prisma client, such as `prisma.book`.
 * @param request - The parsed request.
 * @param args - The same arguments as for `paginate`, without `select`, `include` and `omit`.
 *
 * @example
 * const catalog = defineFilter({
 *   fields: { id: f.int(), title: f.string() },
 *   select: { fields: ['id', 'title'] },
 * })
 * const page = await list(prisma.book, catalog.parse('fields=title'), { where: { inStock: true } })
 * page.data // [{ title: 'Emma' }]
 */
export async function list<D extends Delegate, Model extends ModelType, Args = Record<never, never>>(
  this: NoInfer<CheckPrismaCall<D, Model, Args> & CheckSelect<Model>>,
  delegate: D,
  request: RequestSource<Model>,
  args?: Prisma.Exact<Args, Omit<FindArgs<D>, (typeof SHAPE_ARGS)[number]>>,
): Promise<ListPage<Model>> {
  const parsed = toSupportedRequest(request)
  return runAsync(readList(openList(delegate, (args ?? {}) as UntypedArgs), parsed)) as never
}

/**
 * Returns the row that has a key, in the form of `list`, or null. The caller's conditions and the model's rules
 * apply. The client's filters and the defaults do not.
 *
 * @param key - Text from a URL, or a parsed value. A composite key is an object by field key.
 *
 * @example
 * const model = defineFilter({ fields: { id: f.int(), title: f.string() }, select: { fields: ['id', 'title'] } })
 * const book = await findOne(prisma.book, model.parse('fields=title'), '42')
 */
export async function findOne<D extends Delegate, Model extends ModelType, Args = Record<never, never>>(
  this: NoInfer<CheckPrismaCall<D, Model, Args> & CheckSelect<Model>>,
  delegate: D,
  request: RequestSource<Model>,
  key: unknown,
  args?: Prisma.Exact<Args, Omit<FindArgs<D>, (typeof SHAPE_ARGS)[number]>>,
): Promise<ListRow<Model> | null> {
  return runAsync(
    readOne(openList(delegate, (args ?? {}) as UntypedArgs), toSupportedRequest(request), key),
  ) as never
}

/**
 * Returns every matching row, in the form of `list`, whatever the page. The rows are read in batches as you use them.
 *
 * @example
 * const model = defineFilter({ fields: { id: f.int(), title: f.string() }, select: { fields: ['id', 'title'] } })
 * for await (const book of await listAll(prisma.book, model.parse('title[contains]=a'), { max: 10_000 })) console.log(book)
 */
export async function listAll<D extends Delegate, Model extends ModelType, Args = Record<never, never>>(
  this: NoInfer<CheckPrismaCall<D, Model, Args> & CheckSelect<Model>>,
  delegate: D,
  request: RequestSource<Model>,
  args: ListAllOptions &
    Prisma.Exact<Args, ListAllOptions & Omit<FindArgs<D>, (typeof SHAPE_ARGS)[number] | 'orderBy'>>,
): Promise<AsyncIterable<ListRow<Model>>> {
  return streamAll(toSupportedRequest(request), args as ListAllOptions, (own) =>
    openList(delegate, own),
  ) as never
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
  const parsed = toSupportedRequest(request)
  return runAsync(
    readFacets(createGroupStore(delegate, parsed, (args ?? {}) as UntypedArgs), parsed),
  ) as never
}

/**
 * Computes the groups and the total that the request asks for. The model needs `.summary()`.
 *
 * @example
 * const model = defineFilter({ fields: { id: f.int(), title: f.string() } }).summary({ groupBy: ['title'] })
 * const { groups, total } = await summarize(prisma.book, model.parse('groupBy=title'))
 */
export async function summarize<
  D extends AggregateDelegate,
  Model extends ModelType,
  Args = Record<never, never>,
>(
  this: NoInfer<CheckSummary<Model> & CheckPrismaCall<D, Model, Args>>,
  delegate: D,
  request: RequestSource<Model>,
  args?: Prisma.Exact<Args, FindArgs<D>>,
): Promise<Summary<Model>> {
  const parsed = toSupportedRequest(request)
  return runAsync(
    readSummary(createGroupStore(delegate, parsed, (args ?? {}) as UntypedArgs), parsed),
  ) as never
}
