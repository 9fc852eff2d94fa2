import type { FieldNode, StorageType } from '../../ast/field-node.js'
import type { TextMatch } from '../../lower/core-node.js'
import { throwFilterError } from '../shared/errors.js'
import { dependsOnPadding, escapeLike } from '../shared/like.js'

export type ProviderName = 'postgresql' | 'mysql' | 'sqlite'

export type Where = Record<string, unknown>

/** `{ [key]: value }`, which V8 builds several times as slowly. */
export function entry(key: string, value: unknown): Where {
  const where: Where = {}
  where[key] = value
  return where
}

export function on({ key }: FieldNode, filter: Where): Where {
  return entry(key, filter)
}

/** Where Prisma's providers differ. */
export interface Provider {
  readonly label: string
  readonly hasArrays: boolean
  /** Whether `Boolean` is a type of its own, and not a small integer. */
  readonly hasBooleans?: true
  /** Whether a `BigInt` can be 2^63 or more. */
  readonly hasUnsigned?: true
  /** Whether a time can be negative, or later than 24:00. */
  readonly hasLongTimes?: true
  /** Whether its filters on JSON can be exact. */
  readonly hasJson?: true
  readonly nullIsGreatest: boolean
  readonly holdsInfinity?: true
  /** Whether a column can hold the date 0000-00-00. */
  readonly hasZeroDates?: true
  /** Whether enums and times are held as Prisma writes them: as text, and to the millisecond. */
  readonly holdsText?: true
  /** Whether a column of four bytes is made a double to be compared. */
  readonly widensSingles?: true
  /** The forms whose values must be compared one by one. */
  readonly inexactInLists?: readonly StorageType[]
  /** Whether the spaces that end a `char(n)` count. */
  readonly keepsPadding?: true
  /** What one statement can hold, less some room for the caller's own conditions and for the sort. */
  readonly capacity?: { readonly joins: number; readonly values: number }
  /** The most values that Prisma binds in one statement, where `capacity` sets no lower limit. */
  readonly maxParameters?: number
  /** Whether the planner turns subqueries into joins. */
  readonly joinsSubqueries?: true
  /** The match, leaving aside `negated`. */
  match(match: TextMatch): Where
}

function operatorOf({ atStart, atEnd }: TextMatch): string {
  if (atStart) return atEnd ? 'equals' : 'startsWith'
  return atEnd ? 'endsWith' : 'contains'
}

/** With no `mode`, `equals` is no LIKE. So a whole value is one that starts so and has nothing after. */
function like(match: TextMatch, literal: string): Where {
  if (match.atStart && match.atEnd)
    return on(match.field, { startsWith: literal, not: { startsWith: `${literal}_` } })
  return on(match.field, { [operatorOf(match)]: literal })
}

function refusePadded({ field }: TextMatch): never {
  return throwFilterError(
    'invalid_operator',
    field,
    'Expected no match on the end of this text, which this database pads.',
  )
}

/** So many spaces in a row are taken for padding. */
const LONG_GAP = 64

/** Prisma drops a `char(n)`'s padding for LIKE and for `in`, but not for ILIKE. */
function matchPaddedInAnyCase(match: TextMatch, literal: string): Where {
  const { field, text, atStart, atEnd } = match
  if (!atEnd) refusePadded(match)
  if (atStart) return on(field, { in: [text], mode: 'insensitive' })
  const withPadding = (_: unknown, spaces: number) =>
    on(field, {
      [spaces < LONG_GAP ? 'endsWith' : 'contains']: literal + ' '.repeat(spaces),
      mode: 'insensitive',
    })
  return { OR: Array.from({ length: LONG_GAP + 1 }, withPadding) }
}

const postgresql: Provider = {
  label: 'Postgres',
  hasArrays: true,
  hasBooleans: true,
  hasJson: true,
  nullIsGreatest: true,
  holdsInfinity: true,
  maxParameters: 32_766,
  joinsSubqueries: true,
  // Only Postgres knows `mode`, so saying it always makes a forgotten `provider` an error.
  match(match) {
    const literal = escapeLike(match.text, '\\')
    if (match.ignoreCase && dependsOnPadding(match)) return matchPaddedInAnyCase(match, literal)
    const filter = entry(operatorOf(match), literal)
    filter.mode = match.ignoreCase ? 'insensitive' : 'default'
    return on(match.field, filter)
  },
}

const mysql: Provider = {
  label: 'MySQL',
  nullIsGreatest: false,
  widensSingles: true,
  hasZeroDates: true,
  hasLongTimes: true,
  hasUnsigned: true,
  // Prisma sends decimals as text, and a list of text is compared as doubles. MySQL 8.4 misses rows in a list of times.
  inexactInLists: ['decimal', 'time'],
  capacity: { joins: 50, values: Infinity },
  maxParameters: 65_535,
  joinsSubqueries: true,
  hasArrays: false,
  match: (match) => like(match, escapeLike(match.text, '\\')),
}

const sqlite: Provider = {
  label: 'SQLite',
  nullIsGreatest: false,
  holdsText: true,
  keepsPadding: true,
  inexactInLists: ['padded'],
  capacity: { joins: 50, values: 950 },
  hasArrays: false,
  match(match) {
    if (dependsOnPadding(match)) refusePadded(match)
    // A range keeps case and has no wildcards, which LIKE cannot offer here.
    if (match.atStart && !match.ignoreCase)
      return on(match.field, { gte: match.text, lt: `${match.text}\u{10ffff}` })
    if (/[%_]/.test(match.text)) {
      throwFilterError(
        'invalid_value',
        match.field,
        'Expected text with no % or _, which this database cannot search for.',
      )
    }
    return like(match, match.text)
  },
}

const PROVIDERS: Record<ProviderName, Provider> = { postgresql, mysql, sqlite }

export function providerNamed(name: ProviderName = 'postgresql'): Provider {
  if (Object.hasOwn(PROVIDERS, name)) return PROVIDERS[name]
  throw new TypeError(`The option "provider" must be one of ${Object.keys(PROVIDERS).join(', ')}.`)
}
