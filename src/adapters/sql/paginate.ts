import type { FilterRequest } from '../../ast/filter-request.js'
import { type Page, toCountedPage } from '../../ast/page.js'
import type { Lowered } from '../../lower/core-node.js'
import { lower } from '../../lower/lower.js'
import { withRejections } from '../rejections.js'
import { type Merging, toOrderItem, toSortKeys } from './order-by.js'
import type { Scope } from './scope.js'

/** The caller's query, as its builder runs it. Its own conditions always hold, and its own order comes first. */
export interface Runner<S> {
  readonly scope: Scope<S>
  readonly merging: Merging<S> | undefined
  readonly isDistinct: boolean
  /** Refers to one of a statement's `extras`. */
  extra(name: string): S
  select(statement: Statement<S>): Promise<Row[]>
  count(where: Lowered): Promise<number>
}

export type Row = Record<string, unknown>

export interface Statement<S> {
  readonly where: Lowered
  /** More to select, by name. */
  readonly extras: Readonly<Record<string, S>>
  readonly order: readonly S[]
  readonly limit: number
  readonly offset: number
}

export function paginateWith<S>(runner: Runner<S>, given: FilterRequest): Promise<Page<Row>> {
  return withRejections(given, async (request) => {
    const where = lower(request)
    return toCountedPage(request, await selectPage(runner, request, where), () => runner.count(where))
  })
}

async function selectPage<S>(runner: Runner<S>, request: FilterRequest, where: Lowered): Promise<Row[]> {
  const { scope, merging, isDistinct } = runner
  const extras: Record<string, S> = {}
  const order = toSortKeys(request, scope, merging).map((key, index) => {
    if (!isDistinct) return toOrderItem(key, scope)
    // `select distinct` can be ordered only by what it selects. No plugin changes the case of such a name.
    const name = `sortkey${index}x`
    extras[name] = key.expression
    return toOrderItem({ ...key, expression: runner.extra(name) }, scope)
  })
  // MySQL and SQLite take no offset without a limit.
  const limit = Math.min(request.limit, Number.MAX_SAFE_INTEGER)
  const rows = await runner.select({ where, extras, order, limit, offset: request.offset })
  if (!isDistinct) return rows
  return rows.map((row) =>
    Object.fromEntries(Object.entries(row).filter(([name]) => !Object.hasOwn(extras, name))),
  )
}
