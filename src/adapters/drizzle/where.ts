import { Param } from 'drizzle-orm'
import type { FilterRequest } from '../../ast/filter-request.js'
import type { CoreTree } from '../../lower/core-node.js'
import { lower } from '../../lower/lower.js'
import { type CompileContext, createCompileContext } from '../sql/context.js'
import { createDialectLookup, type DialectName } from '../sql/dialects/index.js'
import { compileOrder } from '../sql/order-by.js'
import { assertParameterLimit, compileWhere } from '../sql/where.js'
import { PIECES, type Piece } from './chunks.js'
import { createTableRef, type Mappings, type TableRefOptions } from './table-ref.js'
import { getColumnsByKey, getEntityDialect, isTableLike } from './tables.js'

export interface AnyDrizzleOptions {
  readonly dialect?: DialectName | undefined
  readonly columns?: Mappings | undefined
}

const getDialect = createDialectLookup(PIECES)

export function createDrizzleContext(
  table: unknown,
  { dialect, columns }: AnyDrizzleOptions = {},
  query?: Pick<TableRefOptions, 'joins' | 'dependencies'>,
): CompileContext<Piece> {
  if (!isTableLike(table)) throw new TypeError('Expected a Drizzle table, view or subquery.')
  const name =
    dialect ??
    getEntityDialect(table) ??
    Object.values(getColumnsByKey(table)).map(getEntityDialect).find(Boolean)
  if (name === undefined) {
    throw new TypeError(
      'Expected a table of Postgres, MySQL or SQLite. If this is one, pass the option "dialect".',
    )
  }
  return createCompileContext(
    PIECES,
    getDialect(name),
    createTableRef(table, { mappings: columns, ...query }),
  )
}

/**
 * Returns the condition in parentheses, because Drizzle's `and`, `or` and `not` add none to their operands.
 */
export function compileDrizzleWhere(where: CoreTree, context: CompileContext<Piece>): Piece {
  return PIECES.parens(compileWhere(where, context, { countParameters }))
}

/** Compiles the request's order, and checks that it fits in one statement with the request's conditions. */
export function compileDrizzleOrder(request: FilterRequest, context: CompileContext<Piece>): Piece[] {
  const order = compileOrder(request, context)
  if (context.size.isLarge)
    assertParameterLimit(context, () =>
      countParameters([order, compileDrizzleWhere(lower(request), context)]),
    )
  return order
}

function countParameters(piece: Piece): number {
  if (!Array.isArray(piece)) return Number(piece instanceof Param)
  return piece.reduce((sum: number, part) => sum + countParameters(part), 0)
}
