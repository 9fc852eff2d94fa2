import {
  AliasNode,
  AndNode,
  ColumnNode,
  type IdentifierNode,
  type LimitNode,
  type OperationNode,
  ReferenceNode,
  SelectAllNode,
  type SelectQueryNode,
  WhereNode,
} from 'kysely'
import { getCountSelections, mergeOrder, type SelectionEditor } from '../../sql/caller-query.js'
import { NO_LIMIT, type Select } from '../../sql/select.js'
import { getClauses } from './describe-query.js'
import { alias, parens, SQL, toOrderByNode, toSelectionNodes, toSelectNode } from './nodes.js'
import { isConjunction } from './where.js'

/** Applies a `Select` that has no `from` to the caller's tree. The plugins have already transformed both. */
export function extendQuery(
  caller: SelectQueryNode,
  select: Select<OperationNode>,
  isSubquery: boolean,
): SelectQueryNode {
  const { keeps = [], where, orderBy = [], limit } = select
  const added = toSelectNode(select)
  const clauses = getClauses(caller)
  const keepsOrder = keeps.includes('order')
  const selections = keeps.includes('columns')
    ? (caller.selections ?? [])
    : toSelectionNodes(
        getCountSelections({ ...clauses, hasOrderBy: keepsOrder && clauses.hasOrderBy }, SELECTION_EDITOR),
      )
  const changes: Partial<SelectQueryNode> = {
    with: keeps.includes('with') ? caller.with : undefined,
    selections: [...selections, ...(added.selections ?? [])],
    joins: added.joins ? [...(caller.joins ?? []), ...added.joins] : caller.joins,
    where:
      where && caller.where
        ? WhereNode.create(AndNode.create(enclose(caller.where.where), where))
        : (caller.where ?? added.where),
    orderBy: keepsOrder
      ? toOrderByNode(mergeOrder(clauses, SQL, caller.orderBy?.items ?? [], orderBy))
      : undefined,
    endModifiers: keeps.includes('lock') ? caller.endModifiers : undefined,
  }
  // Object.assign is measurably faster than spreading these objects.
  if (keeps.includes('limit'))
    return Object.assign(
      {},
      caller,
      changes,
      caller.offset && !caller.limit && !caller.fetch && { limit: toLimit(NO_LIMIT) },
    )
  const limitNode = limit === undefined || isSubquery ? added.limit : toLimit(limit)
  return Object.assign({}, caller, changes, { limit: limitNode, offset: added.offset, fetch: undefined })
}

const toLimit = (count: number): LimitNode => ({ kind: 'LimitNode', limit: SQL.bind(count) })

const enclose = (condition: OperationNode) => (isConjunction(condition) ? condition : parens(condition))

const SELECTION_EDITOR: SelectionEditor<OperationNode> = {
  sql: SQL,
  aliasesUnnamed: false,
  isPlainColumn: (item) => ReferenceNode.is(item) || ColumnNode.is(item) || SelectAllNode.is(item),
  getName,
  setAlias: (item, name) => alias(AliasNode.is(item) ? item.node : item, name),
}

function getName(item: OperationNode): string | undefined {
  if (AliasNode.is(item)) return (item.alias as IdentifierNode).name
  if (ReferenceNode.is(item)) return getName(item.column)
  return ColumnNode.is(item) ? item.column.name : undefined
}
