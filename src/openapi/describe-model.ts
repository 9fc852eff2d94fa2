import type { ScalarType } from '../ast/field-node.js'
import { OPERANDS, type Operator } from '../ast/operators.js'
import type { Alias } from '../model/aliases.js'
import type { FilterPlan } from '../model/filter-plan.js'
import type { FieldTable, ModelField } from '../model/model-field.js'
import { toChildKey } from '../model/url-key.js'
import { resolveKey } from '../parse/filter/resolve-key.js'
import { isEnum } from '../scalars/enum.js'
import { toDescription } from './parameter.js'

export type ModelDescription = {
  fields: FieldDescription[]
  sortable: string[]
  searchable: boolean
  facets: string[]
  selectable: string[]
  groupBy: string[]
  measures: string[]
}

type FieldDescription = {
  /** The URL key without its operator: `author.name`, or `filter[author.name]` under a prefix. */
  name: string
  /** The type of the value or of an array's items, or the kind of a relation. */
  type: ScalarType | 'one' | 'many'
  /** The operators that can follow the name, as in `price[lt]`. An alias has none. */
  operators: Operator[]
  /** The operator that an alias stands for. */
  impliedOperator?: Operator
  nullable: boolean
  /** An enum's members, as a URL writes them. */
  members?: string[]
  /** Set for an array. */
  list?: true
  description?: string
}

export function describePlan(plan: FilterPlan): ModelDescription {
  return {
    fields: [
      ...describeFields(plan, plan.fieldTable, []),
      ...plan.aliases.map((alias) => describeAlias(plan, alias)),
    ],
    sortable: toNames(plan.sorts.values()),
    searchable: plan.searchable.length > 0,
    facets: toNames(plan.facets),
    selectable: toNames(plan.select?.choices.fields),
    groupBy: toNames(plan.summary?.groupBy),
    measures: toNames(plan.summary?.measures),
  }
}

function toNames(items: Iterable<{ readonly name: string }> = []): string[] {
  return Array.from(items, ({ name }) => name)
}

function describeFields(
  plan: FilterPlan,
  table: FieldTable,
  parents: readonly ModelField[],
): FieldDescription[] {
  return (table.item ? [table.item] : table.fields).flatMap((field) => {
    // The item of a record can be hidden.
    if (field.node.param === '') return []
    const name = toChildKey(plan.prefix ?? '', field.node.param)
    // The parser has the last word. For example, it refuses a field that is deeper than the limit.
    const operators = field.operators.filter((op) => resolveKey(plan, `${name}[${op}]`).kind === 'condition')
    const nullable = isNullable(plan, [...parents, field])
    const own = { name, ...describeType(field), operators, nullable, ...toDescription(field.description) }
    return [
      ...(operators.length > 0 ? [own] : []),
      ...(field.children ? describeFields(plan, field.children, [...parents, field]) : []),
    ]
  })
}

/** An alias of a hidden field shows only the value that it takes. */
function describeAlias(plan: FilterPlan, { name, relations, field, op, takesNull }: Alias): FieldDescription {
  return {
    name,
    ...(OPERANDS[op] === 'flag' ? { type: 'boolean' } : describeType(field)),
    operators: [],
    impliedOperator: op,
    nullable: takesNull && isNullable(plan, [...relations, field]),
    ...(field.node.param !== '' && toDescription(field.description)),
  }
}

function describeType({ node, type }: ModelField): Pick<FieldDescription, 'type' | 'members' | 'list'> {
  return {
    type: node.kind === 'one' || node.kind === 'many' ? node.kind : type.name,
    ...(isEnum(type) && { members: type.namedMembers.map(([name]) => name) }),
    ...(node.kind === 'array' && { list: true }),
  }
}

/** A value is also null if the JSON or the to-one relation that holds it is absent, or outside its scope. */
function isNullable(plan: FilterPlan, path: readonly ModelField[]): boolean {
  const key = path.map(({ node }) => node.key).join('.')
  const field = path.at(-1)
  if (!field || field.virtual || field.node.kind === 'many') return false
  const hasScope = plan.rules?.scopes.some((scope) => scope.path.join('.') === key)
  return field.node.nullable || hasScope || isNullable(plan, path.slice(0, -1))
}
