import type { Prisma } from '@prisma/client/extension'
import { type RequestSource, toFilterRequest } from '../../ast/bound-request.js'
import type { FieldsOf, ModelType } from '../../ast/model-type.js'
import { type Page, toCountedPage } from '../../ast/page.js'
import { lowerAsDeclared } from '../../lower/lower.js'
import { lowerStableSort } from '../../lower/lower-sort.js'
import { withRejections } from '../rejections.js'
import { toOrderBy } from './order-by.js'
import { PROVIDERS, type ProviderName } from './providers.js'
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
  const provider = PROVIDERS[options?.provider ?? 'postgresql']
  if (!provider)
    throw new TypeError(`The option "provider" must be one of ${Object.keys(PROVIDERS).join(', ')}.`)
  return { AND: toConditions(lowerAsDeclared(parsed), parsed['~schema'], provider) as never[] }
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
  return {
    where: toPrismaWhere(request, options),
    orderBy: lowerStableSort(parsed).map(toOrderBy) as never[],
    skip: parsed.offset,
    ...(parsed.limit < Infinity && { take: parsed.limit }),
  }
}

interface Delegate {
  findMany(args: never): PromiseLike<unknown[]>
  count(args: never): PromiseLike<unknown>
}

type FindArgs<D> = Omit<Prisma.Args<D, 'findMany'>, 'skip' | 'take' | 'cursor' | 'distinct'> & Options

/**
 * Finds one page of the request's rows, and counts the rows of all pages. The caller's `where` must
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
): Promise<Page<Prisma.Result<D, Args, 'findMany'>[number]>> {
  const { provider, where, orderBy, ...shape } = (args ?? {}) as Options & {
    where?: object
    orderBy?: object
  }
  return withRejections(toFilterRequest(request), async (parsed) => {
    const ours = toPrismaArgs(parsed, { provider })
    // The caller's conditions stay where they were written, since `{ OR: [] }` turns true inside an `AND`.
    const both = {
      ...where,
      AND: [...listOf((where as { AND?: object } | undefined)?.AND), ...ours.where.AND],
    }
    const found = { ...shape, ...ours, where: both, orderBy: [...listOf(orderBy), ...ours.orderBy] }
    const rows = await delegate.findMany(found as never)
    return toCountedPage(parsed, rows as never[], () => delegate.count({ where: both } as never).then(Number))
  })
}

/** An argument that takes one item or several. Prisma takes no `Prisma.skip` within a list. */
function listOf(given: object | undefined): object[] {
  const isSkip = typeof (given as { ifUndefined?: unknown } | undefined)?.ifUndefined === 'function'
  return isSkip ? [] : [given ?? []].flat()
}
