import type {
  FacetsOf,
  FieldType,
  HasNamedFields,
  InnerType,
  KindOf,
  PagingOf,
  TraitOf,
  UrlName,
  VirtualsOf,
  VisibleFields,
} from '../ast/model-type.js'
import type { OperatorOf, OperatorTaking, Quantifier } from '../ast/operators.js'
import type { SelectOf } from '../ast/selection.js'
import type { GroupKeyOf, KeyOfKind, SummaryOf, TimeUnit } from '../ast/summary.js'
import type { IncludableKey } from '../model/select.js'

/**
 * The argument of `toQueryString`. For a filter model it has filters, controls and parameters, as in
 * `{ price: { lt: 10 }, sort: '-price' }`. For a query model it has only parameters.
 */
export type UrlInput<Model> = Model extends {
  '~type': {
    fields: infer Fields
    paramFields: infer Params
    url: { sortable: infer Sortable; prefix: infer Prefix extends string; names: infer Names }
  }
}
  ? Prefixed<
      UrlFilters<VisibleFields<Fields> & VirtualsAsFields<VirtualsOf<Model>>, Names & GroupsOption<Model>>,
      Prefix
    > &
      UrlAliases<Fields, UrlOption<Model, 'aliases'>> &
      UrlControls<
        UrlName<Fields, Sortable>,
        keyof UrlOption<Model, 'sorts'> & string,
        keyof UrlParams<Params> | keyof UrlOption<Model, 'aliases'>,
        Names,
        PagingOf<Model>,
        UrlName<Fields, keyof FacetsOf<Model>>
      > &
      UrlSelect<Fields, SelectOf<Model>, Names> &
      UrlSummary<Fields, SummaryOf<Model>, Names> &
      UrlParams<Params>
  : Model extends { '~type': { paramFields: infer Params } }
    ? UrlParams<Params>
    : never

/**
 * `Input` as tRPC's infinite queries send it, with a `direction` and a cursor that can be `null`. It is `Otherwise`
 * for a model that does not page by cursor.
 */
export type InfiniteQueryInput<Model, Input, Otherwise> = [PagingOf<Model>] extends ['cursor']
  ? Omit<Input, CursorName<Model>> & {
      readonly [K in CursorName<Model>]?: string | null | undefined
    } & ('direction' extends keyof Input
        ? unknown
        : { readonly direction?: 'forward' | 'backward' | undefined })
  : Otherwise

type CursorName<Model> =
  UrlOption<Model, 'names'> extends { cursor: infer Name extends string } ? Name : 'cursor'

/** An option that only some models' types have. It is `unknown` for the others. */
type UrlOption<Model, Option extends string> = Model extends { '~type': { url: Record<Option, infer Value> } }
  ? Value
  : unknown

/** Marks `Names` for a model with `groups: false`, since `Names` reaches every level of a filter. */
type GroupsOption<Model> = UrlOption<Model, 'groups'> extends false ? NoGroups : unknown

interface NoGroups {
  groups: false
}

/** The value of each alias: `{ ids: 'id[in]' }` gives `{ ids?: readonly number[] }`. */
type UrlAliases<Fields, Aliases> = unknown extends Aliases
  ? unknown
  : {
      readonly [Name in keyof Aliases]?:
        | undefined
        | (Aliases[Name] extends `${infer Key}[${infer Op}]`
            ? AliasOperand<FieldAtKey<Fields, Key>, Op>
            : AliasOperand<FieldAtKey<Fields, Aliases[Name]>, 'eq'>)
    }

type AliasOperand<F, Op, Value = UrlValue<KindOf<F> extends 'array' ? InnerType<F> : F>> = OperandOf<
  Op,
  Op extends 'between' ? Value | undefined : Value,
  TraitOf<F, 'hidden', false> extends true ? never : UrlNull<F>
>

/** The field at a dotted key. */
type FieldAtKey<Fields, Key> = Key extends `${infer Head}.${infer Rest}`
  ? FieldAtKey<InnerType<Fields[Head & keyof Fields]>, Rest>
  : Fields[Key & keyof Fields]

/**
 * Represents each virtual filter as an enum field, since both support only equality. The `list` trait marks
 * an array filter, whose `eq` takes the whole list.
 */
type VirtualsAsFields<Virtuals> = {
  [K in keyof Virtuals]: KindOf<Virtuals[K]> extends 'array'
    ? FieldType<'enum', UrlValue<InnerType<Virtuals[K]>>, VirtualTraits<Virtuals, K> & { list: true }>
    : FieldType<'enum', UrlValue<Virtuals[K]>, VirtualTraits<Virtuals, K>>
}

interface VirtualTraits<Virtuals, K extends keyof Virtuals> {
  param: FieldUrlName<Virtuals, K>
  ops: TraitOf<Virtuals[K], 'ops', 'eq' | 'ne' | 'in' | 'nin'>
}

