// Describes the parameters and the result of a summary.

import type { ColumnFieldNode } from '../ast/field-node.js'
import { ROW_COUNT } from '../ast/summary.js'
import type { FilterPlan } from '../model/filter-plan.js'
import { type DeclaredMeasure, type GroupableField, MAX_GROUP_KEYS } from '../model/summary.js'
import { intType, MAX_INT32 } from '../scalars/int.js'
import type { JsonSchema } from '../scalars/value-type.js'
import { orNull } from './page.js'
import { createParameter, type Parameter, toDescription } from './parameter.js'
import { describeValue } from './row.js'

export function describeSummaryControls({ summary, names, settings }: FilterPlan): Parameter[] {
  if (!summary) return []
  const { groupBy, measures } = summary
  const measureNames = [ROW_COUNT, ...measures].map(({ name }) => name)
  const measuresParameter = createParameter(
    names.measures,
    toNameList(measureNames),
    'What to compute over the matching rows, in total and for each group. The default is all.',
    '`count` is the number of rows, and is always returned.',
    ...measures.map((measure) => `\`${measure.name}\` is the ${explainMeasure(measure)}.`),
  )
  if (groupBy.length === 0) return [measuresParameter]

  const keys = groupBy.flatMap(({ name, units }) => [
    name,
    ...(units.length > 0 ? [...units, 'auto'] : []).map((unit) => `${name}:${unit}`),
  ])
  const dated = groupBy.find(({ units }) => units.length > 0)
  const sortNames = new Set([...groupBy.map(({ name }) => name), ...measureNames])
  const { summaryGroups } = settings.limits
  return [
    createParameter(
      names.groupBy,
      { ...toNameList(keys), maxItems: MAX_GROUP_KEYS },
      'The fields to group the matching rows by. Without it, only the total is computed.',
      dated &&
        `A date takes a unit: \`${dated.name}:month\` gives a group for each month. Without one, a unit is chosen to fit. To choose the period, filter by that field.`,
    ),
    measuresParameter,
    createParameter(
      names.groupSort,
      toNameList([...sortNames].flatMap((name) => [name, `-${name}`])),
      `The order of the groups, by measures or by fields in \`${names.groupBy}\`. A leading minus sorts descending.`,
      'The default is by key, ascending.',
    ),
    createParameter(
      names.groupLimit,
      intType({ min: 1, max: Math.min(summaryGroups, MAX_INT32) }).schema(settings),
      'The maximum number of groups.',
    ),
    createParameter(
      names.inGroup,
      {
        type: 'object',
        properties: Object.fromEntries(groupBy.map((key) => [key.name, describeKey(key)])),
        additionalProperties: { type: 'boolean' },
      },
      IN_GROUP_USAGE,
      `For null, write \`${names.inGroup}[field][null]=true\`, or as an object \`{"field.null": true}\`.`,
    ),
  ]
}

export const IN_GROUP_USAGE = 'Selects the rows of one group. Pass the `key` of that group.'

function toNameList(names: string[]): JsonSchema {
  return { type: 'array', items: { type: 'string', enum: names } }
}

const MEASURE_NOUNS = {
  count: 'number',
  countDistinct: 'number of distinct values',
  sum: 'sum',
  avg: 'average',
  min: 'minimum',
  max: 'maximum',
}

/** A hidden field has no URL name, and a rule is private, so neither is shown. */
function explainMeasure({ func, field, where }: DeclaredMeasure): string {
  if (!field) return where === undefined ? 'number of rows' : 'number of rows that meet a condition'
  const subject = field.node.param ? `\`${field.node.param}\`` : 'a field'
  return `${MEASURE_NOUNS[func]} of ${subject}${where === undefined ? '' : ', over the rows that meet a condition'}`
}

/** Describes the key of a group, unless it is null. */
function describeKey({ field, units, keyType }: GroupableField): JsonSchema {
  if (units.length === 0) return describeValue({ ...(field.node as ColumnFieldNode), type: keyType.name })
  const hour = units.includes('hour') ? '2024-03-31T02+01:00, ' : ''
  return { type: 'string', description: `A period: ${hour}2024-03-31, 2024-W13, 2024-03, 2024-Q1 or 2024.` }
}

function describeMeasure({ func, field, isInJson }: DeclaredMeasure): JsonSchema {
  if (!field || func === 'countDistinct') return { type: 'integer', minimum: 0 }
  if (func === 'avg') return orNull({ type: 'number' })
  const node = field.node as ColumnFieldNode
  // JSON has one kind of number.
  const value = describeValue(isInJson && node.type === 'int' ? { ...node, type: 'float' } : node)
  return func === 'sum' ? value : orNull(value)
}

/** No key or measure is required, because the client chooses them. */
export function describeSummary({ summary, names }: FilterPlan): JsonSchema {
  if (!summary) throw new TypeError('toSummarySchema needs a model with .summary().')
  const describeMeasures = () => ({
    count: { type: 'integer', minimum: 0, description: 'The number of rows.' } as const,
    ...Object.fromEntries(
      summary.measures.map((measure) => [
        measure.name,
        { ...describeMeasure(measure), description: `The ${explainMeasure(measure)}.` },
      ]),
    ),
  })
  const key = toObject(
    Object.fromEntries(
      summary.groupBy.map((entry) => [
        entry.name,
        { ...orNull(describeKey(entry)), ...toDescription(entry.field.description) },
      ]),
    ),
  )
  const buckets = toObject(
    Object.fromEntries(
      summary.groupBy
        .filter(({ units }) => units.length > 0)
        .map(({ name, units }) => [name, { type: 'string', enum: [...units] }]),
    ),
  )
  const properties: Record<string, JsonSchema> = {
    groups: { type: 'array', items: toObject({ key, ...describeMeasures() }, ['key', 'count']) },
    total: {
      ...toObject(describeMeasures(), ['count']),
      description: 'The measures of all the matching rows.',
    },
    buckets: { ...buckets, description: 'The unit of each date in the keys.' },
    truncated: {
      type: 'boolean',
      description: `Whether there are more groups than \`${names.groupLimit}\`.`,
    },
  }
  return { type: 'object', required: Object.keys(properties), properties }
}

function toObject(properties: Record<string, JsonSchema>, required?: string[]): JsonSchema {
  return { type: 'object', ...(required && { required }), properties, additionalProperties: false }
}
