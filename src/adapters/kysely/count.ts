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
import { isDistinct } from './grouping.js'
import { alias, raw, selecting } from './nodes.js'
import { type AnyQuery, afterPlugins, Substituter, throughPlugins } from './plugins.js'

/** MySQL's refusal of a subquery with two columns of one name. */
const DUPLICATE_COLUMN = 1060

/** Counts the rows that the query would return, whatever it joins, groups or makes distinct. */
export async function countRows(query: AnyQuery): Promise<number> {
  const all = query.clearOrderBy().clearLimit().clearOffset()
  const counting = afterPlugins(all, (node) => {
    const rows: SelectQueryNode = { ...node, selections: selecting(countedIn(node)), endModifiers: undefined }
    return {
      kind: 'SelectQueryNode',
      selections: selecting([alias(raw`count(*)`, 'total')]),
      from: FromNode.create([alias(rows, 'matching')]),
    }
  })
  try {
    const row = await counting.executeTakeFirstOrThrow()
    // A plugin may have renamed it.
    return Number(row.total ?? Object.values(row)[0])
  } catch (error) {
    if ((error as { errno?: unknown }).errno === DUPLICATE_COLUMN) return findEnd(all)
    throw error
  }
}

const ROWS = 'lhsbracketsrows'

/** Runs a statement about the rows that the query would return. Its last selections are for that, which knows them by the `added` names. */
export function summariseRows(
  query: AnyQuery,
  added: readonly string[],
  summarise: (rows: OperationNode) => OperationNode,
): Promise<Record<string, unknown>[]> {
  const summary = summarise(raw([ROWS]))
  const all = query.clearLimit().clearOffset()
  const [rewritten = summary] = throughPlugins(all, [summary])
  return afterPlugins(all, (node) => {
    const rows = withNamedExtras(node, added)
    const whole = new Substituter(new Map([[ROWS, rows]])).transformNode(rewritten)
    return {
      kind: 'SelectQueryNode',
      selections: selecting([raw`*`]),
      from: FromNode.create([alias(whole, 'summary')]),
    }
  }).execute()
}

/** The query as a subquery, whose last selections go by the `added` names even if a plugin has renamed them. */
export function withNamedExtras(node: SelectQueryNode, added: readonly string[]): SelectQueryNode {
  const { selections = [] } = node
  const own = countedIn({ ...node, selections: selections.slice(0, -added.length) })
  const extras = selections
    .slice(-added.length)
    .map(({ selection }, at) => alias(unaliased(selection), added[at] ?? ''))
  return { ...node, selections: selecting([...own, ...extras]), endModifiers: undefined }
}

/** The selections that the number of rows may depend on, each under a name of its own where that can be done. */
function countedIn(node: SelectQueryNode): OperationNode[] {
  const all: OperationNode[] = node.selections?.map(({ selection }) => selection) ?? []
  const merges = isDistinct(node) || node.distinctOn || node.groupBy || node.having
  // ORDER BY may name a selection by its position.
  const keepsAll = merges || node.orderBy
  // A function may return a set, as `unnest` does, and SQLite lets WHERE use an alias.
  const selections = keepsAll ? all : [alias(raw`1`, 'one'), ...all.filter((item) => !isColumn(item))]
  const names = selections.map(nameOf)
  return selections.map((item, at) =>
    names[at] !== undefined && names.indexOf(names[at]) < at ? alias(unaliased(item), `column${at}`) : item,
  )
}

function unaliased(item: OperationNode): OperationNode {
  return AliasNode.is(item) ? item.node : item
}

function isColumn(item: OperationNode): boolean {
  return ReferenceNode.is(item) || ColumnNode.is(item) || SelectAllNode.is(item)
}

function nameOf(item: OperationNode): string | undefined {
  if (AliasNode.is(item)) return (item.alias as IdentifierNode).name
  if (ReferenceNode.is(item)) return nameOf(item.column)
  return ColumnNode.is(item) ? item.column.name : undefined
}

/** The columns behind a `*` cannot be renamed, so this looks for the last row by halves. */
async function findEnd(query: AnyQuery): Promise<number> {
  const hasMoreThan = async (count: number) => (await query.limit(1).offset(count).execute()).length > 0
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
