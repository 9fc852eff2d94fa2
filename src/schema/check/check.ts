import { isRelation } from '../../ast/field-node.js'
import { getFilterPlan } from '../../dsl/model.js'
import type { FieldTable } from '../../model/model-field.js'
import { type Catalogue, isNullableColumn, isUniqueKey, type TableInfo } from './catalogue.js'
import { checkColumnField } from './check-column.js'
import { checkRelation } from './check-relation.js'
import { checkScopes } from './check-scopes.js'
import { Checker, type ModelProblem } from './checker.js'
import { checkFullText } from './full-text/index.js'

/**
 * Compares a model with a table, and returns every problem found.
 *
 * @param skippedKeys The keys of fields that are not columns of the table.
 */
export async function findModelProblems(
  model: object,
  catalogue: Catalogue,
  tableName: string,
  skippedKeys: readonly string[],
): Promise<ModelProblem[]> {
  const plan = getFilterPlan(model)
  const checker = new Checker(plan, catalogue, skippedKeys)
  const table = await checker.requireTable(tableName, '')
  if (table) {
    await checkFields(checker, plan.fieldTable, table, '')
    await checkModelKey(checker, table)
    await checkScopes(checker, table)
    await checkFullText(checker, table)
  }
  return checker.problems
}

async function checkFields(
  checker: Checker,
  fieldTable: FieldTable,
  table: TableInfo,
  prefix: string,
): Promise<void> {
  for (const [key, field] of fieldTable.byKey) {
    const path = prefix + key
    if (checker.skippedKeys.includes(path)) continue
    if (field.children && isRelation(field.node)) {
      const related = await checkRelation(checker, field.node, table, path)
      if (related) await checkFields(checker, field.children, related, `${path}.`)
    } else {
      await checkColumnField(checker, field, table, path)
    }
  }
}

/** Checks that the model key identifies each row. Paging needs it to break ties in the sort order. */
async function checkModelKey(checker: Checker, table: TableInfo): Promise<void> {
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
