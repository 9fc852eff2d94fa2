// Quotes table and column names. Some libraries replace `?` or `:name` even inside a quoted name, such as "paid?".

import type { Dialect } from '../../sql/dialect.js'
import type { PlainSql } from './text.js'
import type { PlaceholderStyle } from './types.js'

export interface NameQuoter {
  quote(name: string): string
  /** Returns a `TypeError` if a name that was quoted caused the error. Otherwise returns the error itself. */
  explain(error: unknown): unknown
}

export function createNameQuoter(dialect: Dialect<PlainSql>, style: PlaceholderStyle): NameQuoter {
  let misreadName: string | undefined
  return {
    quote(name) {
      const quoted = dialect.quoteIdentifier(name)
      if (style === 'numbered' || !MARKER.test(name)) return quoted
      if (name.includes('?')) misreadName ??= name
      return dialect.hidePlaceholdersInName?.(quoted, style) ?? quoted
    },
    explain(cause) {
      if (misreadName === undefined || !(cause instanceof Error) || !KNEX_MISCOUNT.test(cause.message))
        return cause
      return new TypeError(
        `Knex takes the ? in the name "${misreadName}" for a placeholder. Pass the option placeholders: 'named'.`,
        { cause },
      )
    },
  }
}

/** What a library may take for a placeholder, or for the start of a string. `\?` is already escaped for Knex. */
const MARKER = /(?<!\\)\?|[:'"]/

const KNEX_MISCOUNT = /^Expected \d+ bindings/
