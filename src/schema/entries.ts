import type { ScalarType, StorageOption } from '../ast/field-node.js'

// The format of a schema: plain data that describes tables, from which `pick` builds fields. Users commit
// generated files in this format, so every later release must still read version 1.

export const SCHEMA_VERSION = 1

export type SchemaModels = Readonly<Record<string, ModelEntry>>

export interface ModelEntry {
  /** The table's name in SQL, as `table` or `schema.table`. */
  readonly table: string
  /** The query builder's table object, such as a Drizzle table. */
  readonly source?: object
  readonly key: readonly string[]
  readonly fields: Readonly<Record<string, FieldEntry>>
}

export type FieldEntry = (ValueEntry | RelationEntry | UnsupportedEntry) & {
  /** The column's name in SQL, if it differs from the field's key. */
  readonly column?: string
  readonly nullable?: true
  readonly description?: string
  /** A relation that has the same name as this column, as Drizzle allows. */
  readonly relation?: FieldEntry
}

export interface ValueEntry {
  readonly type: ScalarType
  readonly list?: true
  readonly min?: number
  readonly max?: number
  /** Marks a bigint from 0 to 2^64 - 1. That range does not fit in `min` and `max`, which are numbers. */
  readonly unsigned?: true
  readonly members?: readonly string[]
  /** The field's `stored` option. For an enum, it maps each member to its label in the database. */
  readonly stored?: StorageOption | Readonly<Record<string, string>>
}

/** It refers to the related model by name, so that a schema with cycles has a finite type. */
export interface RelationEntry {
  readonly type: 'one' | 'many'
  readonly model: string
  readonly from: readonly string[]
  readonly to: readonly string[]
  readonly through?: Pick<ModelEntry, 'table' | 'source'> & Pick<RelationEntry, 'from' | 'to'>
  /** Marks a to-one relation whose linked columns are not known to be unique. */
  readonly mayRepeat?: true
}

/** A column or relation that cannot be picked with `true`. */
export interface UnsupportedEntry {
  readonly type: 'other'
  /** Why not. It completes a sentence that starts with the field's name. */
  readonly reason: string
  /** The type underneath a custom column. It is used if the column is needed as a hidden model key. */
  readonly underlying?: ValueEntry
}

export const UNSUPPORTED_REASONS = {
  json: 'is JSON, so pick it as f.json({ … }) with its paths',
  bytes: "holds bytes, which cannot be filtered unless as f.uuid({ stored: 'binary' })",
  datetimes: 'is a list of datetimes, which cannot be filtered',
  other: 'has a type that cannot be filtered, unless as an f.* field of your choice',
} as const

export const UNSUPPORTED: UnsupportedEntry = { type: 'other', reason: UNSUPPORTED_REASONS.other }

/** Returns the entry for an array of `item`. */
export function toListEntry(item: ValueEntry | UnsupportedEntry): ValueEntry | UnsupportedEntry {
  if (item.type === 'other') return item
  return item.type === 'datetime'
    ? { type: 'other', reason: UNSUPPORTED_REASONS.datetimes }
    : { ...item, list: true }
}

/**
 * Chooses the model key from sets of fields that are unique, given in order of preference. A set with a
 * nullable or array field is skipped. A set whose types are all supported is preferred.
 */
export function chooseModelKey(
  candidates: readonly (readonly string[])[],
  fields: ModelEntry['fields'],
): string[] {
  const canBeInKey = (entry: FieldEntry | undefined) => !!entry && !entry.nullable && !('list' in entry)
  const usable = candidates.filter((keys) => keys.length > 0 && keys.every((key) => canBeInKey(fields[key])))
  const supported = usable.find((keys) => keys.every((key) => fields[key]?.type !== 'other'))
  return [...(supported ?? usable[0] ?? [])]
}
