import type { EnumMember } from '../ast/field-node.js'
import { listNames } from '../ast/filter-error.js'
import type { ValueType } from './value-type.js'

/** An array of members, a TypeScript enum, or an object whose values are the members. */
export type EnumSource = readonly EnumMember[] | Readonly<Record<string, EnumMember>>

export interface EnumType extends ValueType<EnumMember> {
  /** Each member, paired with its URL name. */
  readonly namedMembers: readonly (readonly [name: string, member: EnumMember])[]
  /** The names that a search matches: the URL names, and the labels that are strings. */
  readonly searchNames: EnumType['namedMembers']
}

/**
 * Creates the type of an enum field. `stored` maps a member to its label, which is the value that the
 * database column holds for it. A client may send a member's name, its value or its label.
 */
export function enumType(
  source: EnumSource,
  stored?: Readonly<Record<string, EnumMember | undefined>>,
): EnumType {
  const named = nameMembers(source)
  if (named.length === 0) throw new TypeError('f.enum() needs at least one member.')
  const members = named.map(([, member]) => member)
  const names = named.map(([name]) => name)

  const labels = stored && toLabels(members, stored)
  const labelled = members.flatMap((member, index) =>
    labels ? [[String(labels[index]), member] as const] : [],
  )

  const namesAndValues = [...named, ...members.map((member) => [String(member), member] as const)]
  // If one member's label is another member's name, the name wins.
  const spellings = [
    ...namesAndValues,
    ...labelled.filter(([label]) => !namesAndValues.some(([name]) => name === label)),
  ]
  const byExactName = new Map(spellings)
  // Matching ignores case, unless two members differ only in case. Those need their exact spelling.
  const byLowerCase = new Map<string, EnumMember | undefined>()
  for (const [name, member] of spellings) {
    const lower = name.toLowerCase()
    byLowerCase.set(lower, byLowerCase.has(lower) && byLowerCase.get(lower) !== member ? undefined : member)
  }

  return {
    name: 'enum',
    members,
    labels,
    namedMembers: named,
    searchNames: [...named, ...labelled.filter((_, index) => typeof labels?.[index] === 'string')],
    read: (text) => byExactName.get(text) ?? byLowerCase.get(text.toLowerCase()),
    expected: () => `one of ${listNames(names)}`,
    schema: () => ({ type: 'string', enum: [...names] }),
  }
}

export function isEnum(type: ValueType): type is EnumType {
  return type.name === 'enum'
}

/** Returns the label of each member, in order. A member that `stored` omits is its own label. */
function toLabels(
  members: readonly EnumMember[],
  stored: Readonly<Record<string, EnumMember | undefined>>,
): EnumMember[] {
  if (typeof stored !== 'object')
    throw new TypeError(
      `The option "stored" of f.enum() must be an object that maps members to their labels.`,
    )
  const byMember = new Map(Object.entries(stored))
  const unknownMember = [...byMember.keys()].find(
    (name) => !members.some((member) => String(member) === name),
  )
  if (unknownMember !== undefined)
    throw new TypeError(`"${unknownMember}" in "stored" is not a member of the enum.`)
  const labels = members.map((member) => byMember.get(String(member)) ?? member)
  if (new Set(labels).size < new Set(members).size)
    throw new TypeError('Two members of the enum have the same label in "stored".')
  return labels
}

/** Pairs each member with its URL name. In a numeric TypeScript enum, that is the member's key. */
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
