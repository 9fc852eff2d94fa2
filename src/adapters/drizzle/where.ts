import { Param } from 'drizzle-orm'
import type { FilterRequest } from '../../ast/filter-request.js'
import type { CoreTree } from '../../lower/core-node.js'
import { lower } from '../../lower/lower.js'
import { type CompileContext, createCompileContext } from '../sql/context.js'
import { type DialectName, toDialects } from '../sql/dialects/index.js'
import { toOrder } from '../sql/order-by.js'
import { checkParameters, compileCondition, shouldPack } from '../sql/where.js'
import { PIECES, type Piece } from './chunks.js'
import { type Mappings, type SourceOptions, tableSource } from './table-ref.js'
import { columnsOf, dialectOf, isTableLike } from './tables.js'

export interface AnyOptions {
  readonly dialect?: DialectName | undefined
  readonly columns?: Mappings | undefined
}

const dialectNamed = toDialects(PIECES)

export function scopeOf(
  table: unknown,
  { dialect, columns }: AnyOptions = {},
  query?: Pick<SourceOptions, 'joins' | 'dependencies'>,
): CompileContext<Piece> {
  if (!isTableLike(table)) throw new TypeError('Expected a Drizzle table, view or subquery.')
  const name = dialect ?? dialectOf(table) ?? Object.values(columnsOf(table)).map(dialectOf).find(Boolean)
  if (name === undefined) {
    throw new TypeError(
      'Expected a table of Postgres, MySQL or SQLite. If this is one, pass the option "dialect".',
    )
  }
  return createCompileContext(PIECES, dialectNamed(name), tableSource(table, { mappings: columns, ...query }))
}

/** In parentheses, since Drizzle's `and`, `or` and `not` add none to their operands. */
export function toWhere(where: CoreTree, scope: CompileContext<Piece>): Piece {
  const condition = compileCondition(
    where,
    shouldPack(where, scope.dialect) ? { ...scope, bindsListsAsJson: true } : scope,
  )
  checkParameters(scope, () => countParameters(condition))
  return PIECES.parens(condition)
}

/** The request's order, which must fit in one statement with its conditions. */
export function toOrderBy(request: FilterRequest, scope: CompileContext<Piece>): Piece[] {
  const order = toOrder(request, scope)
  if (scope.size.isLarge)
    checkParameters(scope, () => countParameters([order, toWhere(lower(request), scope)]))
  return order
}

function countParameters(piece: Piece): number {
  if (!Array.isArray(piece)) return Number(piece instanceof Param)
  return piece.reduce((sum: number, part) => sum + countParameters(part), 0)
}
