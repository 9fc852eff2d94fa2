// What a request asks `summarize` for, and the type of the result.

import type { SortDirection } from './compiled-model.js'
import type { FacetValue, ItemAtKey, SerializedValue } from './facets.js'
import type { AggregateKind, ScalarType } from './field-node.js'
import type { FilterNode } from './filter-node.js'
import type { FieldsOf, KindOf, ModelType, Simplify, UrlName } from './model-type.js'

export const TIME_UNITS = ['hour', 'day', 'week', 'month', 'quarter', 'year'] as const

export type TimeUnit = (typeof TIME_UNITS)[number]

export type MeasureKind = AggregateKind | 'countDistinct'

export interface SummaryRequest {
  readonly groupBy: readonly RequestedKey[]
  /** The measures to return, after `count`. */
  readonly measures: readonly RequestedMeasure[]
  /** It can have measures that are not returned. */
  readonly sort: readonly {
    readonly by: RequestedKey | RequestedMeasure
    readonly direction: SortDirection
  }[]
  readonly limit: number
  /** The most buckets in a series that is filled in. */
  readonly maxBuckets: number
}

export interface RequestedKey {
  /** The field's dotted key, and its URL name. */
  readonly key: string
  readonly name: string
  /** Set for a date or a datetime. */
  readonly unit: TimeUnit | 'auto' | undefined
}

export interface RequestedMeasure {
  readonly name: string
  readonly func: MeasureKind
  /** The dotted key of the field that it reads. Undefined for a count. */
  readonly key: string | undefined
  /** Only the rows that match this are measured. It already respects the scopes. */
  readonly where: FilterNode | undefined
}

/** The number of rows, which every summary has. */
export const ROW_COUNT: RequestedMeasure = { name: 'count', func: 'count', key: undefined, where: undefined }

/** The units that a type can be grouped by. It is empty unless the type is a date or a datetime. */
export function listTimeUnits(type: ScalarType): readonly TimeUnit[] {
  if (type === 'datetime') return TIME_UNITS
  return type === 'date' ? TIME_UNITS.slice(1) : []
}

/** What `.summary()` declared: `{ groupBy: 'status' | 'createdAt'; measures: { revenue: string } }`, or `never`. */
export type SummaryOf<Model> = Model extends {
  '~type': { url: { summary: infer Declared extends { groupBy: string; measures: unknown } } }
}
  ? Declared
  : never

/**
 * The result of `summarize`. Each key and each measure is optional, because the client chooses them.
 *
 * @example
 * const countRows = (summary: Summary<typeof books>) => summary.total.count
 */
export type Summary<Model extends ModelType> = [SummaryOf<Model>] extends [never]
  ? SummaryOfValues<Record<string, FacetValue>, Record<string, unknown>, Record<string, TimeUnit>>
  : SummaryOfValues<
      GroupKeyOf<FieldsOf<Model>, SummaryOf<Model>['groupBy']>,
      Partial<SummaryOf<Model>['measures']>,
      {
        [Key in KeyOfKind<FieldsOf<Model>, SummaryOf<Model>['groupBy'], 'date' | 'datetime'> as UrlName<
          FieldsOf<Model>,
          Key
        >]?: TimeUnit
      }
    >

type SummaryOfValues<Key, Measures, Buckets> = {
  groups: Simplify<{ key: Key; count: number } & Measures>[]
  /** The measures of all the matching rows, whatever the groups. */
  total: Simplify<{ count: number } & Measures>
  /** The unit of each date and datetime in the keys. */
  buckets: Buckets
  /** Whether there are more groups than `groupLimit`. */
  truncated: boolean
} & {}

/** The key of a group, by URL name. */
export type GroupKeyOf<Fields, Keys extends string> = {
  [Key in Keys as UrlName<Fields, Key>]?: SerializedValue<ItemAtKey<Fields, Key>> | null
}

/** Those of `Keys` whose field, or its item, is of one of the kinds. */
export type KeyOfKind<Fields, Keys, Kinds> = Keys extends string
  ? KindOf<ItemAtKey<Fields, Keys>> extends Kinds
    ? Keys
    : never
  : never

/** The type of `this` in each adapter's `summarize`: a compile error if the model has no summary. */
export type CheckSummary<Model extends ModelType> = string extends keyof FieldsOf<Model>
  ? unknown
  : [SummaryOf<Model>] extends [never]
    ? 'summarize needs a model with .summary()'
    : unknown
