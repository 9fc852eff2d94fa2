import { listNames } from '../ast/filter-error.js'
import { OPERANDS, type Operator, QUANTIFIERS, type Quantifier } from '../ast/operators.js'
import type { Alias } from '../model/aliases.js'
import type { FilterPlan } from '../model/filter-plan.js'
import type { FieldTable, ModelField } from '../model/model-field.js'
import { toChildKey } from '../model/url-key.js'
import { isEnum } from '../scalars/enum.js'
import type { JsonSchema } from '../scalars/value-type.js'
import {
  createParameter,
  explodeTextList,
  type Parameter,
  toDescription,
  toListSchema,
  toValueSchema,
} from './parameter.js'

const OPERATOR_DESCRIPTIONS: Record<Operator, string> = {
  eq: 'Equals the value.',
  ne: 'Does not equal the value, or is null.',
  in: 'Equals one of the values.',
  nin: 'Equals none of the values, or is null.',
  null: 'Is null if true, and is not null if false.',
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
  isEmpty: 'Is empty if true, and is not empty if false.',
}

const VIRTUAL_OPERATOR_DESCRIPTIONS: Partial<Record<Operator, string>> = {
  ne: 'Does not match the value.',
  in: 'Matches any of the values.',
  nin: 'Matches none of the values.',
}

/** A calendar period: `2021`, `2021-Q1`, `2021-03`, `2021-W09`, `yesterday` or `lastMonth`. */
const PERIOD: JsonSchema = {
  type: 'string',
  pattern:
    '^([1-9][0-9]{3}(-(Q[1-4]|0[1-9]|1[0-2]|W[0-5][0-9]))?|yesterday|tomorrow|(this|last|next)(Week|Month|Quarter|Year))$',
}

const QUANTIFIER_DESCRIPTIONS: Record<Quantifier, string> = {
  some: 'Filters that at least one related row must match together.',
  every: 'Filters that every related row must match.',
  none: 'Filters that no related row may match.',
}

// OpenAPI cannot express nested brackets, so a group is described as a flat object whose keys are dotted
// paths.
function describeGroup(name: string, example: string, ...sentences: (string | undefined)[]): Parameter {
  const brackets = example.replace(/[^.]+\.?/g, (word) => `[${word.replace('.', '')}]`)
  const usage = `Write \`${name}${brackets}=value\`, or as an object \`{"${example}": "value"}\`.`
  return createParameter(name, { type: 'object', additionalProperties: true }, ...sentences, usage)
}

/** Describes the aliases, the filters on every field, and the groups. */
export function describeFilters(plan: FilterPlan, isCompact: boolean): Parameter[] {
  return [
    ...plan.aliases.map((alias) => describeAlias(plan, alias)),
    ...describeFields(plan, plan.fieldTable, 0, isCompact),
    ...(plan.allowsGroups ? describeLogicalGroups(plan) : []),
  ]
}

/** An alias keeps its exact name, even for a list. Of a hidden field, only the type is shown. */
function describeAlias(plan: FilterPlan, { name, relations, field, op }: Alias): Parameter {
  const { param } = field.node
  // A member of a record has no URL name of its own.
  const isNamed = param !== '' && !relations.some(({ children }) => children?.item)
  const { description }: { description?: string } = isNamed
    ? toDescription(`Filters by \`${param}\`.`, field.description)
    : {}
  return describeOperand(plan, name, { ...field, description }, op)
}

/** `every` and `none` are negations, so a model without groups has only `some`. */
function listQuantifiers({ allowsGroups }: FilterPlan): readonly Quantifier[] {
  return allowsGroups ? QUANTIFIERS : ['some']
}

