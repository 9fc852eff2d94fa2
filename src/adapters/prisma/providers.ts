import type { TextMatch } from '../../ast/core-node.js'
import { escapeLike } from '../like.js'
import { refuse } from '../refusals.js'

export type ProviderName = 'postgresql' | 'mysql' | 'sqlite'

export type Where = Record<string, unknown>

/** `{ [key]: value }`, which V8 builds several times as slowly. */
export function entry(key: string, value: unknown): Where {
  const where: Where = {}
  where[key] = value
  return where
}

/** Where Prisma's providers differ. */
export interface Provider {
  readonly label: string
  readonly hasArrays: boolean
  /** What one statement can hold, less some room for the caller's own conditions and for the sort. */
  readonly capacity?: { readonly joins: number; readonly values: number }
  /** The match as a filter on its field, leaving aside `negated`. */
  match(match: TextMatch): Where
}

function operatorOf({ atStart, atEnd }: TextMatch): string {
  if (atStart) return atEnd ? 'equals' : 'startsWith'
  return atEnd ? 'endsWith' : 'contains'
}

/** With no `mode`, `equals` is no LIKE. So a whole value is one that starts so and has nothing after. */
function like(match: TextMatch, literal: string): Where {
  if (match.atStart && match.atEnd) return { startsWith: literal, not: { startsWith: `${literal}_` } }
  return { [operatorOf(match)]: literal }
}

const postgresql: Provider = {
  label: 'Postgres',
  hasArrays: true,
  // Only Postgres knows `mode`, so saying it always makes a forgotten `provider` an error.
  match(match) {
    const filter = entry(operatorOf(match), escapeLike(match.text, '\\'))
    filter.mode = match.ignoreCase ? 'insensitive' : 'default'
    return filter
  },
}

const mysql: Provider = {
  label: 'MySQL',
  capacity: { joins: 50, values: Infinity },
  hasArrays: false,
  match: (match) => like(match, escapeLike(match.text, '\\')),
}

const sqlite: Provider = {
  label: 'SQLite',
  capacity: { joins: 50, values: 950 },
  hasArrays: false,
  match(match) {
    // A range keeps case and has no wildcards, which LIKE cannot offer here.
    if (match.atStart && !match.ignoreCase) return { gte: match.text, lt: `${match.text}\u{10ffff}` }
    if (/[%_]/.test(match.text)) {
      refuse(
        'invalid_value',
        match.field,
        'Expected text with no % or _, which this database cannot search for.',
      )
    }
    return like(match, match.text)
  },
}

export const PROVIDERS: Record<ProviderName, Provider> = { postgresql, mysql, sqlite }
