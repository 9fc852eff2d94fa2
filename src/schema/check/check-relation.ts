import type { RelationFieldNode } from '../../ast/field-node.js'
import { flattenAnd } from '../../ast/filter-node.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { isNullableColumn, isUniqueKey, type TableInfo } from './catalogue.js'
import { checkJoin, type JoinColumns } from './check-join.js'
import type { Checker } from './checker.js'

/**
 * Checks a relation's link, its indexes and, for a to-one relation, that it finds exactly one row.
 * Returns the related table if it exists, so that the relation's fields can be checked against it.
 */
export async function checkRelation(
  checker: Checker,
  relation: RelationFieldNode,
  parent: TableInfo,
  path: string,
): Promise<TableInfo | undefined> {
  const { link } = relation
  if (!link)
    return checker.reportError(
      path,
      'The relation has no link, which SQL needs. Write { table, from, to } after its fields.',
    )
  const related = await checker.requireTable(link.name, path)
  if (!related) return undefined
  const isToOne = relation.kind === 'one'

  if (link.through) {
    const joinTable = await checker.requireTable(link.through.name, path)
    if (!joinTable) return related
    const firstJoin = checkJoin(checker, parent, joinTable, { from: link.from, to: link.through.from }, path)
    if (firstJoin) checker.suggestIndex(joinTable, firstJoin.to, path, 'link')
    const secondJoin = checkJoin(checker, joinTable, related, { from: link.through.to, to: link.to }, path)
    if (firstJoin && isToOne) await checkUnique(checker, joinTable, firstJoin.to, path)
    if (secondJoin && isToOne) await checkUnique(checker, related, secondJoin.to, path)
    return related
  }

  const join = checkJoin(checker, parent, related, link, path)
  if (!join) return related
  checker.suggestIndex(related, join.to, path, 'link')
  if (!isToOne) return related

  checker.suggestIndex(parent, join.from, path, 'link')
  if (!mayBeUniqueInScope(checker.plan, relation, related, join.to, path))
    await checkUnique(checker, related, join.to, path)
  if (!relation.nullable && (await mayLackRelatedRow(checker, parent, related, join)))
    checker.reportError(
      path,
      `A row of "${parent.name}" may have no related row in "${related.name}". Add .nullable().`,
    )
  return related
}

async function checkUnique(
  checker: Checker,
  table: TableInfo,
  columns: readonly string[],
  path: string,
): Promise<void> {
  if (await checker.mayHaveDuplicates(table, columns, table.indexes.filter(isUniqueKey)))
    checker.reportError(
      path,
      `More than one row of "${table.name}" can have the same (${columns.join(', ')}). Write f.many(), or link by all the columns of a unique key.`,
    )
}

/**
 * Whether the relation's `.scope()` may narrow it to one row. It may if a unique index covers the linked
 * columns, and the scope names the index's other columns. A scope is assumed to satisfy a partial index.
 */
function mayBeUniqueInScope(
  plan: FilterPlan,
  { fields }: RelationFieldNode,
  related: TableInfo,
  linkedColumns: readonly string[],
  path: string,
): boolean {
  const scopes = plan.rules?.scopes.filter((scope) => scope.path.join('.') === path) ?? []
  const indexes = related.indexes.filter(
    ({ isUnique, columns }) => isUnique && linkedColumns.every((name) => columns.includes(name)),
  )
  if (scopes.length === 0 || indexes.length === 0) return false
  // A rule that takes a context argument cannot be evaluated without a request.
  if (scopes.some(({ rule }) => rule.length > 0)) return true

  const scopedColumns = flattenAnd(scopes.map(({ rule }) => rule(undefined as never))).map((node) => {
    const field = node.kind === 'condition' ? fields[node.field] : undefined
    return field && 'column' in field ? related.findColumn(field.column)?.name : undefined
  })
  return indexes.some(({ columns }) =>
    columns.every((name) => name === null || linkedColumns.includes(name) || scopedColumns.includes(name)),
  )
}

async function mayLackRelatedRow(
  checker: Checker,
  parent: TableInfo,
  related: TableInfo,
  { from, to }: JoinColumns,
): Promise<boolean> {
  if (!parent.isView && from.some((name) => isNullableColumn(parent, name))) return true
  if (hasForeignKey(parent, from, related)) return false
  // A foreign key in the other direction does not require the related row to exist.
  if (hasForeignKey(related, to, parent)) return true
  return checker.probe(parent, { kind: 'orphan', columns: from, related, to })
}

function hasForeignKey(table: TableInfo, columns: readonly string[], target: TableInfo): boolean {
  return table.foreignKeys.some(
    (key) => key.table === target.name && key.columns.every((name) => columns.includes(name)),
  )
}
