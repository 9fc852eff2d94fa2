// Checks that a full-text index can serve a model.

import {
  type FullTextIndex,
  isAggregate,
  isFormula,
  isJson,
  type ScalarFieldNode,
} from '../ast/field-node.js'
import { RELEVANCE } from '../ast/full-text.js'
import type { FieldTable } from './model-field.js'
import { resolveFieldPath } from './option-keys.js'
import type { FullTextSearchPlan } from './search-options.js'

/** A name with an optional schema, such as `english` or `public.unaccented`. */
const LANGUAGE = /^[a-z_]\w*(?:\.[a-z_]\w*)?$/i

/** `searchable` and `key` are field keys that are known to exist. */
export function compileFullTextIndex(
  { language, column, table }: FullTextSearchPlan,
  fieldTable: FieldTable,
  searchable: readonly string[],
  key: readonly string[],
): FullTextIndex {
  if (!LANGUAGE.test(language))
    throw new TypeError(`The option "search.language" must name a Postgres configuration, such as 'english'.`)
  if (fieldTable.byKey.has(RELEVANCE))
    throw new TypeError(
      `Full-text search reserves the key "${RELEVANCE}". Give the field another key, and use .column().`,
    )
  if (table !== undefined && (key.length === 0 || key.some((name) => name.includes('.'))))
    throw new TypeError(
      `The option "search.table" is joined on the model's own key. Declare "id", or the option "key".`,
    )
  return {
    fields: [...new Set(searchable)].map((name) => getTextColumn(fieldTable, name)),
    key: key.map((name) => resolveFieldPath(fieldTable, name).at(-1)?.node as ScalarFieldNode),
    language,
    column,
    table,
  }
}

function getTextColumn(fieldTable: FieldTable, key: string): ScalarFieldNode {
  const node = resolveFieldPath(fieldTable, key)[0]?.node
  const createError = (reason: string) =>
    new TypeError(
      `"${key}" in "searchable" ${reason}. A full-text index covers only text columns of the model's own table.`,
    )
  if (node && 'source' in node && isJson(node)) throw createError('is inside JSON')
  if (node?.kind === 'array') throw createError('is an array')
  if (node?.kind !== 'scalar') throw createError('is in a related table')
  if (node.type !== 'string') throw createError(`has the type ${node.type}`)
  if (isAggregate(node)) throw createError('is an aggregate')
  if (isFormula(node)) throw createError('is a formula')
  return node
}
