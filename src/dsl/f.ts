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

/** The members of an enum source: `['a', 'b']` and `{ A: 'a', B: 'b' }` both give `'a' | 'b'`. */
type EnumSourceMember<Source> = Source extends readonly (infer Member)[] ? Member : Source[keyof Source]

interface StoredOption<Stored> {
  /** How the column stores its values. This does not affect URLs. */
  readonly stored?: Stored
}

/**
 * Records the `stored` option as a trait: `'seconds'` gives `{ stored: 'seconds' }`, and `undefined` adds
 * nothing.
 */
type StoredTrait<Stored> = [Stored] extends [string] ? { stored: Stored } : unknown

/** Applies `InJson` to each member of an object. */
type JsonMembers<Fields> = { [K in keyof Fields]: InJson<Fields[K]> }

/**
 * Gives an object or a record inside JSON the kind `json`: `f.record(f.int())` becomes
 * `Field<'json', Record<string, Field<'int', number>>>`. Other fields are unchanged.
 */
type InJson<F> =
  F extends FieldType<infer Kind extends 'object' | 'record', infer Inner, infer Traits>
    ? Field<'json', Kind extends 'record' ? Record<string, InJson<Inner>> : JsonMembers<Inner>, Traits>
    : F

function createScalarField<Kind extends ScalarType, Value, Traits>(
  type: ValueType,
  options?: StoredOption<StorageOption | undefined>,
): Field<Kind, Value, Traits> {
  const stored = options?.stored
  if (stored === undefined) return new Field({ kind: 'scalar', type })
  const allowed: readonly string[] = STORAGE_OPTIONS[type.name as keyof typeof STORAGE_OPTIONS]
  if (!allowed.includes(stored))
    throw new TypeError(`The option "stored" of f.${type.name}() must be '${allowed.join("' or '")}'.`)
  return new Field({ kind: 'scalar', type: { ...type, stored } })
}

/** A JSON column that holds an array, such as `["new", "sale"]`. It has the array operators. */
function json<Item, Traits>(
  root: FieldType<'array', Item, Traits>,
): Field<'array', Item, Traits & { json: true }>
/** A JSON column that holds an object. Pass its members, or an `f.record` to allow any key. */
function json<Root extends FieldTypes | FieldType<'record' | 'object'>>(
  root: Root,
): Field<'json', Root extends FieldType ? InnerType<InJson<Root>> : JsonMembers<Root>>
function json(root: object): FieldType {
  const spec: FieldSpec = isField(root)
    ? toSpec(root, '')
    : { kind: 'object', fields: toSpecs(root), create: undefined }
  // The array is the field itself, so keep its modifiers, such as `.column()`.
  if (spec.kind === 'array') return new Field({ ...spec, kind: 'json', root: spec })
  if (spec.kind !== 'object' && spec.kind !== 'record')
    throw new TypeError('Expected f.json() to be given its members, an f.record() or an f.array().')
  return new Field({ kind: 'json', root: spec })
}

/**
 * The field builders, for both filter models and query models.
 *
 * @example
 * const fields = {
 *   id: f.int(),
 *   status: f.enum(['draft', 'published']).ops('eq', 'in'),
 *   author: f.one({ name: f.string() }, { table: 'authors', from: 'author_id', to: 'id' }).nullable(),
 * }
 */
