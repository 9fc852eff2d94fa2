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

/** What `toQueryString` takes for a filter model or a query model. */
export type UrlInput<Model> = Model extends {
  '~type': {
    fields: infer Fields
    paramFields: infer Params
    url: { sortable: infer Sortable; prefix: infer Prefix extends string; names: infer Names }
  }
}
  ? Prefixed<Filters<VisibleFields<Fields> & AsFields<VirtualsOf<Model>>, Names>, Prefix> &
      Controls<UrlName<Fields, Sortable>, Names, PagingOf<Model>, UrlName<Fields, keyof FacetsOf<Model>>> &
      Sendable<Params>
  : Model extends { '~type': { paramFields: infer Params } }
    ? Sendable<Params>
    : never

/** A virtual filter is written as a field with few operators. An array's value is its whole list. */
type AsFields<Virtuals> = {
  [K in keyof Virtuals]: KindOf<Virtuals[K]> extends 'array'
    ? FieldType<'enum', ValueOf<InnerType<Virtuals[K]>>, VirtualTraits<Virtuals, K> & { list: true }>
    : FieldType<'enum', ValueOf<Virtuals[K]>, VirtualTraits<Virtuals, K>>
}

interface VirtualTraits<Virtuals, K extends keyof Virtuals> {
  param: NameOf<Virtuals, K>
  ops: TraitOf<Virtuals[K], 'ops', 'eq' | 'ne' | 'in' | 'nin'>
}

type NameOf<Fields, Key extends keyof Fields> = TraitOf<Fields[Key], 'param', Key> & string

type Renamed<Shape, Names> = {
  readonly [K in keyof Shape as K extends keyof Names ? Names[K] & string : K]?: Shape[K] | undefined
}

type Prefixed<Shape, Prefix extends string> = [Prefix] extends [never]
  ? Shape
  : { readonly [K in Prefix]?: Shape }

type Controls<Sort extends string, Names, Paging, Facet> = Renamed<
  {
    q: string
    sort: Sort | `-${Sort}` | readonly (Sort | `-${Sort}`)[]
    pageSize: number
    limit: number
  } & (Paging extends 'cursor' ? { cursor: string } : { page: number; offset: number }) &
    ([Facet] extends [never] ? unknown : { facets: Facet | readonly Facet[] }) &
    ('order' extends keyof Names ? { order: 'asc' | 'desc' } : unknown),
  Names
>

type Filters<Fields, Names> = {
  readonly [Path in Paths<Fields, ''> as Path['name']]?: FilterOn<Path['field'], Names> | undefined
} & Renamed<Groups<Fields, Names>, Names>

/** Every field at any depth, under its dotted URL name. */
type Paths<Fields, Parent extends string> = {
  [K in keyof Fields]:
    | { name: `${Parent}${NameOf<Fields, K>}`; field: Fields[K] }
    | (HasNamedFields<Fields[K]> extends true
        ? Paths<VisibleFields<InnerType<Fields[K]>>, `${Parent}${NameOf<Fields, K>}.`>
        : never)
}[keyof Fields] extends infer Path extends { name: string; field: unknown }
  ? Path
  : never

interface Groups<Fields, Names> {
  and: readonly Filters<Fields, Names>[]
  or: readonly Filters<Fields, Names>[]
  not: Filters<Fields, Names>
}

type FilterOn<F, Names> =
  | NullOf<F>
  | (KindOf<F> extends 'json'
      ? string extends keyof InnerType<F>
        ? { readonly [key: string]: FilterOn<InnerType<F>[keyof InnerType<F>], Names> | undefined }
        : Filters<VisibleFields<InnerType<F>>, Names>
      : KindOf<F> extends 'one'
        ? Filters<VisibleFields<InnerType<F>>, Names> & Operations<F, never>
        : KindOf<F> extends 'many'
          ? Filters<VisibleFields<InnerType<F>>, Names> &
              Operations<F, never> & {
                readonly [Q in Quantifier]?: Filters<VisibleFields<InnerType<F>>, Names>
              }
          : KindOf<F> extends 'array'
            ?
                | Negatable<Operations<F, ValueOf<InnerType<F>>>, Names>
                | ('has' extends OperatorsOf<F> ? ValueOf<InnerType<F>> : never)
            :
                | Negatable<Operations<F, ValueOf<F>>, Names>
                | ('eq' extends OperatorsOf<F> ? WholeValue<F> : never))

type Negatable<Shape, Names> = Shape & Renamed<{ not: Shape }, Names>

type OperatorsOf<F> = TraitOf<F, 'ops', OperatorOf<KindOf<F>>> & string

type NullOf<F> = 'null' extends OperatorsOf<F> ? null : never

type Operations<F, Value> = {
  readonly [Op in OperatorsOf<F>]?:
    | undefined
    | (Op extends 'eq' | 'ne'
        ? WholeValue<F> | NullOf<F>
        : OperandOf<Op, Op extends 'between' ? Value | null | undefined : Value, never>)
}

export type OperandOf<Op, Value, Null> =
  Op extends OperatorTaking<'flag'>
    ? boolean
    : Op extends OperatorTaking<'list'>
      ? readonly Value[]
      : Op extends OperatorTaking<'pair'>
        ? readonly [Value, Value]
        : Value | (Op extends 'eq' | 'ne' ? Null : never)

type WholeValue<F> = TraitOf<F, 'list', false> extends true ? readonly ValueOf<F>[] : ValueOf<F>

type ValueOf<F> =
  KindOf<F> extends 'datetime'
    ? Date | string
    : KindOf<F> extends 'decimal' | 'bigint'
      ? InnerType<F> | number
      : InnerType<F>

type Sendable<Fields> = {
  readonly [K in keyof Fields as IsRequired<Fields[K]> extends true ? NameOf<Fields, K> : never]: Param<
    Fields[K]
  >
} & {
  readonly [K in keyof Fields as IsRequired<Fields[K]> extends true ? never : NameOf<Fields, K>]?:
    | Param<Fields[K]>
    | undefined
}

type IsRequired<F> = TraitOf<F, 'required', false>

type Param<F> =
  KindOf<F> extends 'array'
    ? readonly Param<InnerType<F>>[]
    : KindOf<F> extends 'record'
      ? Readonly<Record<string, Param<InnerType<F>>>>
      : KindOf<F> extends 'object'
        ? Sendable<InnerType<F>>
        : ValueOf<F>
