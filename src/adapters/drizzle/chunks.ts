import { Param, SQL, type SQLChunk, type SQLWrapper, StringChunk } from 'drizzle-orm'
import { createSqlBuilder } from '../sql/primitives.js'

/** Text stands for itself here, and a list for its parts. Drizzle is given one flat list, which it writes fastest. */
export type Piece = string | SQLWrapper | readonly Piece[]

function raw(fragments: readonly string[], ...pieces: Piece[]): Piece {
  const parts: Piece[] = [fragments[0] ?? '']
  for (let at = 0; at < pieces.length; at++) parts.push(pieces[at] ?? '', fragments[at + 1] ?? '')
  return parts
}

export function joined(pieces: readonly Piece[], separator: string): Piece {
  const parts: Piece[] = []
  for (const piece of pieces) parts.push(parts.length > 0 ? separator : '', piece)
  return parts
}

export const PIECES = createSqlBuilder<Piece>({
  raw,
  // With no column, since its encoder may round a bound.
  bind: (value) => new Param(value),
  list: (items) => ['(', joined(items, ', '), ')'],
  binary: (left, operator, right) => [left, ` ${operator} `, right],
  join: (junction, operands) => joined(operands, ` ${junction} `),
  parens: (piece) => ['(', piece, ')'],
  select: ({ select, from, join, where, firstBy, firstOnly }) =>
    raw`(select ${select} from ${from}${join ? raw` inner join ${join.table} on ${join.on}` : ''} where ${where}${firstBy ? raw` order by ${firstBy} limit 1` : firstOnly ? ' limit 1' : ''})`,
})

export function toDrizzleSql(whole: Piece): SQL {
  const chunks: SQLChunk[] = []
  let text = ''
  function add(piece: Piece): void {
    if (typeof piece === 'string') {
      text += piece
    } else if (Array.isArray(piece)) {
      for (const part of piece) add(part)
    } else {
      if (text !== '') chunks.push(new StringChunk(text))
      chunks.push(piece as SQLWrapper)
      text = ''
    }
  }
  add(whole)
  if (text !== '') chunks.push(new StringChunk(text))
  return new SQL(chunks)
}

/** Hides a column from Drizzle 0.45's relational queries, which point every one that they see at their own table. */
export function sealed(piece: Piece): SQLWrapper {
  return { getSQL: () => toDrizzleSql(piece), shouldOmitSQLParens: () => true }
}
