import { ExpressionWrapper, type OperationNode, sql } from 'kysely'
import type { Runner } from '../sql/paginate.js'
import { countRows } from './count.js'
import { isDistinct, mergingOf } from './merged-rows.js'
import { addOrderBy } from './order-by.js'
import type { Target } from './target.js'
import { addWhere } from './where.js'

export function toRunner(target: Target): Runner<OperationNode> {
  return {
    scope: target.scope,
    merging: mergingOf(target, true),
    isDistinct: isDistinct(target.node),
    extra: (name) => sql.id(name).toOperationNode(),
    select({ where, extras, order, limit, offset }) {
      const selections = Object.entries(extras).map(([name, node]) => new ExpressionWrapper(node).as(name))
      const filtered = addWhere(target, where).clearLimit().clearOffset().select(selections)
      const page = target.settle(addOrderBy(filtered, order, target)).limit(limit)
      return (offset > 0 ? page.offset(offset) : page).execute()
    },
    count: (where) => countRows(target.settle(addWhere(target, where))),
  }
}
