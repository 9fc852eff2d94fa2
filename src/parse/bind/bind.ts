import { quoteExcerpt } from '../../ast/filter-error.js'
import type { TimeSpan } from '../../ast/filter-node.js'
import type { Binding, BoundProperty, ObjectBinding } from '../../model/binding-plan.js'
import { deepCopy } from '../../model/plain-object.js'
import type { QueryPlan } from '../../model/query-plan.js'
import { isIndex, splitKey } from '../../model/url-key.js'
import { isStorableText } from '../../scalars/string.js'
import { toEntries } from '../input/pairs.js'
import { ParseContext } from '../input/parse-context.js'
import { checkLength } from '../input/read-value.js'
import { type Input, normalizeInput, type ParamEntry } from '../input/source.js'
import { ParamNode } from './param-node.js'
import { toSparseObject } from './sparse-object.js'

export function parseQuery({ settings, params }: QueryPlan, input: Input): object {
  const context = new ParseContext(settings)
  const entries = toEntries(normalizeInput(input), context)
  const ours = settings.unknown === 'reject' ? entries : entriesFor(params, entries)
  const bound = bindObject(params, ParamNode.of(ours, context), context)
  context.throwIssues()
  return bound
}

/** Binds a filter model's `params`. One that has none binds nothing. */
export function bindParams(
  binding: ObjectBinding,
  entries: readonly ParamEntry[],
  context: ParseContext,
): object {
  if (binding.properties.length === 0) return {}
  return bindObject(binding, ParamNode.of(entriesFor(binding, entries), context), context)
}

/** Leaves out what belongs to someone else, however it is written. */
function entriesFor(binding: ObjectBinding, entries: readonly ParamEntry[]): ParamEntry[] {
  return entries.filter(([key]) => declares(binding, splitKey(key).segments[0]?.toLowerCase()))
}

function declares({ properties }: ObjectBinding, head: string | undefined): boolean {
  return properties.some(({ path }) => path[0] === head)
}

function bindObject({ properties, create }: ObjectBinding, sent: ParamNode, context: ParseContext): object {
  if (context.settings.unknown === 'reject') rejectUndeclared(properties, sent, 0, context)
  const values = properties.map(({ name, path, binding }) => {
    const found =
      path.length === 1 ? sent.member(name) : splitKey(name).segments.reduce((at, n) => at.member(n), sent)
    return bindProperty(binding, found, context)
  })
  // A factory and its setters never see a request that is already refused.
  if (context.issueCount > 0) return {}
  const target = (create?.() ?? {}) as Record<string, unknown>
  for (const [index, { key }] of properties.entries()) {
    if (values[index] !== undefined) target[key] = values[index]
  }
  return target
}

function bindProperty(binding: Binding, sent: ParamNode, context: ParseContext): unknown {
  const issues = context.issueCount
  const value = bindValue(binding, sent, context)
  if (value !== undefined || context.issueCount > issues) return value
  if (binding.spec.required) return sent.report('missing_value', 'Expected a value, which is required.')
  // Each request gets a default of its own, which its handler may change.
  return deepCopy(binding.spec.default)
}

function bindValue(binding: Binding, sent: ParamNode, context: ParseContext): unknown {
  if (sent.isBlank) return sent.isNull && binding.spec.nullable ? null : undefined
  if (binding.kind !== 'scalar' && sent.isSpaces) return undefined
  switch (binding.kind) {
    case 'scalar': {
      const value = sent.read(binding.type)
      return binding.type.name === 'datetime' ? (value as TimeSpan | undefined)?.start : value
    }
    case 'object':
      return bindObject(binding, sent, context)
    case 'array':
      return (binding.item.kind === 'scalar' ? sent.commaItems(binding.item.type) : sent.items())
        .map((item) => bindProperty(binding.item, item, context))
        .filter((item) => item !== undefined)
    case 'record':
      return bindRecord(binding.item, sent, context)
  }
}

function bindRecord(item: Binding, sent: ParamNode, context: ParseContext): object {
  const members = sent.entries()
  if (members.size > context.limits.listLength) context.throwLimitExceeded('listLength', sent.param)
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

function rejectUndeclared(
  properties: readonly BoundProperty[],
  sent: ParamNode,
  depth: number,
  context: ParseContext,
): void {
  const mayBeList = properties.some(({ path }) => isIndex(path[depth] ?? ''))
  for (const [name, member] of sent.members(mayBeList)) {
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
