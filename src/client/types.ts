/** A filter model or a query model. Only its type is used. */
export interface TypedModel {
  readonly '~type': object
}

/**
 * A number, a boolean or a date as `fromQueryString` returns it. The brand lets `toQueryString` take it back,
 * while any other string in its place is still a compile error.
 */
export type UrlText = string & { readonly '~text': true }

type NonText = number | bigint | boolean | Date

/** An input whose values are all text: `{ page: number }` gives `{ page: UrlText }`. */
export type AsText<Input> = Input extends NonText
  ? UrlText
  : Input extends string | null | undefined
    ? Input
    : { [Key in keyof Input]: AsText<Input[Key]> }

/** An input whose values may be text: `{ page: number }` gives `{ page: number | UrlText }`. */
export type OrText<Input> = Input extends NonText
  ? Input | UrlText
  : Input extends string | null | undefined
    ? Input
    : { [Key in keyof Input]: OrText<Input[Key]> }

/** The result of `omitEmpty`: `{ status: '' | 'draft' }` gives `{ status?: 'draft' }`. */
export type WithoutEmpty<Input> = Input extends ''
  ? undefined
  : Input extends NonText | string | null | undefined
    ? Input
    : Input extends readonly unknown[]
      ? { [Index in keyof Input]: WithoutEmpty<Input[Index]> }
      : { [Key in keyof Input]?: WithoutEmpty<Input[Key]> }