/** A field's URL name: its `.param()`, or else its key. */
type FieldUrlName<Fields, Key extends keyof Fields> = TraitOf<Fields[Key], 'param', Key> & string

/**
 * Applies the `names` option, and makes each property optional: `{ q: string }` with `{ q: 'search' }` gives
 * `{ search?: string }`.
 */
type WithReservedNames<Shape, Names> = {
  readonly [K in keyof Shape as K extends keyof Names ? Names[K] & string : K]?: Shape[K] | undefined
}

/** Applies the `prefix` option: `'filter'` gives `{ filter?: Shape }`, and `never` gives `Shape`. */
type Prefixed<Shape, Prefix extends string> = [Prefix] extends [never]
  ? Shape
  : { readonly [K in Prefix]?: Shape }

/**
 * The search, sort, paging and facet parameters that the model's options enable. `Claimed` is the names of its
 * parameters and aliases, which can replace `q` and `sort`.
 */
type UrlControls<
  Sort extends string,
  SortName extends string,
  Claimed,
  Names,
  Paging,
  Facet,
> = WithReservedNames<
  {
    pageSize: number
    limit: number
  } & UnlessClaimed<'q', string, Claimed, Names> &
    UnlessClaimed<'sort', SortItem<Sort, SortName> | readonly SortItem<Sort, SortName>[], Claimed, Names> &
    (Paging extends 'cursor' ? { cursor: string } : { page: number; offset: number }) &
    ([Facet] extends [never] ? unknown : { facets: Facet | readonly Facet[] }) & {
      [K in keyof Names & ('after' | 'before')]: string | number | bigint | boolean | Date
    } & ('order' extends keyof Names ? { order: 'asc' | 'desc' } : unknown),
  Names
>

/** The `fields` and `include` parameters of a model with the `select` option. */
type UrlSelect<Fields, Keys, Names> = [Keys] extends [never]
  ? unknown
  : WithReservedNames<
      {
        fields: OneOrMore<UrlName<Fields, Keys>>
        include: OneOrMore<UrlName<Fields, IncludableKey<Fields, Keys>>>
      },
      Names
    >

/** The parameters of a model with `.summary()`. */
type UrlSummary<Fields, Declared extends { groupBy: string; measures: unknown }, Names> = [Declared] extends [
  never,
]
  ? unknown
  : WithReservedNames<
      {
        groupBy: OneOrMore<UrlGroupBy<Fields, Declared['groupBy']>>
        measures: OneOrMore<'count' | keyof Declared['measures']>
        groupSort: OneOrMore<
          SortItem<
            UrlName<Fields, Declared['groupBy']> | 'count' | (keyof Declared['measures'] & string),
            never
          >
        >
        groupLimit: number
        inGroup: Readonly<GroupKeyOf<Fields, Declared['groupBy']>>
      },
      Names
    >

type UrlGroupBy<Fields, Keys> =
  | UrlName<Fields, Keys>
  | `${UrlName<Fields, KeyOfKind<Fields, Keys, 'date' | 'datetime'>>}:${Exclude<TimeUnit, 'hour'> | 'auto'}`
  | `${UrlName<Fields, KeyOfKind<Fields, Keys, 'datetime'>>}:hour`

type OneOrMore<Item> = Item | readonly Item[]

type UnlessClaimed<Control extends string, Value, Claimed, Names> = (
  Control extends keyof Names
    ? Names[Control]
    : Control
) extends Claimed
  ? string extends Claimed
    ? Record<Control, Value>
    : unknown
  : Record<Control, Value>

/** A named sort can descend by default, so it also has a form that ascends. */
type SortItem<Key extends string, Name extends string> =
  Key | Name | `-${Key | Name}` | `${Name}:${'asc' | 'desc'}`

/** Filters by dotted URL name, and groups of them: `{ 'author.name': 'Ann', or: [{ id: 1 }, { id: 2 }] }`. */
type UrlFilters<Fields, Names> = {
  readonly [Path in FieldsByUrlName<Fields, ''> as Path['name']]?:
    | UrlFieldFilter<Path['field'], Names>
    | undefined
} & (Names extends NoGroups ? unknown : WithReservedNames<UrlGroups<Fields, Names>, Names>)

/** A union of the visible fields at any depth, such as `{ name: 'author.name'; field: … }`. */
type FieldsByUrlName<Fields, Parent extends string> = {
  [K in keyof Fields]:
    | { name: `${Parent}${FieldUrlName<Fields, K>}`; field: Fields[K] }
    | (HasNamedFields<Fields[K]> extends true
        ? FieldsByUrlName<VisibleFields<InnerType<Fields[K]>>, `${Parent}${FieldUrlName<Fields, K>}.`>
        : never)
}[keyof Fields] extends infer Path extends { name: string; field: unknown }
  ? Path
  : never

