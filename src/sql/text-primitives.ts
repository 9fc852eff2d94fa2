// SQL primitives for an adapter that builds SQL from text instead of from a tree of nodes.

import { createSqlBuilder, type SqlBuilder } from './primitives.js'

/** A string is SQL text, and an array is its items concatenated. A `Leaf` is a bound value or another object. */
export type TextPiece<Leaf> = string | Leaf | readonly TextPiece<Leaf>[]

export function joinPieces<Leaf>(pieces: readonly TextPiece<Leaf>[], separator: string): TextPiece<Leaf> {
  const parts: TextPiece<Leaf>[] = []
  for (const piece of pieces) parts.push(parts.length > 0 ? separator : '', piece)
  return parts
}

/** `bind` wraps a value in an object, so that it can never be taken for SQL text. */
export function createTextBuilder<Leaf extends object>(
  bind: (value: unknown) => Leaf,
): SqlBuilder<TextPiece<Leaf>> {
  function raw(fragments: readonly string[], ...pieces: TextPiece<Leaf>[]): TextPiece<Leaf> {
    const parts: TextPiece<Leaf>[] = [fragments[0] ?? '']
    for (let index = 0; index < pieces.length; index++)
      parts.push(pieces[index] ?? '', fragments[index + 1] ?? '')
    return parts
  }

  return createSqlBuilder<TextPiece<Leaf>>({
    raw,
    bind,
    list: (items) => ['(', joinPieces<Leaf>(items, ', '), ')'],
    binary: (left, operator, right) => [left, ` ${operator} `, right],
    join: (junction, operands) => joinPieces<Leaf>(operands, ` ${junction} `),
    parens: (piece) => ['(', piece, ')'],
    select({ select, from, join, where, firstBy, limit = firstBy ? 1 : undefined }) {
      const innerJoin = join ? raw` inner join ${join.table} on ${join.on}` : ''
      const orderBy = firstBy ? raw` order by ${firstBy}` : ''
      const limitClause = limit === undefined ? '' : ` limit ${limit}`
      return raw`(select ${select} from ${from}${innerJoin} where ${where}${orderBy}${limitClause})`
    },
  })
}
