import { type FieldNodes, isAggregate, isRelation } from '../../ast/field-node.js'
import { foldIdentifier, type TableInfo } from './catalogue.js'
import type { Checker } from './checker.js'

/**
 * Reports each relation that leads back to the model's table without a `.scope()`. `.where()` restricts
 * only the rows that are listed, so a client could filter on hidden rows through such a relation.
 */
export async function checkScopes(checker: Checker, root: TableInfo): Promise<void> {
  const { catalogue } = checker
  const { rules, model } = checker.plan
  if (!rules?.where.length) return
  const scopedPaths = new Set(rules.scopes.map(({ path }) => path.join('.')))
  const isSameName = (a: string, b: string) =>
    foldIdentifier(a, catalogue.engine) === foldIdentifier(b, catalogue.engine)
  // A table named without a schema could be in any schema.
  const isRoot = ({ name, schema }: TableInfo) =>
    isSameName(name, root.name) && (!schema || !root.schema || isSameName(schema, root.schema))

  async function visit(fields: FieldNodes, prefix: string): Promise<void> {
    const allFields = Object.values(fields)
    const aggregated = allFields.flatMap((field) =>
      isAggregate(field) && field.param ? field.source.relationKey : [],
    )
    for (const field of allFields) {
      // A hidden relation has no URL name, so a client can use it only through an aggregate.
      if (!isRelation(field) || !(field.param || aggregated.includes(field.key))) continue
      const path = prefix + field.key
      const table = field.link?.name && (await catalogue.findTable(field.link.name))
      if (table && isRoot(table) && !scopedPaths.has(path))
        checker.reportHint(
          path,
          `The relation leads back to "${root.name}", where .where() does not apply, so a client can read the rows that it hides. Repeat the rule in .scope({ '${path}': … }).`,
        )
      await visit(field.fields, `${path}.`)
    }
  }
  await visit(model.fields, '')
}
