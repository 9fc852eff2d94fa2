// SQL as text and bound values, and how it is written out for a driver.

import { createTextBuilder, type TextPiece } from '../../sql/text-primitives.js'
import type { PlaceholderStyle, SqlValue, SqlValues } from './types.js'

export type PlainSql = TextPiece<{ readonly value: SqlValue }>

// Not every driver can bind a bigint. Only the Postgres dialect binds one, and Postgres reads it from text.
export const PLAIN_SQL = createTextBuilder((value) => ({
  value: typeof value === 'bigint' ? String(value) : (value as SqlValue),
}))

export interface Placeholders {
  readonly style: PlaceholderStyle
  readonly firstIndex: number
  /** The start of each name, in the `named` style. */
  readonly prefix: string
}

/** Returns what to pass to the driver, such as `{ text: '"books"."id" = $1', values: [7] }`. */
export function render(
  sql: PlainSql,
  { style, firstIndex, prefix }: Placeholders,
): { text: string; values: SqlValues<PlaceholderStyle> } {
  const values: SqlValue[] = []
  const marker = style === 'named' ? `:${prefix}` : '$'
  let text = ''
  function write(piece: PlainSql): void {
    if (typeof piece === 'string') text += piece
    else if (isSequence(piece)) for (const part of piece) write(part)
    else {
      text += style === 'positional' ? '?' : marker + (firstIndex + values.length)
      values.push(piece.value)
    }
  }
  write(sql)
  if (style !== 'named') return { text, values }
  return { text, values: Object.fromEntries(values.map((value, at) => [prefix + (firstIndex + at), value])) }
}

/** Writes SQL with `?` placeholders, for code that only inspects it. */
export function renderPositional(sql: PlainSql): { text: string; values: SqlValue[] } {
  return render(sql, { style: 'positional', firstIndex: 1, prefix: '' }) as {
    text: string
    values: SqlValue[]
  }
}

export function countParameters(sql: PlainSql): number {
  return renderPositional(sql).values.length
}

const isSequence = Array.isArray as (piece: PlainSql) => piece is readonly PlainSql[]
