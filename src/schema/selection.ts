import type { FieldType, InnerType, KindOf, Simplify } from '../ast/model-type.js'
import type { Field } from '../dsl/field.js'

/**
 * The tables of a database, from which models are picked.
 *
 * @example
 * const picked = defineFilter({
 *   ...schema.pick('Book', { title: true, status: (field) => field.ops('eq'), author: { name: true } }),
 *   sortable: ['title', 'author.name'],
 * })
 */
export interface Schema<Models> {
  /** The `fields` and the `key` of a model. Only what is selected can be filtered. */
  pick<Name extends keyof Models & string, const S extends Selection<Models, Name>>(
    name: Name,
    selection: S & NoInfer<Known<Models, Name, S>>,
  ): NoInfer<{
    fields: Simplify<Picked<Models, Name, S> & HiddenKey<Models, Name, S>>
    key: KeyNames<Models, Name, S>
  }>
}

type Part<Models, Name, Key extends string> = Models[Name & keyof Models] extends {
  readonly [K in Key]: infer Found
}
  ? Found
  : never

type EntryAt<Models, Name, Key> = Part<Models, Name, 'fields'>[Key & keyof Part<Models, Name, 'fields'>]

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
  : [Choice] extends [true | ((field: never) => unknown)]
    ? false
    : true

/** A part of the key is renamed when a picked relation has taken its name. */
type KeyName<Models, Name, S, K> = K extends keyof S & string
  ? EntryAt<Models, Name, K> extends { relation: unknown }
    ? IsRelationChoice<S[K]> extends true
      ? `${K}Key`
      : K
    : K
  : K

type KeyNames<Models, Name, S, Key = Part<Models, Name, 'key'>> = {
  [At in keyof Key]: KeyName<Models, Name, S, Key[At]>
}

/** While a relation's model is not yet inferred, the compiler would write out a selection for every model. */
type EntriesOf<Models, Name> = string extends Name ? unknown : Part<Models, Name, 'fields'>

type Selection<Models, Name, Entries = EntriesOf<Models, Name>> = {
  readonly [K in keyof Entries]?:
    | FieldType
    | (Entries[K] extends { relation: { model: infer Related } } ? Selection<Models, Related> : never)
    | (Entries[K] extends { model: infer Related }
        ? Selection<Models, Related> | true
        : Entries[K] extends { reason: infer Reason extends string }
          ? `${K & string} ${Reason}`
          : true | ((field: FieldOf<Entries[K]>) => FieldType))
}

/** A name that the schema lacks may stand only for a ready field. */
type Known<Models, Name, S> = {
  [K in keyof S]: NonNullable<S[K]> extends FieldType
    ? unknown
    : K extends keyof Part<Models, Name, 'fields'>
      ? ChosenEntry<EntryAt<Models, Name, K>, S[K]> extends { model: infer Related }
        ? [S[K]] extends [true]
          ? { [Problem in `${K & string} is a relation, so select its fields`]: never }
          : Known<Models, Related, Exclude<S[K], true>>
        : unknown
      : { [Problem in `${Name & string} has no field ${K & string}`]: never }
}

type Picked<Models, Name, S> = {
  -readonly [K in keyof S]: S[K] extends FieldType
    ? Inheriting<S[K], ChosenEntry<EntryAt<Models, Name, K>, S[K]>>
    : S[K] extends (field: never) => infer Refined
      ? Extract<Refined, FieldType>
      : ChosenEntry<EntryAt<Models, Name, K>, S[K]> extends infer E extends {
            type: 'one' | 'many'
            model: unknown
          }
        ? Field<
            E['type'],
            Picked<Models, E['model'], S[K]>,
            Simplify<TraitsOf<E> & { link: LinkOf<Models, E> }>
          >
        : FieldOf<EntryAt<Models, Name, K>>
}

type HiddenKey<Models, Name, S, Key = Part<Models, Name, 'key'>> = {
  [K in Key[number & keyof Key] & string as Exclude<KeyName<Models, Name, S, K>, keyof S>]: FieldOf<
    EntryAt<Models, Name, K>,
    { hidden: true }
  >
}

type Inheriting<F extends FieldType, E, Own = F['~type']['traits']> = [E] extends [never]
  ? F
  : Field<KindOf<F>, InnerType<F>, Simplify<Omit<TraitsOf<E>, keyof Own> & Own>>

type TraitsOf<E> = { -readonly [K in keyof E & ('column' | 'nullable')]: E[K] }

type LinkOf<Models, E extends { model: unknown }> = Simplify<
  { table: Part<Models, E['model'], 'table'> } & Pick<E, keyof E & ('from' | 'to' | 'through')>
>

type FieldOf<E, More = unknown> = E extends { type: infer Type extends keyof Values<E> }
  ? E extends { list: true }
    ? Field<'array', Field<Type, Values<E>[Type]>, Simplify<TraitsOf<E> & More>>
    : Field<
        Type,
        'date' | 'datetime' extends Type ? EitherTime : Values<E>[Type],
        Simplify<TraitsOf<E> & More>
      >
  : never

/** Where a builder's types cannot tell a date from a timestamp. */
type EitherTime = string | Date | { readonly start: Date; readonly end: Date }

interface Values<E> {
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
