import { ISSUE_CODES } from '../ast/filter-error.js'
import type { ModelType } from '../ast/model-type.js'
import { getFilterPlan, getPlan, type Model } from '../dsl/model.js'
import type { JsonSchema } from '../scalars/value-type.js'
import { describeBinding } from './binding.js'
import { describeControls } from './controls.js'
import { describePlan, type ModelDescription } from './describe-model.js'
import { describeFilters } from './filters.js'
import { describePage, describePageHeaders, type ResponseHeader } from './page.js'
import type { Parameter } from './parameter.js'
import { describeRow } from './row.js'
import { describeSummary } from './summary.js'

export type { JsonSchema, Parameter }

/**
 * Returns the OpenAPI parameters that a filter model or a query model accepts. They are valid in both
 * OpenAPI 3.0 and 3.1.
 *
 * @param options By default, each operator of each field is a parameter. With `compact`, each field is
 * one object parameter.
 *
 * @example
 * const operation = { summary: 'Lists books', parameters: toOpenApiParameters(books) }
 */
export function toOpenApiParameters(
  model: Model<unknown> | ModelType,
  options?: { readonly compact?: boolean },
): Parameter[]
// This overload allows `models.map(toOpenApiParameters)`, which passes an index as the second argument.
export function toOpenApiParameters(model: Model<unknown> | ModelType): Parameter[]
export function toOpenApiParameters(
  model: Model<unknown> | ModelType,
  options?: { readonly compact?: boolean },
): Parameter[] {
  const plan = getPlan(model)
  const params = describeBinding(plan.params, plan.settings)
  return plan.kind === 'query'
    ? params
    : [...describeControls(plan), ...params, ...describeFilters(plan, options?.compact === true)]
}

/**
 * Returns the JSON Schema of the page that `paginate` or `list` returns for a model.
 *
 * @param row The schema of one row, or a `$ref` to it. Without it, the rows are those that `list` returns for
 * the model's `select` option.
 *
 * @example
 * const schema = toPageSchema(books, { $ref: '#/components/schemas/Book' })
 */
export function toPageSchema(model: ModelType, row?: object): JsonSchema {
  const plan = getFilterPlan(model)
  const properties = {
    data: { type: 'array', items: row ?? describeRow(plan) },
    ...describePage(plan.model),
  } as const
  return { type: 'object', required: Object.keys(properties), properties }
}

/**
 * Returns the JSON Schema of what `summarize` returns for a model with `.summary()`.
 *
 * @example
 * const schema = toSummarySchema(books.summary({ groupBy: ['title'] }))
 */
export function toSummarySchema(model: ModelType): JsonSchema {
  return describeSummary(getFilterPlan(model))
}

/**
 * Returns the OpenAPI `headers` of a response that sends the result of `toPageHeaders`.
 *
 * @example
 * const response = { description: 'A page of books', headers: toOpenApiHeaders(books) }
 */
export function toOpenApiHeaders(model: ModelType): Record<string, ResponseHeader> {
  return describePageHeaders(getFilterPlan(model).model)
}

/**
 * Returns what a client can filter, sort, select and group by, as plain JSON for a filter bar. It needs no
 * context, and names nothing that is hidden.
 *
 * @example
 * const names = describeModel(books).fields.map((field) => field.name)
 */
export function describeModel(model: ModelType): ModelDescription {
  return describePlan(getFilterPlan(model))
}

/**
 * The JSON Schema of the problem document that `FilterError.toProblem()` returns.
 *
 * @example
 * const badRequest = {
 *   description: 'The parameters are not valid.',
 *   content: { 'application/problem+json': { schema: problemSchema } },
 * }
 */
export const problemSchema: JsonSchema = {
  type: 'object',
  required: ['type', 'title', 'status', 'detail', 'issues'],
  properties: {
    type: { type: 'string', format: 'uri-reference' },
    title: { type: 'string' },
    status: { type: 'integer', enum: [400] },
    detail: { type: 'string', description: 'The first few problems, as text.' },
    issues: {
      type: 'array',
      description: 'Every problem that the request has.',
      items: {
        type: 'object',
        required: ['code', 'param', 'message'],
        properties: {
          code: { type: 'string', enum: [...ISSUE_CODES] },
          param: {
            type: 'string',
            description: 'The decoded key as it was sent. Empty for the whole request.',
          },
          message: { type: 'string' },
        },
      },
    },
  },
}
