import type { ScalarType, StorageOption } from '../ast/field-node.js'

// Users commit files that are written in these terms, so every later release must read this version.

export const VERSION = 1

export type Models = Readonly<Record<string, ModelEntry>>

export interface ModelEntry {
  /** Its name in SQL, after its schema and a dot if it has one. */
  readonly table: string
  /** The table as a builder knows it. */
  readonly source?: object
  readonly key: readonly string[]
  readonly fields: Readonly<Record<string, Entry>>
}

export type Entry = (ValueEntry | RelationEntry | OtherEntry) & {
  /** Its name in SQL, where that is not its key. */
  readonly column?: string
  readonly nullable?: true
  readonly description?: string
  /** A relation that has the same name as this column, as Drizzle allows. */
  readonly relation?: Entry
}

export interface ValueEntry {
  readonly type: ScalarType
  readonly list?: true
  readonly min?: number
  readonly max?: number
  /** Set on a bigint from 0 to 2^64 - 1, whose bounds no number can hold. */
  readonly unsigned?: true
  readonly members?: readonly string[]
  readonly stored?: StorageOption | Readonly<Record<string, string>>
}

/** It names its model, and does not hold it, so that the type of a schema with cycles is finite. */
export interface RelationEntry {
  readonly type: 'one' | 'many'
  readonly model: string
  readonly from: readonly string[]
  readonly to: readonly string[]
  readonly through?: Pick<ModelEntry, 'table' | 'source'> & Pick<RelationEntry, 'from' | 'to'>
  /** Set on a to-one whose link is not known to be unique. */
  readonly mayRepeat?: true
}

/** What cannot be picked as it is. */
export interface OtherEntry {
  readonly type: 'other'
  /** Follows the field's name in a sentence. */
  readonly reason: string
  /** What the database holds, if that can serve as a hidden key. */
  readonly held?: ValueEntry
}

export const REASONS = {
  json: 'is JSON, so pick it as f.json({ … }) with its paths',
  bytes: "holds bytes, which cannot be filtered unless as f.uuid({ stored: 'binary' })",
  datetimes: 'is a list of datetimes, which cannot be filtered',
  other: 'has a type that cannot be filtered, unless as an f.* field of your choice',
} as const

export function toList(item: ValueEntry | OtherEntry): ValueEntry | OtherEntry {
  if (item.type === 'other') return item
  return item.type === 'datetime' ? { type: 'other', reason: REASONS.datetimes } : { ...item, list: true }
}

/** The first of some unique sets of fields that can tell all rows apart, and if possible one that can be filtered. */
export function chooseKey(
  candidates: readonly (readonly string[])[],
  fields: ModelEntry['fields'],
): string[] {
  const serves = (entry: Entry | undefined) => !!entry && !entry.nullable && !('list' in entry)
  const usable = candidates.filter((keys) => keys.length > 0 && keys.every((key) => serves(fields[key])))
  return [...(usable.find((keys) => keys.every((key) => fields[key]?.type !== 'other')) ?? usable[0] ?? [])]
}
