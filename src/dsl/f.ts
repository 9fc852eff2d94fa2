import { type EnumMember, type ScalarType, STORAGE_OPTIONS, type StorageOption } from '../ast/field-node.js'
import type { FieldType, FieldTypes, InnerType } from '../ast/model-type.js'
import type { FieldSpec } from '../model/field-spec.js'
import { type BigintBounds, bigintType } from '../scalars/bigint.js'
import { booleanType } from '../scalars/boolean.js'
import { dateType } from '../scalars/date.js'
import { datetimeType } from '../scalars/datetime.js'
import { decimalType } from '../scalars/decimal.js'
import { type EnumSource, enumType } from '../scalars/enum.js'
import { floatType } from '../scalars/float.js'
import { type IntBounds, intType } from '../scalars/int.js'
import { stringType } from '../scalars/string.js'
import { timeType } from '../scalars/time.js'
import { uuidType } from '../scalars/uuid.js'
import type { ValueType } from '../scalars/value-type.js'
import { Field, isField, toSpec, toSpecs } from './field.js'
import { type AnyLink, type DirectLink, toLink } from './link.js'

type MemberOf<Source> = Source extends readonly (infer Member)[] ? Member : Source[keyof Source]

/** How the column holds its values. It changes nothing in a URL. */
interface Storage<Stored> {
  readonly stored?: Stored
}

type StoredTrait<Stored> = [Stored] extends [string] ? { stored: Stored } : unknown

/** Within JSON, objects and records are both of its kind. */
type JsonMembers<Fields> = { [K in keyof Fields]: InJson<Fields[K]> }

type InJson<F> =
  F extends FieldType<infer Kind extends 'object' | 'record', infer Inner, infer Traits>
    ? Field<'json', Kind extends 'record' ? Record<string, InJson<Inner>> : JsonMembers<Inner>, Traits>
    : F

function scalar<Kind extends ScalarType, Value, Traits>(
  type: ValueType,
  options?: Storage<StorageOption | undefined>,
): Field<Kind, Value, Traits> {
  const stored = options?.stored
  if (stored === undefined) return new Field({ kind: 'scalar', type })
  const forms: readonly string[] = STORAGE_OPTIONS[type.name as keyof typeof STORAGE_OPTIONS]
  if (!forms.includes(stored))
    throw new TypeError(`The option "stored" of f.${type.name}() must be '${forms.join("' or '")}'.`)
  return new Field({ kind: 'scalar', type: { ...type, stored } })
}

/** A JSON column that holds an array, such as `["new", "sale"]`. It has the array operators. */
function json<Item, Traits>(
  root: FieldType<'array', Item, Traits>,
): Field<'array', Item, Traits & { json: true }>
/** A JSON column that holds an object: its declared members, or an `f.record` of any. */
function json<Root extends FieldTypes | FieldType<'record' | 'object'>>(
  root: Root,
): Field<'json', Root extends FieldType ? InnerType<InJson<Root>> : JsonMembers<Root>>
function json(root: object): FieldType {
  const spec: FieldSpec = isField(root)
    ? toSpec(root, '')
    : { kind: 'object', fields: toSpecs(root), create: undefined }
  // The array is the field itself, so its modifiers apply.
  if (spec.kind === 'array') return new Field({ ...spec, kind: 'json', root: spec })
  if (spec.kind !== 'object' && spec.kind !== 'record')
    throw new TypeError('Expected f.json() to be given its members, an f.record() or an f.array().')
  return new Field({ kind: 'json', root: spec })
}

/**
 * The field types, for filter models and query models alike.
 *
 * @example
 * const fields = {
 *   id: f.int(),
 *   status: f.enum(['draft', 'published']).ops('eq', 'in'),
 *   author: f.one({ name: f.string() }, { table: 'authors', from: 'author_id', to: 'id' }).nullable(),
 * }
 */
