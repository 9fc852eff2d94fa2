import { listNames } from '../../ast/filter-error.js'
import type { ValueType } from './value-type.js'

const BOOLEANS = new Map([
  ['true', true],
  ['1', true],
  ['yes', true],
  ['on', true],
  ['false', false],
  ['0', false],
  ['no', false],
  ['off', false],
])

export const booleanType: ValueType<boolean> = {
  name: 'boolean',
  read: (text) => BOOLEANS.get(text.toLowerCase()),
  expected: () => 'true or false',
  schema: () => ({ type: 'boolean' }),
}

type Member = string | number

export type EnumSource = readonly Member[] | Readonly<Record<string, Member>>

export interface EnumType extends ValueType<Member> {
  /** Each member under the name that a URL gives it. */
  readonly named: readonly (readonly [name: string, member: Member])[]
}

export function enumType(source: EnumSource): EnumType {
  const named = nameMembers(source)
  if (named.length === 0) throw new TypeError('f.enum() needs at least one member.')
  const members = named.map(([, member]) => member)
  const names = named.map(([name]) => name)

  const spellings = [...named, ...members.map((member) => [String(member), member] as const)]
  const exact = new Map(spellings)
  // Members that differ only in case can be told apart only by their exact spelling.
  const folded = new Map<string, Member | undefined>()
  for (const [name, member] of spellings) {
    const lower = name.toLowerCase()
    folded.set(lower, folded.has(lower) && folded.get(lower) !== member ? undefined : member)
  }

  return {
    name: 'enum',
    members,
    named,
    read: (text) => exact.get(text) ?? folded.get(text.toLowerCase()),
    expected: () => `one of ${listNames(names)}`,
    schema: () => ({ type: 'string', enum: [...names] }),
  }
}

export function isEnum(type: ValueType): type is EnumType {
  return type.name === 'enum'
}

function nameMembers(source: EnumSource): [string, Member][] {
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
