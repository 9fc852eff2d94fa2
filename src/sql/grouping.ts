// A group of rows has no single value for a column that DISTINCT or GROUP BY leaves out. This file decides which
// values such a query still has.

import type { CompiledModel } from '../ast/compiled-model.js'
import type { ColumnFieldNode, FieldNode, RelationFieldNode } from '../ast/field-node.js'
import type { CoreTree } from '../lower/core-node.js'
import { INTEGER_FIELD } from '../lower/groups.js'
import { type LoweredValue, listSteps, type ValueField } from '../lower/value.js'
import type { CallerQuery } from './caller-query.js'
import type { CompileContext } from './context.js'
import { listInputColumns } from './relations.js'
import { includesColumn, listColumns, type SelectItem } from './select-items.js'

/**
 * What a value is needed for:
 *
 * - `sort` and `group`: the engine may be left to check an expression, or a column that `columns` maps.
 * - `select`: the value must be known to be the same in all the rows of a group.
 * - `filter`: also, it must not be an aggregate, since WHERE applies before the rows are grouped.
 */
export type Use = 'sort' | 'group' | 'select' | 'filter'

export interface Grouping<Sql> {
  /** Whether the merged rows still have every column of the model's key. */
  readonly keepsKey: boolean
  /** Whether only kept columns can be sorted by, even if the model's key determines the others. */
  readonly sortsOnlyByKept: boolean
  allows(value: LoweredValue<ColumnFieldNode>, use: Use): boolean
  isAggregate(column: Sql): boolean
  /** Whether the select list has a plain column of this name. */
  selects(name: string): boolean
}

/** Matches a call of an aggregate function that is not inside a subquery. */
const AGGREGATE = /^(?:(?!\bselect\b).)*\b(?:count|sum|avg|min|max|bool_\w+|\w+_agg|group_concat)\s*\(/is

/**
 * Returns `undefined` unless the query has DISTINCT or GROUP BY. Pass `canAddSelections` if the sort
 * expressions will be added to the select list, as they are for a page.
 */
export function getGrouping<Sql>(
  query: CallerQuery<Sql>,
  model: CompiledModel,
  { canAddSelections }: { canAddSelections: boolean },
): Grouping<Sql> | undefined {
  const { selections, isDistinct, groupBy } = query.clauses
  if (isDistinct ? selections.length === 0 : !groupBy) return undefined
  return createGrouping(query, model, isDistinct ? undefined : groupBy, isDistinct && !canAddSelections)
}

/** Pass `groupBy` for a query with GROUP BY, and `undefined` for one with DISTINCT. */
export function createGrouping<Sql>(
  query: CallerQuery<Sql>,
  model: CompiledModel,
  groupBy: readonly Sql[] | undefined,
  sortsOnlyByKept = false,
): Grouping<Sql> {
  const { context, clauses, describeItem, describeColumn, hasJoins, mappedKeys } = query
  const selected = clauses.selections.map(describeItem)
  const kept = groupBy ? listColumns(groupBy.map(describeItem), selected) : listColumns(selected)

  function keeps(column: Sql): boolean {
    const item = describeColumn(column)
    const [wanted] = listColumns([item])
    if (wanted) return includesColumn(kept, wanted)
    // Under GROUP BY, an expression may be an aggregate, so allow it. Under DISTINCT it must already be
    // selected, because adding it to the select list could split the rows.
    return !!groupBy || sortsOnlyByKept || includesExpression(selected, item)
  }
  const keepsAll = (columns: readonly Sql[], use: Use) =>
    use === 'filter' ? includesAll(query, groupBy ?? [], columns) : columns.length > 0 && columns.every(keeps)
  const key = getColumns(model.key, model, context)
  // The engine rejects a sort that GROUP BY does not determine, but DISTINCT would silently split its rows.
  const mayKeepPrimaryKey =
    key.length === 0 && (!!groupBy || includesColumn(kept, { table: undefined, column: 'id' }))

  return {
    keepsKey: keepsAll(key, 'group'),
    sortsOnlyByKept,
    allows(value, use) {
      const { path, field } = value
      const inputs = listInputColumns(value, context.table)
      // These can depend on any column of the row.
      const needsKey = path.length === 0 && (field.source.kind === 'rank' || field.source.kind === 'formula')
      if (sortsOnlyByKept) return !needsKey && listSteps(value).length === 0 && keepsAll(inputs, use)
      // The key does not determine a mapped column of a joined table.
      const mayBeJoined = hasJoins && path.length === 0 && mappedKeys.includes(field.key)
      if (keepsAll(key, use) && !(mayBeJoined && (use === 'select' || use === 'filter'))) return true
      return !needsKey && ((mayKeepPrimaryKey && use === 'sort') || keepsAll(inputs, use))
    },
    isAggregate: (column) => AGGREGATE.test(describeColumn(column).text),
    selects: (name) => listColumns(selected).some(({ column }) => column === name.toLowerCase()),
  }
}

/** Whether `columns` is not empty and the clause includes them all, directly or by alias or position. */
export function includesAll<Sql>(
  { clauses, describeItem, describeColumn }: CallerQuery<Sql>,
  clause: readonly Sql[],
  columns: readonly Sql[],
): boolean {
  const selected = clauses.selections.map(describeItem)
  const items = clause.map(describeItem).map((item) => {
    const name = item.text.replace(/["`]/g, '')
    return selected.find(({ alias }, index) => alias === name || String(index + 1) === name) ?? item
  })
  const included = listColumns(items)
  const isIncluded = (item: SelectItem) => {
    const [column] = listColumns([item])
    return column ? includesColumn(included, column) : includesExpression(items, item)
  }
  return columns.length > 0 && columns.map(describeColumn).every(isIncluded)
}

function includesExpression(items: readonly SelectItem[], expression: SelectItem): boolean {
  const stripSyntax = ({ text }: SelectItem) => text.replace(/[()]|\$\d+/g, '')
  return items.some((item) => stripSyntax(item) === stripSyntax(expression))
}

/** The columns of those keys that are fields of the model's own table. */
export function getColumns<Sql>(
  keys: readonly string[],
  { fields }: CompiledModel,
  { table }: CompileContext<Sql>,
): Sql[] {
  return keys
    .filter((key) => Object.hasOwn(fields, key))
    .map((key) => table.field(fields[key] as ColumnFieldNode))
}

/** A value that depends on the same columns as a field or a relation of the model's own table. */
export function toInput(
  field: RelationFieldNode | Pick<ColumnFieldNode, 'source'>,
): LoweredValue<ColumnFieldNode> {
  const path = 'source' in field ? [] : [{ relation: field, scope: true }]
  return { path, field: ('source' in field ? field : INTEGER_FIELD) as ValueField<ColumnFieldNode> }
}

/** The fields and relations of the model's own table that a condition tests. */
export function listFilteredFields(node: CoreTree): readonly FieldNode[] {
  if (typeof node === 'boolean') return []
  if ('nodes' in node) return node.nodes.flatMap(listFilteredFields)
  return node.kind === 'fullText' ? node.index.fields : [node.field]
}