export const f = {
  /**
   * A string. It is never trimmed or converted to a number. For a `char(n)` column, pass
   * `{ stored: 'padded' }`.
   */
  string: (options?: StoredOption<StorageOption<'string'>>): Field<'string', string> =>
    createScalarField(stringType, options),

  /**
   * A boolean. Accepts `true`, `false`, `1`, `0`, `yes`, `no`, `on` and `off`. For an integer column, where
   * any value other than 0 is true, pass `{ stored: 'integer' }`.
   */
  boolean: <Stored extends StorageOption<'boolean'> | undefined = undefined>(
    options?: StoredOption<Stored>,
  ): Field<'boolean', boolean, StoredTrait<NoInfer<Stored>>> => createScalarField(booleanType, options),

  /** An integer. `min` and `max` default to the signed 32-bit range. */
  int: (bounds?: IntBounds): Field<'int', number> => createScalarField(intType(bounds)),

  /**
   * An integer, parsed as a `bigint`. `min` and `max` default to the signed 64-bit range, and `max` can be
   * raised to 2^64 - 1.
   */
  bigint: (bounds?: BigintBounds): Field<'bigint', bigint> => createScalarField(bigintType(bounds)),

  /** A finite number. For a single-precision (four-byte) column, pass `{ stored: 'single' }`. */
  float: (options?: StoredOption<StorageOption<'float'>>): Field<'float', number> =>
    createScalarField(floatType, options),

  /** An exact decimal number, parsed as a string so that no digits are lost. */
  decimal: (): Field<'decimal', string> => createScalarField(decimalType),

  /**
   * A UUID, accepted in any case and converted to lower case. For a 16-byte column, pass
   * `{ stored: 'binary' }`.
   */
  uuid: <Stored extends StorageOption<'uuid'> | undefined = undefined>(
    options?: StoredOption<Stored>,
  ): Field<'uuid', string, StoredTrait<NoInfer<Stored>>> => createScalarField(uuidType, options),

  /**
   * One member of an array, a TypeScript enum or a Prisma enum, matched in any case. If the column stores
   * other values, map them with `stored`.
   *
   * @example
   * f.enum(['draft', 'published'], { stored: { draft: 0, published: 1 } })
   */
  enum: <const Source extends EnumSource>(
    members: Source,
    options?: StoredOption<{ readonly [M in NoInfer<EnumSourceMember<Source>> & EnumMember]?: EnumMember }>,
  ): Field<'enum', EnumSourceMember<Source>> => createScalarField(enumType(members, options?.stored)),

  /** A calendar date, parsed as a `YYYY-MM-DD` string. */
  date: (): Field<'date', string> => createScalarField(dateType),

  /** A time of day, parsed as an `HH:mm:ss` string. */
  time: (): Field<'time', string> => createScalarField(timeType),

  /**
   * A point in time. In a filter, a date without a time means that whole day. For an integer column, set
   * `stored` to `'seconds'` or `'milliseconds'`.
   */
  datetime: <Stored extends StorageOption<'datetime'> | undefined = undefined>(
    options?: StoredOption<Stored>,
  ): Field<'datetime', Date, StoredTrait<NoInfer<Stored>>> => createScalarField(datetimeType, options),

  /**
   * An array column in a filter model, or a list in a query model.
   *
   * @example
   * f.array(f.string())
   */
  array: <Item extends FieldType>(item: Item): Field<'array', Item> =>
    new Field({ kind: 'array', item: toSpec(item, 'the item of f.array()') }),

  /**
   * A parameter or a JSON object whose keys the client chooses, as in `meta[color]=red`.
   *
   * @example
   * f.record(f.string())
   */
  record: <Item extends FieldType>(item: Item): Field<'record', Item> =>
    new Field({ kind: 'record', item: toSpec(item, 'the item of f.record()') }),

  /**
   * A nested parameter, or an object inside JSON. With `create`, the parsed properties are set on the object
   * that it returns.
   *
   * @example
   * f.object({ min: f.int(), max: f.int() })
   */
  object: <Fields extends FieldTypes, Instance extends object = never>(
    fields: Fields,
    options?: { readonly create: () => Instance },
  ): Field<'object', Fields, [Instance] extends [never] ? unknown : { instance: NoInfer<Instance> }> =>
    new Field({ kind: 'object', fields: toSpecs(fields), create: options?.create }),

  /**
   * A JSON column. Pass its members, an `f.record` to allow any key, or an `f.array`.
   *
   * @example
   * f.json({ color: f.string(), weight: f.float() })
   */
  json,

  /**
   * A to-one relation. `link` says how to join the table, and only the SQL adapters need it.
   *
   * @example
   * f.one({ name: f.string() }, { table: 'authors', from: 'author_id', to: 'id' })
   */
  one: <Fields extends FieldTypes, const L extends DirectLink | undefined = undefined>(
    fields: Fields,
    link?: L,
  ): Field<'one', Fields, { link: NoInfer<L> }> =>
    new Field({ kind: 'one', fields: toSpecs(fields), link: toLink(link) }),

  /**
   * A to-many relation. `link` says how to join the table, and only the SQL adapters need it. Add `through`
   * to the link for a join table.
   *
   * @example
   * f.many({ stars: f.int() }, { table: 'reviews', from: 'id', to: 'book_id' })
   */
  many: <Fields extends FieldTypes, const L extends AnyLink | undefined = undefined>(
    fields: Fields,
    link?: L,
  ): Field<'many', Fields, { link: NoInfer<L> }> =>
    new Field({ kind: 'many', fields: toSpecs(fields), link: toLink(link) }),
}
