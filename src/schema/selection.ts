// The types of `Schema.pick`. They mirror at compile time what pick.ts does at run time.

import type { FieldType, InnerType, KindOf, Simplify } from '../ast/model-type.js'
import type { Field } from '../dsl/field.js'

/**
 * Describes the tables of a database, so that you can pick a model's fields instead of declaring them.
 *
 * @example
 * const picked = defineFilter({
 *   ...schema.pick('Book', { title: true, status: (field) => field.ops('eq'), author: { name: true } }),
 *   sortable: ['title', 'author.name'],
 * })
 */
export interface Schema<Models> {
  /**
   * Returns the `fields` and `key` options for `defineFilter`. Clients can filter only the selected
   * fields.
   *
   * @param name The name of the Prisma model, or the key of the Drizzle table.
   * @param selection For each field: `true`, an `f.*` field, a function that refines the inferred field,
   * or a nested selection for a relation. To refine a relation, write a function such as
   * `(relation) => relation.pick({ name: true }).param('by')`.
   */
  pick<Name extends keyof Models & string, const S extends FieldSelection<Models, Name>>(
    name: Name,
    selection: S & NoInfer<ValidatedSelection<Models, Name, S>>,
  ): NoInfer<{
    fields: Simplify<PickedFields<Models, Name, S> & HiddenKeyFields<Models, Name, S>>
    key: KeyFieldNames<Models, Name, S>
  }>
}

type ModelProperty<Models, Name, Key extends string> = Models[Name & keyof Models] extends {
  readonly [K in Key]: infer Found
}
  ? Found
  : never

type EntryByKey<Models, Name, Key> = ModelProperty<Models, Name, 'fields'>[Key &
  keyof ModelProperty<Models, Name, 'fields'>]

/** Where a column and a relation share a name, a nested selection, `f.one` or `f.many` means the relation. */
type ChosenEntry<E, Choice> = E extends { relation: infer Relation }
  ? IsRelationChoice<Choice> extends true
    ? Relation
    : E
  : E

type IsRelationChoice<Choice> = [Choice] extends [FieldType]
  ? KindOf<Choice> extends 'one' | 'many'
    ? true
    : false
  : [Choice] extends [(field: never) => infer Refined]
    ? KindOf<Refined> extends 'one' | 'many'
      ? true
      : false
    : [Choice] extends [true]
      ? false
      : true

/** A field of the model key gets the suffix `Key` when a picked relation has its name. */
type KeyFieldName<Models, Name, S, K> = K extends keyof S & string
  ? EntryByKey<Models, Name, K> extends { relation: unknown }
    ? IsRelationChoice<S[K]> extends true
      ? `${K}Key`
      : K
    : K
  : K

type KeyFieldNames<Models, Name, S, Key = ModelProperty<Models, Name, 'key'>> = {
  [Index in keyof Key]: KeyFieldName<Models, Name, S, Key[Index]>
}

/** Is `unknown` until `Name` is inferred. Otherwise the compiler would expand a selection for every model. */
type ModelEntries<Models, Name> = string extends Name ? unknown : ModelProperty<Models, Name, 'fields'>

/** What a selection accepts. An unsupported field accepts its reason, so that the compile error shows it. */
type FieldSelection<Models, Name, Entries = ModelEntries<Models, Name>> = {
  readonly [K in keyof Entries]?:
    | FieldType
    | (Entries[K] extends { relation: { model: infer Related } } ? FieldSelection<Models, Related> : never)
    | (Entries[K] extends { model: infer Related }
        ?
            | FieldSelection<Models, Related>
            | true
            | ((relation: RelationPicker<Models, Entries[K]>) => FieldType)
        : Entries[K] extends { reason: infer Reason extends string }
          ? `${K & string} ${Reason}`
          :
              | true
              | ((
                  field: EntryField<Entries[K]> &
                    (Entries[K] extends { relation: infer Relation }
                      ? RelationPicker<Models, Relation>
                      : unknown),
                ) => FieldType))
}

