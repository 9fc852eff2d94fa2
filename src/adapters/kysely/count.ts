import {
  AliasNode,
  ColumnNode,
  FromNode,
  type IdentifierNode,
  type OperationNode,
  ReferenceNode,
  SelectAllNode,
  type SelectQueryNode,
} from 'kysely'
import { getCountSelections, type SelectionEditor } from '../../sql/caller-query.js'
import { getClauses } from './describe-query.js'
import { alias, raw, SQL, toSelectionNodes } from './nodes.js'
import { type AnyQuery, applyPlugins, PlaceholderReplacer, rewriteAfterPlugins } from './plugins.js'

/** MySQL's error number for a subquery that has two columns of the same name. */
const DUPLICATE_COLUMN = 1060

/** Counts the rows that the query would return, up to `limit`, whatever it joins, groups or makes distinct. */
export async function countRows(query: AnyQuery, limit: number): Promise<number> {
  const unlimited = query.clearOrderBy().clearLimit().clearOffset()
  const counting = rewriteAfterPlugins(limit < Infinity ? unlimited.limit(limit) : unlimited, (node) => {
    const rows: SelectQueryNode = {
      ...node,
      selections: toSelectionNodes(selectForCount(node)),
      endModifiers: undefined,
    }
    return {
      kind: 'SelectQueryNode',
      selections: toSelectionNodes([alias(raw`count(*)`, 'total')]),
      from: FromNode.create([alias(rows, 'matching')]),
    }
  })
  try {
    const row = await counting.executeTakeFirstOrThrow()
    // A plugin may have renamed it.
    return Number(row.total ?? Object.values(row)[0])
  } catch (error) {
    if ((error as { errno?: unknown }).errno === DUPLICATE_COLUMN)
      return countByBinarySearch(unlimited, limit)
    throw error
  }
}

const ROWS_PLACEHOLDER = 'lhsbracketsrows'

/**
 * Runs a summary of the query's rows. `extraNames` names the query's last selections, which the summary
 * reads.
 */
export function summarizeRows(
  query: AnyQuery,
  extraNames: readonly string[],
  buildSummary: (rows: OperationNode) => OperationNode,
): Promise<Record<string, unknown>[]> {
  const summary = buildSummary(raw([ROWS_PLACEHOLDER]))
  const unlimited = query.clearLimit().clearOffset()
  const [rewritten = summary] = applyPlugins(unlimited, [summary])
  return rewriteAfterPlugins(unlimited, (node) => {
    const rows = withNamedExtras(node, extraNames)
    const whole = new PlaceholderReplacer(new Map([[ROWS_PLACEHOLDER, rows]])).transformNode(rewritten)
    return {
      kind: 'SelectQueryNode',
      selections: toSelectionNodes([raw`*`]),
      from: FromNode.create([alias(whole, 'summary')]),
    }
  }).execute()
}

/**
 * Prepares the query for use as a subquery, and restores the names of its extras if a plugin changed them.
 */
export function withNamedExtras(node: SelectQueryNode, extraNames: readonly string[]): SelectQueryNode {
  const { selections = [] } = node
  const callerSelections = selectForCount({ ...node, selections: selections.slice(0, -extraNames.length) })
  const extras = selections
    .slice(-extraNames.length)
    .map(({ selection }, index) => setAlias(selection, extraNames[index] ?? ''))
  return { ...node, selections: toSelectionNodes([...callerSelections, ...extras]), endModifiers: undefined }
}

const SELECTION_EDITOR: SelectionEditor<OperationNode> = {
  sql: SQL,
  aliasesUnnamed: false,
  isPlainColumn: (item) => ReferenceNode.is(item) || ColumnNode.is(item) || SelectAllNode.is(item),
  getName,
  setAlias,
}

export function selectForCount(node: SelectQueryNode): OperationNode[] {
  return getCountSelections(getClauses(node), SELECTION_EDITOR)
}

function setAlias(item: OperationNode, name: string): OperationNode {
  return alias(AliasNode.is(item) ? item.node : item, name)
}

function getName(item: OperationNode): string | undefined {
  if (AliasNode.is(item)) return (item.alias as IdentifierNode).name
  if (ReferenceNode.is(item)) return getName(item.column)
  return ColumnNode.is(item) ? item.column.name : undefined
}

/**
 * Finds the last row by binary search on OFFSET. This is for MySQL, when a `*` selects duplicate column
 * names, which cannot be renamed.
 */
async function countByBinarySearch(query: AnyQuery, limit: number): Promise<number> {
  const hasMoreThan = async (count: number) =>
    count < limit && (await query.limit(1).offset(count).execute()).length > 0
  let low = 0
  let high = 64
  for (; await hasMoreThan(high); high *= 8) low = high + 1
  while (low < high) {
    const middle = Math.floor((low + high) / 2)
    if (await hasMoreThan(middle)) low = middle + 1
    else high = middle
  }
  return low
}