function describeLogicalGroups(plan: FilterPlan): Parameter[] {
  const { names, prefix = '' } = plan
  const { limits } = plan.settings
  const limitsNote = `A request may have up to ${limits.conditions} conditions, in ${limits.depth} levels of groups and relations.`
  return [
    describeGroup(toChildKey(prefix, names.or), '0.field.op', 'Alternatives, one per index.', limitsNote),
    describeGroup(toChildKey(prefix, names.and), '0.field.op', 'Groups that must all match, one per index.'),
    describeGroup(toChildKey(prefix, names.not), 'field.op', 'Filters that must not all match.'),
  ]
}

function describeFields(
  plan: FilterPlan,
  fieldTable: FieldTable,
  depth: number,
  isCompact: boolean,
): Parameter[] {
  return fieldTable.fields.flatMap((field) => {
    const key = toChildKey(plan.prefix ?? '', field.node.param)
    if (field.children?.item)
      return describeGroup(
        key,
        'key.op',
        field.description,
        'Filters on the members of this JSON, by any key.',
      )
    const conditions = isCompact
      ? describeCompactField(plan, key, field)
      : field.operators.flatMap((op) =>
          (op === 'eq' ? [key, `${key}[eq]`] : [`${key}[${op}]`]).map((name) =>
            explodeTextList(describeOperand(plan, name, field, op)),
          ),
        )
    if (!field.children || depth >= plan.settings.limits.depth) return conditions
    const quantifiers = field.node.kind === 'many' && !isCompact ? listQuantifiers(plan) : []
    return [
      ...conditions,
      ...describeFields(plan, field.children, depth + 1, isCompact),
      ...quantifiers.map((word) =>
        describeGroup(`${key}[${word}]`, 'field.op', field.description, QUANTIFIER_DESCRIPTIONS[word]),
      ),
    ]
  })
}

/**
 * Describes all of a field's operators as one object, for `compact`. Generated clients cannot serialize
 * an array inside an object, so a list is described as a string.
 */
function describeCompactField(plan: FilterPlan, name: string, field: ModelField): Parameter[] {
  const isMany = field.node.kind === 'many'
  if (field.operators.length === 0 && !isMany) return []
  const undescribed = { ...field, description: undefined }
  const properties = Object.fromEntries(
    field.operators.map((op): [string, JsonSchema] => {
      const { schema = {}, description } = describeOperand(plan, name, undescribed, op)
      if (schema.type !== 'array') return [op, { ...schema, ...toDescription(description) }]
      return [
        op,
        { type: 'string', ...toDescription(description, 'A comma-separated list, or a JSON array.') },
      ]
    }),
  )
  const usage = isMany
    ? `Takes ${[...field.operators, ...listQuantifiers(plan)].join(', ')}, as in \`{"${plan.allowsGroups ? 'every' : 'some'}.field.op": "value"}\`.`
    : `Takes ${field.operators.join(', ')}.`
  const members =
    isEnum(field.type) && `Its values are ${listNames(field.type.namedMembers.map(([member]) => member))}.`
  return [
    createParameter(
      name,
      { type: 'object', properties, additionalProperties: isMany },
      field.description,
      usage,
      members,
    ),
  ]
}

function describeOperand({ settings }: FilterPlan, name: string, field: ModelField, op: Operator): Parameter {
  const base = toValueSchema(field.type, settings)
  const value = base.anyOf && field.takesPeriods ? { ...base, anyOf: [...base.anyOf, PERIOD] } : base
  const schemas: Record<(typeof OPERANDS)[Operator], JsonSchema> = {
    value,
    flag: { type: 'boolean' },
    list: toListSchema(value, settings),
    pair: { type: 'array', items: value, minItems: 2, maxItems: 2 },
  }
  const schema = schemas[field.virtual?.takesList ? 'list' : OPERANDS[op]]
  return createParameter(
    name,
    schema,
    field.description,
    field.virtual ? VIRTUAL_OPERATOR_DESCRIPTIONS[op] : OPERATOR_DESCRIPTIONS[op],
    op !== 'null' &&
      field.type.name === 'datetime' &&
      `A date without a time means that whole day in ${settings.timeZone}.`,
  )
}