export const f = {
  /** Text as it was sent: never trimmed, and never taken for a number. A `char(n)` is stored `padded`. */
  string: (options?: Storage<StorageOption<'string'>>): Field<'string', string> =>
    scalar(stringType, options),

  /** Reads `true false 1 0 yes no on off`. A column of whole numbers, where all but 0 are true, is stored as an `integer`. */
  boolean: <Stored extends StorageOption<'boolean'> | undefined = undefined>(
    options?: Storage<Stored>,
  ): Field<'boolean', boolean, StoredTrait<NoInfer<Stored>>> => scalar(booleanType, options),

  /** A whole number. Each bound defaults to that of 32 bits. */
  int: (bounds?: IntBounds): Field<'int', number> => scalar(intType(bounds)),

  /** An exact whole number. Each bound defaults to that of 64 signed bits, and `max` can be up to 2^64 - 1. */
  bigint: (bounds?: BigintBounds): Field<'bigint', bigint> => scalar(bigintType(bounds)),

  /** A finite number. A column of four bytes is stored as a `single`. */
  float: (options?: Storage<StorageOption<'float'>>): Field<'float', number> => scalar(floatType, options),

  /** An exact number, held as text. */
  decimal: (): Field<'decimal', string> => scalar(decimalType),

  /** A UUID in any case, bound in lower case. A column of sixteen bytes is stored as `binary`. */
  uuid: <Stored extends StorageOption<'uuid'> | undefined = undefined>(
    options?: Storage<Stored>,
  ): Field<'uuid', string, StoredTrait<NoInfer<Stored>>> => scalar(uuidType, options),

  /** A member of a list, of a TypeScript enum or of a Prisma enum, in any case. `stored` gives the column's other labels. */
  enum: <const Source extends EnumSource>(
    members: Source,
    options?: Storage<{ readonly [M in NoInfer<MemberOf<Source>> & EnumMember]?: EnumMember }>,
  ): Field<'enum', MemberOf<Source>> => scalar(enumType(members, options?.stored)),

  /** A calendar day, bound as `YYYY-MM-DD`. */
  date: (): Field<'date', string> => scalar(dateType),

  /** A time of day, bound as `HH:mm:ss`. */
  time: (): Field<'time', string> => scalar(timeType),

  /** An instant. In a filter, a bare day means the whole of that day. An integer column is stored in `seconds` or `milliseconds`. */
  datetime: <Stored extends StorageOption<'datetime'> | undefined = undefined>(
    options?: Storage<Stored>,
  ): Field<'datetime', Date, StoredTrait<NoInfer<Stored>>> => scalar(datetimeType, options),

  /** In a filter, an array column. As a parameter, a list. */
  array: <Item extends FieldType>(item: Item): Field<'array', Item> =>
    new Field({ kind: 'array', item: toSpec(item, 'the item of f.array()') }),

  /** A parameter, or a part of JSON, whose names the client chooses, such as `meta[color]=red`. */
  record: <Item extends FieldType>(item: Item): Field<'record', Item> =>
    new Field({ kind: 'record', item: toSpec(item, 'the item of f.record()') }),

  /** A nested parameter, or an object within JSON. With `create`, it binds to the instance that the factory makes. */
  object: <Fields extends FieldTypes, Instance extends object = never>(
    fields: Fields,
    options?: { readonly create: () => Instance },
  ): Field<'object', Fields, [Instance] extends [never] ? unknown : { instance: NoInfer<Instance> }> =>
    new Field({ kind: 'object', fields: toSpecs(fields), create: options?.create }),

  /** A JSON column: its declared members, an `f.record` of any, or an `f.array`. */
  json,

  /** A to-one relation. Only SQL needs the link. */
  one: <Fields extends FieldTypes, const L extends DirectLink | undefined = undefined>(
    fields: Fields,
    link?: L,
  ): Field<'one', Fields, { link: NoInfer<L> }> =>
    new Field({ kind: 'one', fields: toSpecs(fields), link: toLink(link) }),

  /** A to-many relation, perhaps `through` a join table. Only SQL needs the link. */
  many: <Fields extends FieldTypes, const L extends AnyLink | undefined = undefined>(
    fields: Fields,
    link?: L,
  ): Field<'many', Fields, { link: NoInfer<L> }> =>
    new Field({ kind: 'many', fields: toSpecs(fields), link: toLink(link) }),
}
