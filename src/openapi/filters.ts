import { OPERANDS, type Operator, QUANTIFIERS, type Quantifier } from '../ast/operators.js'
import type { ExposedField, Scope } from '../parse/filter/exposed-field.js'
import type { FilterPlan } from '../parse/filter/filter-plan.js'
import { childKey } from '../parse/input/key.js'
import type { JsonSchema } from '../parse/values/value-type.js'
import { listSchema, type Parameter, parameter, QUOTING, valueSchema } from './parameter.js'

const MEANINGS: Record<Operator, string> = {
  eq: 'Equals the value.',
  ne: 'Does not equal the value, or is null.',
  in: 'Equals one of the values.',
  nin: 'Equals none of the values, or is null.',
  null: 'Is null, or with false is not.',
  gt: 'Is greater than the value.',
  gte: 'Is at least the value.',
  lt: 'Is less than the value.',
  lte: 'Is at most the value.',
  between: 'Lies between two values, both included.',
  contains: 'Contains the text.',
  startsWith: 'Starts with the text.',
  endsWith: 'Ends with the text.',
  ieq: 'Equals the text, ignoring case.',
  icontains: 'Contains the text, ignoring case.',
  istartsWith: 'Starts with the text, ignoring case.',
  iendsWith: 'Ends with the text, ignoring case.',
  has: 'Has the item.',
  hasAny: 'Has any of the items.',
  hasAll: 'Has all of the items.',
  isEmpty: 'Is empty, or with false is not.',
}

const VIRTUAL_MEANINGS: Partial<Record<Operator, string>> = {
  ne: 'Selects the rows that the value does not.',
  in: 'Selects the rows of any of the values.',
  nin: 'Selects the rows of none of the values.',
}

const QUANTIFIED: Record<Quantifier, string> = {
  some: 'Filters that one and the same related row must meet.',
  every: 'Filters that every related row must meet.',
  none: 'Filters that no related row may meet.',
}

// OpenAPI cannot spell brackets that nest, so a group is a flat object whose keys are dotted paths.
function describeGroup(name: string, example: string, ...sentences: (string | undefined)[]): Parameter {
  const brackets = example.replace(/[^.]+\.?/g, (word) => `[${word.replace('.', '')}]`)
  const usage = `Write \`${name}${brackets}=value\`, or as an object \`{"${example}": "value"}\`.`
  return parameter(name, { type: 'object', additionalProperties: true }, ...sentences, usage)
}

export function describeFilters(plan: FilterPlan): Parameter[] {
  const { limits } = plan.settings
  const [and = '', or = '', not = ''] = [plan.names.and, plan.names.or, plan.names.not].map((name) =>
    keyOf(plan, name),
  )
  const within = `A request takes ${limits.conditions} conditions, in ${limits.depth} levels of groups and relations.`
  return [
    ...describeScope(plan, plan.scope, 0),
    describeGroup(or, '0.field.op', 'Alternatives, one to an index.', within),
    describeGroup(and, '0.field.op', 'Groups that must all hold, one to an index.'),
    describeGroup(not, 'field.op', 'Filters that must not all hold.'),
  ]
}

function describeScope(plan: FilterPlan, scope: Scope, depth: number): Parameter[] {
  return scope.fields.flatMap((field) => {
    const key = keyOf(plan, field.node.param)
    if (field.scope?.item)
      return describeGroup(
        key,
        'key.op',
        field.description,
        'Filters on the members of this JSON, by any key.',
      )
    const own = field.operators.flatMap((op) =>
      (op === 'eq' ? [key, `${key}[eq]`] : [`${key}[${op}]`]).map((name) =>
        describeCondition(plan, name, field, op),
      ),
    )
    if (!field.scope || depth >= plan.settings.limits.depth) return own
    const quantifiers = field.node.kind === 'many' ? QUANTIFIERS : []
    return [
      ...own,
      ...describeScope(plan, field.scope, depth + 1),
      ...quantifiers.map((word) =>
        describeGroup(`${key}[${word}]`, 'field.op', field.description, QUANTIFIED[word]),
      ),
    ]
  })
}

function describeCondition(
  { settings }: FilterPlan,
  name: string,
  field: ExposedField,
  op: Operator,
): Parameter {
  const value = valueSchema(field.type, settings)
  const schemas: Record<(typeof OPERANDS)[Operator], JsonSchema> = {
    value,
    flag: { type: 'boolean' },
    list: listSchema(value, settings),
    pair: { type: 'array', items: value, minItems: 2, maxItems: 2 },
  }
  const schema = schemas[field.virtual?.takesList ? 'list' : OPERANDS[op]]
  return parameter(
    name,
    schema,
    field.description,
    field.virtual ? VIRTUAL_MEANINGS[op] : MEANINGS[op],
    schema.type === 'array' && field.type.name === 'string' && QUOTING,
    op !== 'null' &&
      field.type.name === 'datetime' &&
      `A bare day is that whole day in ${settings.timeZone}.`,
  )
}

function keyOf({ prefix = '' }: FilterPlan, name: string): string {
  return childKey(prefix, name)
}
