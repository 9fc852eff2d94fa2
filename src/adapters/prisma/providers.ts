// The differences between the databases that Prisma supports, including how each one matches text.

import type { StorageType } from '../../ast/field-node.js'
import { throwFilterError } from '../../execute/errors.js'
import type { TextMatch } from '../../lower/core-node.js'
import { dependsOnPadding, escapeLike } from '../../sql/like.js'
import { createEntry, onField, type Where } from './filter-object.js'

/** The SQL adapters spell Postgres as `postgres`. */
export type ProviderName = 'postgresql' | 'postgres' | 'mysql' | 'sqlite'

/** What Prisma can do on one database. */
export interface Provider {
  /** The database's name in error messages. */
  readonly label: string
  readonly hasArrays: boolean
  /** Whether the database has a real boolean type. The others store a small integer. */
  readonly hasBooleans?: true
  /** Whether a `BigInt` can be 2^63 or more. */
  readonly hasUnsigned?: true
  /** Whether a time can be negative, or later than 24:00. */
  readonly hasLongTimes?: true
  /** Whether Prisma's JSON filters can select exactly the right rows. */
  readonly hasJson?: true
  /** Whether null sorts after every value in ascending order, by default. */
  readonly nullIsGreatest: boolean
  /** Whether a float can be compared with infinity. */
  readonly hasInfinity?: true
  /** Whether a column can hold the date 0000-00-00. */
  readonly hasZeroDates?: true
  /**
   * Whether enums and times are stored as the text that Prisma writes. Times then have millisecond precision.
   */
  readonly storesAsText?: true
  /** Whether a decimal is stored, and summed, as a double. */
  readonly storesDecimalsAsFloats?: true
  /** Whether a single-precision column is converted to a double for a comparison. */
  readonly widensSingles?: true
  /** The storage types for which `in` gives wrong results, so that each value needs a separate comparison. */
  readonly inexactInLists?: readonly StorageType[]
  /** Whether the trailing spaces of a `char(n)` affect comparisons. */
  readonly keepsPadding?: true
  /** The limits of one statement, minus some room for the caller's conditions and the sort. */
  readonly capacity?: { readonly joins: number; readonly values: number }
  /** The maximum number of values that Prisma binds in one statement, unless `capacity` is lower. */
  readonly maxParameters?: number
  /** Whether the planner turns subqueries into joins. */
  readonly joinsSubqueries?: true
  /** Builds the filter for a text match. It ignores `negated`, which is applied afterwards. */
  match(match: TextMatch): Where
}

function getMatchOperator({ atStart, atEnd }: TextMatch): string {
  if (atStart) return atEnd ? 'equals' : 'startsWith'
  return atEnd ? 'endsWith' : 'contains'
}

/**
 * Builds a LIKE filter. Without `mode`, Prisma compiles `equals` to `=`. So a match on the whole value is
 * written as "starts with the text, and has no character after it".
 */
function toLikeFilter(match: TextMatch, literal: string): Where {
  if (match.atStart && match.atEnd)
    return onField(match.field, { startsWith: literal, not: { startsWith: `${literal}_` } })
  return onField(match.field, { [getMatchOperator(match)]: literal })
}

function rejectPaddedMatch({ field }: TextMatch): never {
  return throwFilterError(
    'invalid_operator',
    field,
    'Cannot match the end of this text, which this database pads with spaces.',
  )
}

/** A run of this many spaces is assumed to be padding, wherever it is in the value. */
const MAX_PADDING_TRIED = 64

/**
 * Builds a case-insensitive match on a `char(n)` column. Prisma ignores the padding for LIKE and `in`, but
 * not for ILIKE. So "ends with" tries each length of padding.
 */
function matchPaddedIgnoringCase(match: TextMatch, literal: string): Where {
  const { field, text, atStart, atEnd } = match
  if (!atEnd) rejectPaddedMatch(match)
  if (atStart) return onField(field, { in: [text], mode: 'insensitive' })
  const withPadding = (_: unknown, spaces: number) =>
    onField(field, {
      [spaces < MAX_PADDING_TRIED ? 'endsWith' : 'contains']: literal + ' '.repeat(spaces),
      mode: 'insensitive',
    })
  return { OR: Array.from({ length: MAX_PADDING_TRIED + 1 }, withPadding) }
}

const postgresql: Provider = {
  label: 'Postgres',
  hasArrays: true,
  hasBooleans: true,
  hasJson: true,
  nullIsGreatest: true,
  hasInfinity: true,
  maxParameters: 32_766,
  joinsSubqueries: true,
  // Always set `mode`. Only Postgres accepts it, so a caller who forgot `provider` gets an error, not wrong
  // rows.
  match(match) {
    const literal = escapeLike(match.text, '\\')
    if (match.ignoreCase && dependsOnPadding(match)) return matchPaddedIgnoringCase(match, literal)
    const filter = createEntry(getMatchOperator(match), literal)
    filter.mode = match.ignoreCase ? 'insensitive' : 'default'
    return onField(match.field, filter)
  },
}

const mysql: Provider = {
  label: 'MySQL',
  nullIsGreatest: false,
  widensSingles: true,
  hasZeroDates: true,
  hasLongTimes: true,
  hasUnsigned: true,
  // Prisma sends decimals as text, and MySQL compares a list of text as doubles. MySQL 8.4 also misses rows
  // when it compares a time with a list.
  inexactInLists: ['decimal', 'time'],
  capacity: { joins: 50, values: Infinity },
  maxParameters: 65_535,
  joinsSubqueries: true,
  hasArrays: false,
  match: (match) => toLikeFilter(match, escapeLike(match.text, '\\')),
}

const sqlite: Provider = {
  label: 'SQLite',
  nullIsGreatest: false,
  storesAsText: true,
  storesDecimalsAsFloats: true,
  keepsPadding: true,
  inexactInLists: ['padded'],
  capacity: { joins: 50, values: 950 },
  hasArrays: false,
  match(match) {
    if (dependsOnPadding(match)) rejectPaddedMatch(match)
    // SQLite's LIKE ignores case, and Prisma cannot escape its wildcards. A range has neither problem.
    // https://github.com/prisma/orm/issues/23611
    if (match.atStart && !match.ignoreCase)
      return onField(match.field, { gte: match.text, lt: `${match.text}\u{10ffff}` })
    if (/[%_]/.test(match.text)) {
      throwFilterError(
        'invalid_value',
        match.field,
        'Expected text with no % or _, which this database cannot search for.',
      )
    }
    return toLikeFilter(match, match.text)
  },
}

const PROVIDERS: Record<Exclude<ProviderName, 'postgres'>, Provider> = { postgresql, mysql, sqlite }

export function getProvider(name: ProviderName = 'postgresql'): Provider {
  if (name === 'postgres') return postgresql
  if (Object.hasOwn(PROVIDERS, name)) return PROVIDERS[name]
  throw new TypeError(`The option "provider" must be one of ${Object.keys(PROVIDERS).join(', ')}.`)
}
