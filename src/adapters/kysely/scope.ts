import {
  type AliasNode,
  expressionBuilder,
  FromNode,
  JoinNode,
  type OperationNode,
  SelectionNode,
  type SelectQueryNode,
  sql,
  TableNode,
  WhereNode,
} from 'kysely'
import type { ArrayFieldNode, RelationFieldNode, ScalarFieldNode } from '../../ast/field-node.js'
import { ASSUMED_POSTGRES, DIALECTS, type Dialect } from './dialects.js'
import { type AnyQuery, detectDialect, ownTable } from './inspect.js'
import { alias, binary, chain, parens, reference } from './nodes.js'
import type { AnyOptions } from './types.js'

/** The table that fields currently refer to: the query's own, or a relation's. */
export interface Scope {
  readonly dialect: Dialect
  readonly table: TableNode
  readonly columns: AnyOptions['columns']
  readonly depth: number
}

export function rootScope(query: AnyQuery, node: SelectQueryNode, options: AnyOptions = {}): Scope {
  if (node.setOperations) {
    throw new TypeError('A filter would reach only the first part of a union. Select from it as a subquery.')
  }
  const name = options.dialect ?? detectDialect(query)
  const dialect = name === undefined ? ASSUMED_POSTGRES : DIALECTS[name]
  if (!dialect)
    throw new TypeError(`The option "dialect" must be one of ${Object.keys(DIALECTS).join(', ')}.`)
  return { dialect, table: ownTable(node), columns: options.columns, depth: 0 }
}

export function columnOf(field: ScalarFieldNode | ArrayFieldNode, { table, columns }: Scope): OperationNode {
  const mapped = columns && Object.hasOwn(columns, field.key) ? columns[field.key] : undefined
  if (mapped === undefined) return reference(table, field.column)
  if (typeof mapped === 'string') return sql.ref(mapped).toOperationNode()
  const expression = typeof mapped === 'function' ? mapped(expressionBuilder()) : mapped
  return parens(expression.toOperationNode())
}

/** A subquery over the rows that are related to the current one. */
export function selectRelated(
  relation: RelationFieldNode,
  parent: Scope,
  build: (scope: Scope) => { select: OperationNode; where?: OperationNode | undefined },
): SelectQueryNode {
  const { link } = relation
  if (!link)
    throw new TypeError(`Kysely needs the relation "${relation.key}" to have a link: { table, from, to }.`)

  // The depth keeps the tables of a self-relation apart.
  const depth = parent.depth + 1
  const [source, table] = aliased(link.table, `${relation.key}_${depth}`)
  const { select, where } = build({ dialect: parent.dialect, table, columns: undefined, depth })

  let foreignKey = reference(table, link.to)
  let joins: JoinNode[] | undefined
  if (link.through) {
    const [bridgeSource, bridge] = aliased(link.through.table, `${relation.key}_link_${depth}`)
    joins = [
      JoinNode.createWithOn(
        'InnerJoin',
        bridgeSource,
        binary(reference(bridge, link.through.to), '=', foreignKey),
      ),
    ]
    foreignKey = reference(bridge, link.through.from)
  }
  const related = binary(foreignKey, '=', reference(parent.table, link.from))

  return {
    kind: 'SelectQueryNode',
    selections: [SelectionNode.create(select as AliasNode)],
    from: FromNode.create([source]),
    joins,
    // Nested subqueries come first, which takes less of the parser's small stack in SQLite before 3.46.
    where: WhereNode.create(where ? chain('and', [where, related]) : related),
  }
}

function aliased(name: string, as: string): [source: OperationNode, table: TableNode] {
  const [first = '', second] = name.split('.')
  const table = second === undefined ? TableNode.create(first) : TableNode.createWithSchema(first, second)
  return [alias(table, as), TableNode.create(as)]
}
