import type { EnumMember } from '../ast/field-node.js'
import { listNames } from '../ast/filter-error.js'
import type { ValueType } from './value-type.js'

export type EnumSource = readonly EnumMember[] | Readonly<Record<string, EnumMember>>

export interface EnumType extends ValueType<EnumMember> {
  /** Each member under the name that a URL gives it. */
  readonly named: readonly (readonly [name: string, member: EnumMember])[]
  /** Those, and each member under its label. */
  readonly searched: EnumType['named']
}

export function enumType(
  source: EnumSource,
  stored?: Readonly<Record<string, EnumMember | undefined>>,
): EnumType {
  const named = nameMembers(source)
  if (named.length === 0) throw new TypeError('f.enum() needs at least one member.')
  const members = named.map(([, member]) => member)
  const names = named.map(([name]) => name)

  const labels = stored && toLabels(members, stored)
  const labelled = members.flatMap((member, at) => (labels ? [[String(labels[at]), member] as const] : []))

  const own = [...named, ...members.map((member) => [String(member), member] as const)]
  // One member's label may be another's name, which it then does not take.
  const spellings = [...own, ...labelled.filter(([label]) => !own.some(([name]) => name === label))]
  const exact = new Map(spellings)
  // Members that differ only in case can be told apart only by their exact spelling.
  const folded = new Map<string, EnumMember | undefined>()
  for (const [name, member] of spellings) {
    const lower = name.toLowerCase()
    folded.set(lower, folded.has(lower) && folded.get(lower) !== member ? undefined : member)
  }

  return {
    name: 'enum',
    members,
    labels,
    named,
    searched: [...named, ...labelled.filter((_, at) => typeof labels?.[at] === 'string')],
    read: (text) => exact.get(text) ?? folded.get(text.toLowerCase()),
    expected: () => `one of ${listNames(names)}`,
    schema: () => ({ type: 'string', enum: [...names] }),
  }
}

export function isEnum(type: ValueType): type is EnumType {
  return type.name === 'enum'
}

function toLabels(
  members: readonly EnumMember[],
  stored: Readonly<Record<string, EnumMember | undefined>>,
): EnumMember[] {
  if (typeof stored !== 'object')
    throw new TypeError(`The option "stored" of f.enum() maps members to their labels.`)
  const byMember = new Map(Object.entries(stored))
  const stranger = [...byMember.keys()].find((name) => !members.some((member) => String(member) === name))
  if (stranger !== undefined) throw new TypeError(`"${stranger}" in "stored" is not a member of the enum.`)
  const labels = members.map((member) => byMember.get(String(member)) ?? member)
  if (new Set(labels).size < new Set(members).size)
    throw new TypeError('Two members of the enum have one label.')
  return labels
}

function nameMembers(source: EnumSource): [string, EnumMember][] {
  if (Array.isArray(source)) return source.map((member) => [String(member), member])
  const entries = Object.entries(source)
  // A numeric TypeScript enum also maps each number back to its name.
  const numbers = new Set(
    entries.flatMap(([, member]) => (typeof member === 'number' ? [String(member)] : [])),
  )
  return entries
    .filter(([name, member]) => typeof member === 'number' || !numbers.has(name))
    .map(([name, member]) => [typeof member === 'number' ? name : member, member])
}
