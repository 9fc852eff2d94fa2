// The options `count` and `firstPage`, and the names that turn on key cursors.

import type { CompiledModel } from '../ast/compiled-model.js'
import type { FieldTable, ModelField } from './model-field.js'

export interface CountOption {
  /** The largest total to report. It can be `Infinity`. */
  readonly upTo: number
}

/** Makes `names.after` and `names.before` a compile error unless the model pages by cursor. */
export type CheckKeyCursorNames<Names, Paging> = Names extends { after: string } | { before: string }
  ? ['cursor'] extends [Paging]
    ? unknown
    : { readonly after?: never; readonly before?: never }
  : unknown

export function toMaxTotal(count: CountOption | undefined): number | undefined {
  if (count === undefined) return undefined
  const { upTo, ...others } = { ...count }
  const isValid =
    typeof upTo === 'number' && upTo >= 1 && (Number.isSafeInteger(upTo + 1) || upTo === Infinity)
  if (isValid && Object.keys(others).length === 0) return upTo
  throw new TypeError('The option "count" must be { upTo }, with a whole number from 1, or Infinity.')
}

export function toFirstPage(firstPage: number | undefined, paging: CompiledModel['paging']): 0 | 1 {
  if (firstPage === undefined) return 1
  if (firstPage !== 0 && firstPage !== 1) throw new TypeError('The option "firstPage" must be 0 or 1.')
  if (paging === 'cursor')
    throw new TypeError('A model that pages by cursor has no page numbers. Remove the option "firstPage".')
  return firstPage
}

/** Returns the field that a key cursor's value belongs to. Throws if the model cannot have key cursors. */
export function getKeyCursorField(
  fieldTable: FieldTable,
  { key, paging }: Pick<CompiledModel, 'key' | 'paging'>,
): ModelField {
  if (paging !== 'cursor') throw new TypeError(`"after" and "before" in "names" need paging: 'cursor'.`)
  const field = key.length === 1 ? fieldTable.byKey.get(key[0] as string) : undefined
  if (!field) throw new TypeError('"after" and "before" in "names" need a key of one field.')
  return field
}
