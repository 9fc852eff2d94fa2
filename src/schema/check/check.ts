import { isRelation } from '../../ast/field-node.js'
import { getFilterPlan } from '../../dsl/model.js'
import type { FieldTable } from '../../model/model-field.js'
import type { Catalogue, TableInfo } from './catalogue.js'
import { checkColumnField } from './check-column.js'
import { checkModelKey } from './check-key.js'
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
