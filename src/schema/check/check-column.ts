import { type ColumnFieldNode, type FormulaSource, isAggregate, isJson } from '../../ast/field-node.js'
import type { ModelField } from '../../model/model-field.js'
import { type ColumnInfo, isUniqueKey, type TableInfo } from './catalogue.js'
import type { Checker } from './checker.js'
import { type CheckedField, findJsonMismatch, findTypeMismatch } from './column-types.js'
import { listValueChecks } from './value-checks.js'

/** Checks a field against its column: the type, the stored values, nullability, and an index for sorting. */
export async function checkColumnField(
  checker: Checker,
  { node, type, operators }: ModelField,
  table: TableInfo,
  path: string,
): Promise<void> {
  // An aggregate has no column. Its relation and the field that it reads are checked as fields of their own.
  if (!('column' in node) || isAggregate(node)) return
  if (node.kind === 'scalar' && node.source.kind === 'formula')
    return checkFormula(checker, node, node.source, table, path)
  const column = checker.requireColumn(table, node.column, path, (name) => `Write .column('${name}').`)
  if (!column) return
  const report = (problem: string) =>
    checker.reportError(path, `The column ${table.name}.${column.name} ${problem}`)

  const { engine } = checker.catalogue
  if (node.kind === 'json' || isJson(node)) {
    const mismatch = findJsonMismatch(column, engine)
    if (mismatch) report(mismatch)
    return
  }

  const { searchable, sorts, model, settings } = checker.plan
  const { minimum: min = -Infinity, maximum: max = Infinity } = type.schema(settings)
  const allowsTextMatch =
    operators.some((op) => /contains|With|ieq/.test(op)) || searchable.some(({ key }) => key === path)
  const field = { ...node, isArray: node.kind === 'array', min, max, allowsTextMatch }
  const mismatch =
    findTypeMismatch(field, column, engine) ?? (await findValueMismatch(checker, field, table, column))
  if (mismatch) report(mismatch)

  if (!node.nullable && !column.isArray && (await mayBeNull(checker, table, column)))
    report('can be null. Add .nullable().')

  const isSortable = [...sorts.values()].some(({ terms }) => terms[0]?.field === path)
  if (isSortable || model.defaultSort[0]?.field === path)
    checker.suggestIndex(table, [column.name], path, 'sort', table.indexes.find(isUniqueKey)?.columns)
}

async function checkFormula(
  checker: Checker,
  field: ColumnFieldNode,
  source: FormulaSource,
  table: TableInfo,
  path: string,
): Promise<void> {
  try {
    const hasNull = await checker.catalogue.probe(table, { kind: 'formula', field, source })
    if (hasNull && !field.nullable) checker.reportError(path, 'The formula can be null. Add .nullable().')
  } catch (error) {
    checker.reportError(
      path,
      `The formula fails on ${table.name}: ${error instanceof Error ? error.message : error}`,
    )
  }
}

/** Samples the rows, and returns the first problem that they show. */
async function findValueMismatch(
  checker: Checker,
  field: CheckedField,
  table: TableInfo,
  column: ColumnInfo,
): Promise<string | undefined> {
  for (const [kind, problem] of listValueChecks(field, column, checker.catalogue.engine)) {
    if (await checker.probe(table, { kind, column: column.name })) return problem
  }
}

/** A view does not declare which columns are NOT NULL, so its rows are sampled. */
async function mayBeNull(checker: Checker, table: TableInfo, column: ColumnInfo): Promise<boolean> {
  if (!column.nullable) return false
  return !table.isView || checker.probe(table, { kind: 'null', column: column.name })
}
