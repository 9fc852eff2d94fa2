// Validates the `aliases` option, in which `from: 'createdAt[gte]'` gives one condition its own URL name.

import { getOperators, type Operator } from '../ast/operators.js'
import type { FieldTable, ModelField } from './model-field.js'
import { resolveFieldPath } from './option-keys.js'
import { assertDistinctNames, startsWithPath, toNameSegments } from './url-key.js'

export interface Alias {
  /** The whole URL name. The model's prefix is not added to it. */
  readonly name: string
  readonly path: readonly string[]
  /** The relations and JSON objects that lead to the field. */
  readonly relations: readonly ModelField[]
  readonly field: ModelField
  readonly op: Operator
  /** Whether the target names its operator. */
  readonly explicit: boolean
  /** Whether a client could send `null` to the target, and so can send it to the alias. */
  readonly takesNull: boolean
}

/** Captures the dotted key and the operator, which is optional, of a target such as `tags.id[in]`. */
const TARGET = /^([^[\]]+)(?:\[(\w+)\])?$/

/** @param listOtherNames Returns the model's other URL names, which no alias can have. */
export function compileAliases(
  fieldTable: FieldTable,
  declared: Readonly<Record<string, string>>,
  listOtherNames: () => readonly string[],
): Alias[] {
  const names = Object.keys(declared)
  if (names.length === 0) return []
  assertDistinctNames(names, 'Remove one of these aliases.')
  for (const otherName of listOtherNames()) {
    assertDistinctNames(
      [...names, otherName],
      'The first is an alias. Rename the other with .param() or the option "names", or hide it with .hidden().',
    )
  }
  return Object.entries(declared).map(([name, target]) => compileAlias(fieldTable, name, target))
}

/** Finds the alias that a key's segments start with. */
export function findAlias(aliases: readonly Alias[], segments: readonly string[]): Alias | undefined {
  return aliases.find(({ path }) => startsWithPath(segments, path))
}

function compileAlias(fieldTable: FieldTable, name: string, target: unknown): Alias {
  const createError = (reason: string) => new TypeError(`The alias "${name}" ${reason}.`)
  const [, key, word] = (typeof target === 'string' && TARGET.exec(target)) || []
  if (!key) throw createError("needs a target such as 'price[lt]' or 'author.name'")

  const relations = resolveFieldPath(fieldTable, key, true)
  const field = relations.pop()
  if (!field) throw createError(`refers to "${key}", which is not the key of a field`)
  // Conditions refer to fields by key, so this one would be taken for the virtual filter's.
  if (fieldTable.fields.some(({ virtual, node }) => virtual && node.key === (relations[0] ?? field).node.key))
    throw createError(`refers to "${key}", whose key a virtual filter also has. Rename the virtual filter`)

  const wanted = word ?? (field.node.kind === 'array' ? 'has' : 'eq')
  const op = getOperators(field.node).find((operator) => operator === wanted)
  if (!op) throw createError(`has the operator "${wanted}", which "${key}" lacks`)
  const explicit = word !== undefined
  const hasNullTest = field.node.param !== '' && field.operators.includes('null')
  const takesNull = hasNullTest && (op === 'eq' || op === 'ne')
  return { name, path: toNameSegments(name), relations, field, op, explicit, takesNull }
}
