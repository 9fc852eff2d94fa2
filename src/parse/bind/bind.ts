import { excerpt } from '../../ast/filter-error.js'
import type { TimeSpan } from '../../ast/filter-node.js'
import { isIndex, splitKey } from '../input/key.js'
import { toEntries } from '../input/pairs.js'
import { type Entry, type Input, toSource } from '../input/source.js'
import { Reading } from '../reading.js'
import type { Settings } from '../settings.js'
import { copy } from '../values/copy.js'
import { checkLength } from '../values/read-value.js'
import { isStorable } from '../values/text.js'
import type { Binding, ObjectBinding, Property } from './binding-plan.js'
import { Sent } from './sent.js'
import { toSparseObject } from './sparse-object.js'

export interface QueryPlan {
  readonly kind: 'query'
  readonly settings: Settings
  readonly params: ObjectBinding
}

export function parseQuery({ settings, params }: QueryPlan, input: Input): object {
  const reading = new Reading(settings)
  const entries = toEntries(toSource(input), reading)
  const ours = settings.unknown === 'reject' ? entries : entriesFor(params, entries)
  const bound = bindObject(params, Sent.of(ours, reading), reading)
  reading.throwIssues()
  return bound
}

/** Binds a filter model's `params`. One that has none binds nothing. */
export function bindParams(binding: ObjectBinding, entries: readonly Entry[], reading: Reading): object {
  if (binding.properties.length === 0) return {}
  return bindObject(binding, Sent.of(entriesFor(binding, entries), reading), reading)
}

/** Leaves out what belongs to someone else, however it is written. */
function entriesFor(binding: ObjectBinding, entries: readonly Entry[]): Entry[] {
  return entries.filter(([key]) => declares(binding, splitKey(key).segments[0]?.toLowerCase()))
}

function declares({ properties }: ObjectBinding, head: string | undefined): boolean {
  return properties.some(({ path }) => path[0] === head)
}

function bindObject({ properties, create }: ObjectBinding, sent: Sent, reading: Reading): object {
  if (reading.settings.unknown === 'reject') rejectUndeclared(properties, sent, 0, reading)
  const values = properties.map(({ name, path, binding }) => {
    const found =
      path.length === 1 ? sent.member(name) : splitKey(name).segments.reduce((at, n) => at.member(n), sent)
    return bindProperty(binding, found, reading)
  })
  // A factory and its setters never see a request that is already refused.
  if (reading.issueCount > 0) return {}
  const target = (create?.() ?? {}) as Record<string, unknown>
  for (const [index, { key }] of properties.entries()) {
    if (values[index] !== undefined) target[key] = values[index]
  }
  return target
}

function bindProperty(binding: Binding, sent: Sent, reading: Reading): unknown {
  const issues = reading.issueCount
  const value = bindValue(binding, sent, reading)
  if (value !== undefined || reading.issueCount > issues) return value
  if (binding.spec.required) return sent.report('missing_value', 'Expected a value, which is required.')
  // Each request gets a default of its own, which its handler may change.
  return copy(binding.spec.default)
}

function bindValue(binding: Binding, sent: Sent, reading: Reading): unknown {
  if (sent.isBlank) return sent.isNull && binding.spec.nullable ? null : undefined
  if (binding.kind !== 'scalar' && sent.isSpaces) return undefined
  switch (binding.kind) {
    case 'scalar': {
      const value = sent.read(binding.type)
      return binding.type.name === 'datetime' ? (value as TimeSpan | undefined)?.start : value
    }
    case 'object':
      return bindObject(binding, sent, reading)
    case 'array':
      return (binding.item.kind === 'scalar' ? sent.commaItems(binding.item.type) : sent.items())
        .map((item) => bindProperty(binding.item, item, reading))
        .filter((item) => item !== undefined)
    case 'record':
      return bindRecord(binding.item, sent, reading)
  }
}

function bindRecord(item: Binding, sent: Sent, reading: Reading): object {
  const members = sent.entries()
  if (members.size > reading.limits.listLength) reading.exceed('listLength', sent.param)
  const entries: [string, unknown][] = []
  for (const [name, member] of members) {
    if (name === '__proto__') continue
    if (!isStorable(name)) member.report('invalid_value', 'Expected a name in UTF-8, with no NUL character.')
    const value = checkLength(name, member.param, reading) ? bindProperty(item, member, reading) : undefined
    if (value !== undefined) entries.push([name, value])
  }
  return toSparseObject(entries)
}

function rejectUndeclared(
  properties: readonly Property[],
  sent: Sent,
  depth: number,
  reading: Reading,
): void {
  const mayBeList = properties.some(({ path }) => isIndex(path[depth] ?? ''))
  for (const [name, member] of sent.members(mayBeList)) {
    const matching = properties.filter(({ path }) => path[depth] === name)
    if (matching.length === 0) {
      const names = () => properties.map((property) => splitKey(property.name).segments[depth] ?? '')
      member.report(
        'unknown_field',
        `Expected a known name, but got ${excerpt(name)}.${reading.hint(name, names)}`,
      )
    } else if (matching.every(({ path }) => path.length > depth + 1)) {
      rejectUndeclared(matching, member, depth + 1, reading)
    }
  }
}