/** What a selection's function receives for a relation. */
interface RelationPicker<Models, E, Related = E[keyof E & 'model']> {
  /** Selects the relation's fields, and returns a field that takes modifiers such as `.param()`. */
  pick<const S extends FieldSelection<Models, Related>>(
    selection: S & NoInfer<ValidatedSelection<Models, Related, S>>,
  ): NoInfer<RelationField<Models, E, S>>
}

type RelationField<Models, E, S> = E extends { type: 'one' | 'many'; model: unknown }
  ? Field<
      E['type'],
      PickedFields<Models, E['model'], S>,
      Simplify<EntryTraits<E> & { link: EntryLink<Models, E> }>
    >
  : never

/**
 * Rejects names that the schema lacks, unless their value is an `f.*` field, and relations picked with
 * `true`. The name of the required property is the error message.
 */
type ValidatedSelection<Models, Name, S> = {
  [K in keyof S]: NonNullable<S[K]> extends FieldType
    ? unknown
    : K extends keyof ModelProperty<Models, Name, 'fields'>
      ? ChosenEntry<EntryByKey<Models, Name, K>, S[K]> extends { model: infer Related }
        ? [S[K]] extends [true]
          ? { [Message in `${K & string} is a relation, so select its fields`]: never }
          : ValidatedSelection<Models, Related, Exclude<S[K], true>>
        : unknown
      : { [Message in `${Name & string} has no field ${K & string}`]: never }
}

/** The fields that a selection produces. */
type PickedFields<Models, Name, S> = {
  -readonly [K in keyof S]: S[K] extends FieldType
    ? InheritingField<S[K], ChosenEntry<EntryByKey<Models, Name, K>, S[K]>>
    : S[K] extends (field: never) => infer Refined
      ? Extract<Refined, FieldType>
      : ChosenEntry<EntryByKey<Models, Name, K>, S[K]> extends infer E extends {
            type: 'one' | 'many'
            model: unknown
          }
        ? RelationField<Models, E, S[K]>
        : EntryField<EntryByKey<Models, Name, K>>
}

/** The fields of the model key that the selection leaves out. They are added as hidden fields. */
type HiddenKeyFields<Models, Name, S, Key = ModelProperty<Models, Name, 'key'>> = {
  [K in Key[number & keyof Key] & string as Exclude<KeyFieldName<Models, Name, S, K>, keyof S>]: EntryField<
    EntryByKey<Models, Name, K>,
    { hidden: true }
  >
}

/** An `f.*` field, with the column name and nullability of its entry unless it sets them. */
type InheritingField<F extends FieldType, E, FieldTraits = F['~type']['traits']> = [E] extends [never]
  ? F
  : Field<KindOf<F>, InnerType<F>, Simplify<Omit<EntryTraits<E>, keyof FieldTraits> & FieldTraits>>

type EntryTraits<E> = { -readonly [K in keyof E & ('column' | 'nullable')]: E[K] }

type EntryLink<Models, E extends { model: unknown }> = Simplify<
  { table: ModelProperty<Models, E['model'], 'table'> } & Pick<E, keyof E & ('from' | 'to' | 'through')>
>

type EntryField<E, ExtraTraits = unknown> = E extends { type: infer Type extends keyof EntryValueTypes<E> }
  ? E extends { list: true }
    ? Field<'array', Field<Type, EntryValueTypes<E>[Type]>, Simplify<EntryTraits<E> & ExtraTraits>>
    : Field<
        Type,
        'date' | 'datetime' extends Type ? DateOrDatetimeValue : EntryValueTypes<E>[Type],
        Simplify<EntryTraits<E> & ExtraTraits>
      >
  : never

/** The value type when the query builder's types cannot tell a date from a timestamp. */
type DateOrDatetimeValue = string | Date | { readonly start: Date; readonly end: Date }

interface EntryValueTypes<E> {
  string: string
  boolean: boolean
  int: number
  bigint: bigint
  float: number
  decimal: string
  uuid: string
  enum: E extends { members: readonly (infer Member)[] } ? Member : never
  date: string
  time: string
  datetime: Date
}
