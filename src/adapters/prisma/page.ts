// Fetches one page of rows, with any kind of paging.

import type { FilterRequest } from '../../ast/filter-request.js'
import { type AnyPage, countCursorPage, getFetchLimit, toNumberedPage } from '../../ast/page.js'
import { resolveKeyCursor } from '../../cursor/key-cursor.js'
import { throwCallerOrderError } from '../../cursor/page.js'
import { mapDriverErrors } from '../../execute/driver-errors.js'
import { lowerStableSort, type Ordering } from '../../lower/lower-sort.js'
import { MAX_INT32 } from '../../scalars/int.js'
import { findByOffset } from './boolean-order.js'
import { toClientInput } from './client-input.js'
import { findByCursor, findSortValues } from './cursor.js'
import type { Delegate } from './delegate.js'
import { assertNoLimitingArgs, isProvided } from './limiting-args.js'
import { toSupportedOrdering } from './order-by.js'
import { getProvider, type ProviderName } from './providers.js'
import type { SelectionShape } from './selection.js'
import { compileConditions, type WhereOptions } from './where.js'

/** The caller's arguments, without the types that Prisma generates. */
export interface UntypedArgs extends WhereOptions, SelectionShape {
  readonly where?: { readonly AND?: object }
  readonly orderBy?: object
}

export function fetchPage(
  delegate: Delegate,
  parsed: FilterRequest,
  args: UntypedArgs,
): Promise<AnyPage<unknown>> {
  const { provider, Prisma, where, orderBy, ...shape } = args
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
  })
}

/**
 * Adds the request's conditions to the caller's `where`. The caller's conditions are not moved into the
 * `AND`, because Prisma treats `{ OR: [] }` as true there.
 */
export function mergeWhere(delegate: Delegate, request: FilterRequest, args: UntypedArgs): { AND: object[] } {
  return { ...args.where, AND: [...toList(args.where?.AND), ...compileConditions(request, args, delegate)] }
}

export function toOrderings(request: FilterRequest, name: ProviderName | undefined): Ordering[] {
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
