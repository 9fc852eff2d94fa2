import { quoteExcerpt } from '../../ast/filter-error.js'
import type { TimeSpan } from '../../ast/filter-node.js'
import type { Binding, BoundProperty, ObjectBinding, QueryPlan } from '../../model/binding-plan.js'
import { deepCopy } from '../../model/plain-object.js'
import { isIndex, splitKey } from '../../model/url-key.js'
import { isStorableText } from '../../scalars/string.js'
import { toEntries } from '../input/pairs.js'
import { ParseContext } from '../input/parse-context.js'
import { checkLength } from '../input/read-value.js'
import { type Input, normalizeInput, type ParamEntry } from '../input/source.js'
import { ParamNode } from './param-node.js'
import { toSparseObject } from './sparse-object.js'

// Binds parameters to the typed object that a query model, or a filter model's `params`, declares.

/** Parses the input of a query model. Throws a `FilterError` with every issue found. */
export function parseQuery({ settings, params }: QueryPlan, input: Input): object {
  const context = new ParseContext(settings)
  const entries = toEntries(normalizeInput(input), context)
  const relevant = settings.unknown === 'reject' ? entries : keepDeclared(params, entries)
  const bound = bindObject(params, ParamNode.fromEntries(relevant, context), context)
  context.throwIssues()
  return bound
}

/** Binds a filter model's `params`. Returns an empty object if it declares none. */
export function bindParams(
  binding: ObjectBinding,
  entries: readonly ParamEntry[],
  context: ParseContext,
): object {
  if (binding.properties.length === 0) return {}
  return bindObject(binding, ParamNode.fromEntries(keepDeclared(binding, entries), context), context)
}

/** Keeps only the entries that the binding declares, so that other parameters cannot cause an error. */
function keepDeclared({ properties }: ObjectBinding, entries: readonly ParamEntry[]): ParamEntry[] {
  return entries.filter(([key]) => {
    const head = splitKey(key).segments[0]?.toLowerCase()
    return properties.some(({ path }) => path[0] === head)
  })
}

function bindObject({ properties, create }: ObjectBinding, node: ParamNode, context: ParseContext): object {
  if (context.settings.unknown === 'reject') rejectUndeclared(properties, node, 0, context)
  const values = properties.map(({ name, path, binding }) => {
    const found =
      path.length === 1
        ? node.member(name)
        : splitKey(name).segments.reduce((parent, segment) => parent.member(segment), node)
    return bindProperty(binding, found, context)
  })
  // The model's factory and its setters are not called for a request that will be rejected.
  if (context.issueCount > 0) return {}
  const target = (create?.() ?? {}) as Record<string, unknown>
  for (const [index, { key }] of properties.entries()) {
    if (values[index] !== undefined) target[key] = values[index]
  }
  return target
}

function bindProperty(binding: Binding, node: ParamNode, context: ParseContext): unknown {
  const issuesBefore = context.issueCount
  const value = bindValue(binding, node, context)
  if (value !== undefined || context.issueCount > issuesBefore) return value
  if (binding.spec.required) return node.report('missing_value', 'Expected a value, which is required.')
  // The default is copied, because the request's handler may mutate it.
  return deepCopy(binding.spec.default)
}

function bindValue(binding: Binding, node: ParamNode, context: ParseContext): unknown {
  if (node.isBlank) return node.isNull && binding.spec.nullable ? null : undefined
  if (binding.kind !== 'scalar' && node.isWhitespace) return undefined
  switch (binding.kind) {
    case 'scalar': {
      const value = node.read(binding.type)
      return binding.type.name === 'datetime' ? (value as TimeSpan | undefined)?.start : value
    }
    case 'object':
      return bindObject(binding, node, context)
    case 'array':
      return (binding.item.kind === 'scalar' ? node.commaSeparatedItems(binding.item.type) : node.items())
        .map((item) => bindProperty(binding.item, item, context))
        .filter((item) => item !== undefined)
    case 'record':
      return bindRecord(binding.item, node, context)
  }
}

function bindRecord(item: Binding, node: ParamNode, context: ParseContext): object {
  const members = node.entries()
  if (members.size > context.limits.listLength) context.throwLimitExceeded('listLength', node.param)
  const entries: [string, unknown][] = []
  for (const [name, member] of members) {
    if (name === '__proto__') continue
    if (!isStorableText(name))
      member.report('invalid_value', 'Expected a name in UTF-8, with no NUL character.')
    const value = checkLength(name, member.param, context) ? bindProperty(item, member, context) : undefined
    if (value !== undefined) entries.push([name, value])
  }
  return toSparseObject(entries)
}

/**
 * Reports each member that no property declares. `depth` is the position within URL names such as
 * `page[size]`.
 */
function rejectUndeclared(
  properties: readonly BoundProperty[],
  node: ParamNode,
  depth: number,
  context: ParseContext,
): void {
  const mayBeList = properties.some(({ path }) => isIndex(path[depth] ?? ''))
  for (const [name, member] of node.members(mayBeList)) {
    const matching = properties.filter(({ path }) => path[depth] === name)
    if (matching.length === 0) {
      const names = () => properties.map((property) => splitKey(property.name).segments[depth] ?? '')
      member.report(
        'unknown_field',
        `Expected a known name, but got ${quoteExcerpt(name)}.${context.suggestName(name, names)}`,
      )
    } else if (matching.every(({ path }) => path.length > depth + 1)) {
      rejectUndeclared(matching, member, depth + 1, context)
    }
  }
}
