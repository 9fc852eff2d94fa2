import type { FieldTypes } from '../ast/model-type.js'
import { compileObjectBinding, type QueryPlan } from '../model/binding-plan.js'
import { checkOptions, QUERY_OPTIONS } from '../model/option-types.js'
import { type ParseOptions, toSettings } from '../model/settings.js'
import { parseQuery } from '../parse/bind/bind.js'
import { type InferObjectOutput, toSpecs } from './field.js'
import { createModel, type Model } from './model.js'

interface QueryOptions<Output> extends ParseOptions {
  /**
   * Creates the object on which the parsed properties are set. Use it to get a class instance, even if the
   * constructor is private.
   */
  readonly create?: () => Output
}

/**
 * A query model, as returned by `defineQuery`. It parses parameters into an object of type `Output`.
 *
 * @example
 * const isValid = (model: QueryModel, url: string) => model.safeParse(url).success
 */
export interface QueryModel<Fields = unknown, Output = unknown> extends Model<Output> {
  readonly '~type': { readonly paramFields: Fields }
}

/**
 * Declares a query model, which parses a request's parameters into a typed object.
 *
 * @param fields The parameters, keyed by their property names in the result.
 *
 * @example
 * const productQuery = defineQuery({
 *   page: f.int().default(0),
 *   searchText: f.string().param('q'),
 *   ids: f.array(f.int()),
 * })
 * productQuery.parse('q=lamp&ids=1,2') // { page: 0, searchText: 'lamp', ids: [1, 2] }
 */
export function defineQuery<Fields extends FieldTypes, Output extends object = InferObjectOutput<Fields>>(
  fields: Fields,
  options: QueryOptions<Output> = {},
): QueryModel<Fields, NoInfer<Output>> {
  const plan = checkOptions(QUERY_OPTIONS, options, (): QueryPlan => {
    const { create, ...parseOptions } = options
    return {
      kind: 'query',
      settings: toSettings(parseOptions),
      params: compileObjectBinding(toSpecs(fields), create),
    }
  })
  return createModel(plan, (input) => parseQuery(plan, input)) as never
}
