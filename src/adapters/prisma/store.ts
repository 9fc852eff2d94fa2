import { isAggregate } from '../../ast/field-node.js'
import type { ResolvedRequest } from '../../ast/resolved-request.js'
import { throwFilterError } from '../../execute/errors.js'
import type { RowStore, Store } from '../../execute/store.js'
import type { Ordering } from '../../lower/lower-sort.js'
import { MAX_INT32 } from '../../scalars/int.js'
import { findByOffset } from './boolean-order.js'
import { CursorReader } from './cursor-reader.js'
import type { Delegate } from './delegate.js'
import { assertNoLimitingArgs, isProvided } from './limiting-args.js'
import { toSupportedOrdering } from './order-by.js'
import { getProvider } from './providers.js'
import type { FilteredQuery } from './query.js'
import type { SelectionShape } from './selection.js'
import { withSplitReads } from './split-reads.js'
import { compileRequest, type WhereOptions } from './where.js'

/** The caller's arguments, without the types that Prisma generates. */
export interface UntypedArgs extends WhereOptions, SelectionShape {
  readonly where?: { readonly AND?: object }
  readonly orderBy?: object
}

/** The rows of a delegate that match the caller's `where`. */
export interface PrismaSource extends Required<Store> {
  /** The arguments that decide which fields a row has. */
  readonly shape: SelectionShape
  readonly callerOrder: readonly object[]
  filter(request: ResolvedRequest): FilteredQuery
}

export function openSource(delegate: Delegate, { model }: ResolvedRequest, args: UntypedArgs): PrismaSource {
  const { provider, Prisma, where, orderBy, ...shape } = args
  assertNoLimitingArgs(shape, model.key)
  const compile = (request: ResolvedRequest) => compileRequest(request, args, delegate)
  return {
    shape,
    callerOrder: toList(orderBy),
    clientInput: { getBoundValues: (request) => listValues(compile(request)) },
    // The caller's conditions are not moved into the `AND`, because Prisma treats `{ OR: [] }` as true there.
    filter: (request) => ({
      delegate,
      provider: getProvider(provider),
      where: { ...where, AND: [...toList(where?.AND), ...compile(request)] },
    }),
  }
}

export function createRowStore(
  delegate: Delegate,
  original: ResolvedRequest,
  args: UntypedArgs,
): RowStore<unknown> {
  const { shape, callerOrder, clientInput, filter } = openSource(
    withSplitReads(delegate, original.model.key.length > 0),
    original,
    args,
  )
  /** A reader learns about the columns as it goes, so one serves all the reads in its order. */
  const readers = new Map<readonly Ordering[], CursorReader>()
  return {
    clientInput,
    hasOwnOrder: callerOrder.length > 0,
    resolveOrder: (order, { model }, isKeyset) =>
      order.map((ordering) => {
        const supported = toSupportedOrdering(ordering, getProvider(args.provider), model)
        if (isKeyset) assertFitsCursor(supported)
        return supported
      }),

    findRows: async ({ request, order, offset, limit }) => ({
      rows: await findByOffset({ ...filter(request), shape, callerOrder }, order, offset, limit),
    }),

    async findInRanges({ request, order, ranges, limit }) {
      const reader =
        readers.get(order) ??
        (await CursorReader.create({ ...filter(request), shape }, order, request.model.key))
      readers.set(order, reader)
      return reader.findInRanges(ranges, limit)
    },

    // Prisma truncates `take` to 32 bits, so a larger limit is left out.
    count: (request, take) =>
      delegate
        .count({ where: filter(request).where, ...(take <= MAX_INT32 && { take }) } as never)
        .then(Number),
  }
}

function assertFitsCursor({ field }: Ordering): void {
  if (!isAggregate(field) && field.storage !== 'binary') return
  const kind = field.storage === 'binary' ? 'bytes' : 'a count'
  throwFilterError('unknown_field', field, `Cannot sort by ${kind}, which Prisma cannot page by cursor.`)
}

/** Normalizes an argument that is one item or a list. Drops `Prisma.skip`, which Prisma rejects inside a list. */
function toList(argument: object | undefined): object[] {
  return isProvided(argument) ? [argument].flat() : []
}

/** Lists the values at the leaves of a Prisma filter. */
function listValues(filter: unknown): unknown[] {
  const isNested = typeof filter === 'object' && filter !== null && !(filter instanceof Date)
  return isNested ? Object.values(filter).flatMap(listValues) : [filter]
}
