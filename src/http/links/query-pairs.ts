// Rewrites any input of `parse` as the pairs of a query string with the same meaning.

import type { Binding, ObjectBinding } from '../../model/binding-plan.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { isPlainObject } from '../../model/plain-object.js'
import { splitKey, startsWithPath } from '../../model/url-key.js'
import { flattenMembers, isSkipped } from '../../parse/filter/flatten.js'
import { resolveKey } from '../../parse/filter/resolve-key.js'
import type { ResolvedKey } from '../../parse/filter/resolved-key.js'
import { detectInput } from '../../parse/input/detect-input.js'
import { getModelNames } from '../../parse/input/names.js'
import { readPairs } from '../../parse/input/pairs.js'
import type { ParseContext } from '../../parse/input/parse-context.js'
import { type Input, normalizeInput, type ParamEntry } from '../../parse/input/source.js'
import { callToJson } from '../../scalars/to-json.js'

/** A key and a value, both percent-encoded. */
export type QueryPair = readonly [key: string, value: string]

type TextPair = readonly [key: string, text: string]

/** Returns the input's parameters in order, percent-encoded so that they are safe in a `Link` header. */
export function toQueryPairs(plan: FilterPlan, input: Input, context: ParseContext): QueryPair[] {
  const pairs: QueryPair[] = []
  readPairs(normalizeInput(detectInput(input, getModelNames(plan)).input), context, {
    addEncoded: (key, value) => pairs.push([escapeUnsafe(key), escapeUnsafe(value)]),
    add(key, value) {
      for (const [name, text] of flattenEntry(plan, [key, value])) pairs.push([encode(name), encode(text)])
    },
  })
  return pairs
}

/**
 * Percent-encodes text, except for commas, which RFC 3986 allows in a query. A lone surrogate, on which
 * `encodeURIComponent` throws, becomes U+FFFD.
 */
export function encode(text: string): string {
  return encodeURIComponent(text.replace(/\p{Surrogate}/gu, '\ufffd'))
    .replaceAll("'", '%27')
    .replaceAll('%2C', ',')
}

/**
 * Percent-encodes the unsafe characters in text that is already encoded. Existing escapes are kept as they
 * are, because other code that reads the URL may expect an encoding other than UTF-8.
 */
function escapeUnsafe(encoded: string): string {
  return encoded.replace(/%(?![\da-f]{2})|[^\w.~%+-]+/gi, encode)
}

function flattenEntry(plan: FilterPlan, [key, value]: ParamEntry): TextPair[] {
  const resolved = resolveKey(plan, key)
  if (resolved.kind === 'param') return flattenParam(plan.params, key, value)
  if (isContainer(value))
    return flattenMembers(resolved, key, value).flatMap((member) => flattenEntry(plan, member))
  if (isSkipped(resolved, value)) return []
  return value === null ? [toNullPair(resolved, key)] : toTextPairs(key, value)
}

/** `{ price: { ne: null } }` gives `price[null]=false`. Outside `eq` and `ne`, null is the same as blank. */
function toNullPair(resolved: ResolvedKey, key: string): TextPair {
  if (resolved.kind === 'control' && resolved.control === 'inGroup' && resolved.member)
    return [`${key}[null]`, 'true']
  if (resolved.kind !== 'condition' || resolved.operand !== 'value') return [key, '']
  if (resolved.alias) return [`${key}[null]`, 'true']
  const nullKey = resolved.explicit ? key.replace(/[^.[\]]+(?=\]?\s*$)/, 'null') : `${key}[null]`
  return [nullKey, String(resolved.op === 'eq')]
}

/** Writes one of the model's `params` with brackets, or as JSON where brackets would change its meaning. */
function flattenParam(params: ObjectBinding, key: string, value: unknown): TextPair[] {
  if (!isContainer(value)) return value === undefined ? [] : toTextPairs(key, value)
  const members = Object.entries(value).filter(([, inner]) => inner !== undefined)
  const needsJson =
    members.length === 0 || members.some(([name, inner]) => inner === null || /^$|^\s|\s$|[[\]\0]/.test(name))
  if (needsJson && findBinding(params, splitKey(key).segments)?.kind !== 'scalar')
    return [[key, JSON.stringify(value, (_, inner) => (typeof inner === 'bigint' ? String(inner) : inner))]]
  return members.flatMap(([name, inner]) => flattenParam(params, `${key}[${name}]`, inner))
}

function findBinding(
  binding: Binding | ObjectBinding,
  segments: readonly string[],
): Binding | ObjectBinding | undefined {
  if (segments.length === 0 || binding.kind === 'scalar') return binding
  if (binding.kind !== 'object') return findBinding(binding.item, segments.slice(1))
  const property = binding.properties.find(({ path }) => startsWithPath(segments, path))
  return property && findBinding(property.binding, segments.slice(property.path.length))
}

/** Returns no pair for a value that has no text, such as an uploaded file. */
function toTextPairs(key: string, value: unknown): TextPair[] {
  if (value === null || value === undefined) return [[key, '']]
  if (typeof value !== 'object' && typeof value !== 'function') return [[key, String(value)]]
  const text = callToJson(value)
  return typeof text === 'string' ? [[key, text]] : []
}

function isContainer(value: unknown): value is object {
  return Array.isArray(value) || isPlainObject(value)
}
