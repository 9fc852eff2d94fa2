import { isNullableColumn, isUniqueKey, type TableInfo } from './catalogue.js'
import type { Checker } from './checker.js'

/** Checks that the model key identifies each row. Paging needs it to break ties in the sort order. */
export async function checkModelKey(checker: Checker, table: TableInfo): Promise<void> {
  const { key } = checker.plan.model
  const candidates = table.indexes.filter(
    (index) =>
      isUniqueKey(index) && (table.isView || !index.columns.some((name) => isNullableColumn(table, name))),
  )
  const [best] = candidates
  const advice = best
    ? `Set "key" to the fields of (${best.columns.join(', ')}), which may be .hidden().`
    : 'Set "key" to fields that are unique and not null, or to [].'
  if (key.length === 0) {
    if (best) checker.reportError('', `The model has no key. ${advice}`)
    return
  }

  const columns = checker.findColumns(table, key)
  if (columns && (await checker.mayHaveDuplicates(table, columns, candidates)))
    checker.reportError(
      '',
      `The key (${key.join(', ')}) is not guaranteed to be unique in "${table.name}". ${advice}`,
    )
}
