// The types of the argument of `.summary()`.

import type { ItemAtKey, SerializedValue } from '../ast/facets.js'
import type { ScalarType } from '../ast/field-node.js'
import type { ErrorProperties } from '../ast/model-type.js'
import type { KeyOfKind } from '../ast/summary.js'
import type { KeyPath } from '../model/filter-options.js'
import type { Rule } from './rule-input.js'

/** The dotted keys of the scalar fields that have one value for each row, if they are of one of the kinds. */
type MeasurableKey<Fields, Kinds> = KeyOfKind<Fields, KeyPath<Fields, 'one' | 'json'>, Kinds>

type NumberKind = 'int' | 'bigint' | 'float' | 'decimal'

/** A measure has exactly one kind. */
type OneKind<Kinds> = {
  [Kind in keyof Kinds]: {
    readonly [Other in keyof Kinds as Other extends Kind ? never : Other]?: never
  } & Readonly<Pick<Kinds, Kind>>
}[keyof Kinds]

/** The function is declared as a method, so that it can take a wider or narrower context than earlier rules. */
export type MeasureOption<Fields, Context, Extras> = OneKind<{
  count: true
  countDistinct: MeasurableKey<Fields, ScalarType>
  sum: MeasurableKey<Fields, NumberKind>
  avg: MeasurableKey<Fields, NumberKind>
  min: MeasurableKey<Fields, Exclude<ScalarType, 'uuid'>>
  max: MeasurableKey<Fields, Exclude<ScalarType, 'uuid'>>
}> & {
  readonly where?: Rule<Fields> | { rule(context: Context, extras: Extras): Rule<Fields> }['rule']
}

/** The rule of each measure that has one, by its name. */
export type MeasureRules<Measures> = {
  [Name in keyof Measures]: Measures[Name] extends { where: infer Where } ? Where : never
}[keyof Measures]

export type CheckMeasureNames<Measures> =
  ErrorProperties<`the name ${keyof Measures & ('key' | 'count')} is taken`>

/** The JSON type of each measure: `{ revenue: { sum: 'price' } }` gives `{ revenue: string }`. */
export type MeasureValues<Fields, Measures> = {
  -readonly [Name in keyof Measures]: Measures[Name] extends { sum: infer Key }
    ? SerializedValue<ItemAtKey<Fields, Key>>
    : Measures[Name] extends { min: infer Key } | { max: infer Key }
      ? SerializedValue<ItemAtKey<Fields, Key>> | null
      : Measures[Name] extends { avg: string }
        ? number | null
        : number
} & {}
