import { listNames } from '../ast/filter-error.js'
import { OPERANDS, type Operator, QUANTIFIERS, type Quantifier } from '../ast/operators.js'
import type { FilterPlan } from '../model/filter-plan.js'
import type { FieldTable, ModelField } from '../model/model-field.js'
import { toChildKey } from '../model/url-key.js'
import { isEnum } from '../scalars/enum.js'
import type { JsonSchema } from '../scalars/value-type.js'
import { apartIfText, described, listSchema, type Parameter, parameter, valueSchema } from './parameter.js'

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

const PERIOD: JsonSchema = { type: 'string', pattern: '^[1-9][0-9]{3}(-(0[1-9]|1[0-2]|W[0-5][0-9]))?$' }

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

export function describeFilters(plan: FilterPlan, isCompact: boolean): Parameter[] {
  const { limits } = plan.settings
  const [and = '', or = '', not = ''] = [plan.names.and, plan.names.or, plan.names.not].map((name) =>
    keyOf(plan, name),
  )
  const within = `A request takes ${limits.conditions} conditions, in ${limits.depth} levels of groups and relations.`
  return [
    ...describeScope(plan, plan.fieldTable, 0, isCompact),
    describeGroup(or, '0.field.op', 'Alternatives, one to an index.', within),
    describeGroup(and, '0.field.op', 'Groups that must all hold, one to an index.'),
    describeGroup(not, 'field.op', 'Filters that must not all hold.'),
  ]
}

function describeScope(plan: FilterPlan, scope: FieldTable, depth: number, isCompact: boolean): Parameter[] {
  return scope.fields.flatMap((field) => {
    const key = keyOf(plan, field.node.param)
    if (field.children?.item)
      return describeGroup(
        key,
        'key.op',
        field.description,
        'Filters on the members of this JSON, by any key.',
      )
    const own = isCompact
      ? describeField(plan, key, field)
      : field.operators.flatMap((op) =>
          (op === 'eq' ? [key, `${key}[eq]`] : [`${key}[${op}]`]).map((name) =>
            describeCondition(plan, name, field, op),
          ),
        )
    if (!field.children || depth >= plan.settings.limits.depth) return own
    const quantifiers = field.node.kind === 'many' && !isCompact ? QUANTIFIERS : []
    return [
      ...own,
      ...describeScope(plan, field.children, depth + 1, isCompact),
      ...quantifiers.map((word) =>
        describeGroup(`${key}[${word}]`, 'field.op', field.description, QUANTIFIED[word]),
      ),
    ]
  })
}

/** All of a field's operators, as one object. Clients cannot write a list within one, so there it is text. */
function describeField(plan: FilterPlan, name: string, field: ModelField): Parameter[] {
  const isMany = field.node.kind === 'many'
  if (field.operators.length === 0 && !isMany) return []
  const properties = Object.fromEntries(
    field.operators.map((op): [string, JsonSchema] => {
      const { schema = {}, description } = describeCondition(
        plan,
        name,
        { ...field, description: undefined },
        op,
      )
      if (schema.type !== 'array') return [op, { ...schema, ...described(description) }]
      return [op, { type: 'string', ...described(description, 'A comma list, or a JSON array.') }]
    }),
  )
  const usage = isMany
    ? `Takes ${[...field.operators, ...QUANTIFIERS].join(', ')}, as in \`{"every.field.op": "value"}\`.`
    : `Takes ${field.operators.join(', ')}.`
  const members =
    isEnum(field.type) && `Its values are ${listNames(field.type.named.map(([member]) => member))}.`
  return [
    parameter(
      name,
      { type: 'object', properties, additionalProperties: isMany },
      field.description,
      usage,
      members,
    ),
  ]
}

function describeCondition(
  { settings }: FilterPlan,
  name: string,
  field: ModelField,
  op: Operator,
): Parameter {
  const own = valueSchema(field.type, settings)
  const value = own.anyOf && field.takesPeriods ? { ...own, anyOf: [...own.anyOf, PERIOD] } : own
  const schemas: Record<(typeof OPERANDS)[Operator], JsonSchema> = {
    value,
    flag: { type: 'boolean' },
    list: listSchema(value, settings),
    pair: { type: 'array', items: value, minItems: 2, maxItems: 2 },
  }
  const schema = schemas[field.virtual?.takesList ? 'list' : OPERANDS[op]]
  return apartIfText(
    parameter(
      name,
      schema,
      field.description,
      field.virtual ? VIRTUAL_MEANINGS[op] : MEANINGS[op],
      op !== 'null' &&
        field.type.name === 'datetime' &&
        `A bare day is that whole day in ${settings.timeZone}.`,
    ),
  )
}

function keyOf({ prefix = '' }: FilterPlan, name: string): string {
  return toChildKey(prefix, name)
}
