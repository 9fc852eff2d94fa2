import { type FieldNodes, isRelation } from '../../ast/field-node.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import type { Catalogue, Table } from './catalogue.js'

/**
 * The dotted keys of the relations by which a client can get back to the model's own table with no
 * scope. `.where()` restricts only the rows that are listed, so such a path reaches the others.
 */
export async function findUnscopedPaths(
  { rules, meta: schema }: FilterPlan,
  catalogue: Catalogue,
  root: Table,
): Promise<string[]> {
  if (!rules?.where.length) return []
  const scoped = new Set(rules.scopes.map(({ path }) => path.join('.')))
  const fold = (name: string) => (catalogue.engine === 'postgres' ? name : name.toLowerCase())
  // A name with no schema may be in any.
  const isRoot = ({ name, schema }: Table) =>
    fold(name) === fold(root.name) && (!schema || !root.schema || fold(schema) === fold(root.schema))

  const paths: string[] = []
  async function visit(fields: FieldNodes, parent: string): Promise<void> {
    for (const field of Object.values(fields)) {
      // A hidden relation has no name in a URL.
      if (!isRelation(field) || !field.param) continue
      const path = parent + field.key
      const table = field.link?.name && (await catalogue.table(field.link.name))
      if (table && isRoot(table) && !scoped.has(path)) paths.push(path)
      await visit(field.fields, `${path}.`)
    }
  }
  await visit(schema.fields, '')
  return paths
}