interface UrlGroups<Fields, Names> {
  and: readonly UrlFilters<Fields, Names>[]
  or: readonly UrlFilters<Fields, Names>[]
  not: UrlFilters<Fields, Names>
}

/**
 * The filter for one field. `f.int()` accepts `1`, `null` or `{ gt: 1 }`. `f.many(…)` accepts filters on its
 * fields, `{ none: filters }` or `{ isEmpty: true }`.
 */
type UrlFieldFilter<F, Names> =
  | UrlNull<F>
  | (KindOf<F> extends 'json'
      ? string extends keyof InnerType<F>
        ? { readonly [key: string]: UrlFieldFilter<InnerType<F>[keyof InnerType<F>], Names> | undefined }
        : UrlFilters<VisibleFields<InnerType<F>>, Names>
      : KindOf<F> extends 'one'
        ? UrlFilters<VisibleFields<InnerType<F>>, Names> & UrlOperations<F, never>
        : KindOf<F> extends 'many'
          ? UrlFilters<VisibleFields<InnerType<F>>, Names> &
              UrlOperations<F, never> & {
                readonly [Q in Names extends NoGroups ? 'some' : Quantifier]?: UrlFilters<
                  VisibleFields<InnerType<F>>,
                  Names
                >
              }
          : KindOf<F> extends 'array'
            ?
                | Negatable<UrlOperations<F, UrlValue<InnerType<F>>>, Names>
                | ('has' extends AllowedOperators<F> ? UrlValue<InnerType<F>> : never)
            :
                | Negatable<UrlOperations<F, UrlValue<F>>, Names>
                | ('eq' extends AllowedOperators<F> ? EqualityOperand<F> : never))

/** Also allows the operators under `not`, as in `{ not: { gt: 1 } }`. */
type Negatable<Shape, Names> = Names extends NoGroups
  ? Shape
  : Shape & WithReservedNames<{ not: Shape }, Names>

/** The operators that clients may use: those passed to `.ops()`, or else all for the field's kind. */
type AllowedOperators<F> = TraitOf<F, 'ops', OperatorOf<KindOf<F>>> & string

/** `null` if the field allows the `null` operator, or else `never`. */
type UrlNull<F> = 'null' extends AllowedOperators<F> ? null : never

/** An object of operators, such as `{ gte: 1, in: [2, 3] }`. Either end of `between` can be left open. */
type UrlOperations<F, Value> = {
  readonly [Op in AllowedOperators<F>]?:
    | undefined
    | (Op extends 'eq' | 'ne'
        ? EqualityOperand<F> | UrlNull<F>
        : OperandOf<Op, Op extends 'between' ? Value | null | undefined : Value, never>)
}

/**
 * An operator's operand: `'in'` gives `Value[]`, `'between'` a pair, `'null'` a boolean, and `'eq'`
 * `Value | Null`.
 */
export type OperandOf<Op, Value, Null> =
  Op extends OperatorTaking<'flag'>
    ? boolean
    : Op extends OperatorTaking<'list'>
      ? readonly Value[]
      : Op extends OperatorTaking<'pair'>
        ? readonly [Value, Value]
        : Value | (Op extends 'eq' | 'ne' ? Null : never)

/** The operand of `eq` and `ne`: one value, or a list for a virtual filter that takes an array. */
type EqualityOperand<F> = TraitOf<F, 'list', false> extends true ? readonly UrlValue<F>[] : UrlValue<F>

/** One value in a URL. It is looser than the parsed type: `f.datetime()` accepts `Date | string`. */
type UrlValue<F> =
  KindOf<F> extends 'datetime'
    ? Date | string
    : KindOf<F> extends 'decimal' | 'bigint'
      ? InnerType<F> | number
      : InnerType<F>

/**
 * Parameters by URL name: `{ text: f.string().param('q').required(), page: f.int() }` gives
 * `{ q: string; page?: number }`.
 */
type UrlParams<Fields> = {
  readonly [K in keyof Fields as IsRequired<Fields[K]> extends true
    ? FieldUrlName<Fields, K>
    : never]: UrlParamValue<Fields[K]>
} & {
  readonly [K in keyof Fields as IsRequired<Fields[K]> extends true ? never : FieldUrlName<Fields, K>]?:
    | UrlParamValue<Fields[K]>
    | undefined
}

type IsRequired<F> = TraitOf<F, 'required', false>

/** The value of one parameter: `f.array(f.int())` gives `readonly number[]`. */
type UrlParamValue<F> =
  KindOf<F> extends 'array'
    ? readonly UrlParamValue<InnerType<F>>[]
    : KindOf<F> extends 'record'
      ? Readonly<Record<string, UrlParamValue<InnerType<F>>>>
      : KindOf<F> extends 'object'
        ? UrlParams<InnerType<F>>
        : UrlValue<F>
