import type { FieldTypes } from '../ast/model-type.js'
import { parseQuery, type QueryPlan } from '../parse/bind/bind.js'
import { planObject } from '../parse/bind/binding-plan.js'
import { type ReadOptions, toSettings } from '../parse/settings.js'
import { type BoundObject, toSpecs } from './field.js'
import { createModel, type Model } from './model.js'

interface QueryOptions<Output> extends ReadOptions {
  /** Makes the object that the properties are set on, so that a class can keep its constructor private. */
  readonly create?: () => Output
}

/**
 * What `defineQuery` returns.
 *
 * @example
 * const isValid = (model: QueryModel, url: string) => model.safeParse(url).success
 */
export interface QueryModel<Fields = unknown, Output = unknown> extends Model<Output> {
  readonly '~type': { readonly paramFields: Fields }
}

/**
 * Binds a request's parameters to a typed object.
 *
 * @example
 * const productQuery = defineQuery({
 *   page: f.int().default(0),
 *   searchText: f.string().param('q'),
 *   ids: f.array(f.int()),
 * })
 * productQuery.parse('q=lamp&ids=1,2') // { page: 0, searchText: 'lamp', ids: [1, 2] }
 */
export function defineQuery<Fields extends FieldTypes, Output extends object = BoundObject<Fields>>(
  fields: Fields,
  { create, ...options }: QueryOptions<Output> = {},
): QueryModel<Fields, NoInfer<Output>> {
  const plan: QueryPlan = {
    kind: 'query',
    settings: toSettings(options),
    params: planObject(toSpecs(fields), create),
  }
  return createModel(plan, (input) => parseQuery(plan, input)) as never
}
