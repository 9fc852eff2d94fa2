import { Param, SQL, type SQLChunk, type SQLWrapper, StringChunk } from 'drizzle-orm'
import { createTextBuilder, type TextPiece } from '../../sql/text-primitives.js'

/** A piece of SQL: text, one of Drizzle's objects, or an array of pieces. */
export type Piece = TextPiece<SQLWrapper>

// A parameter is not given its column, because the column's encoder may round the value.
export const PIECES = createTextBuilder<SQLWrapper>((value) => new Param(value))

export function isWrapper(piece: Piece): piece is SQLWrapper {
  return typeof piece !== 'string' && !Array.isArray(piece)
}

/** Flattens a piece into one list of chunks, which Drizzle compiles fastest. */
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

/**
 * Hides columns from Drizzle 0.45's relational queries, which requalify every column with their own table.
 * https://github.com/drizzle-team/drizzle-orm/issues/4169
 */
export function hideColumns(piece: Piece): SQLWrapper {
  return { getSQL: () => toDrizzleSql(piece), shouldOmitSQLParens: () => true }
}

export function countParameters(piece: Piece): number {
  if (!Array.isArray(piece)) return Number(piece instanceof Param)
  return piece.reduce((sum: number, part) => sum + countParameters(part), 0)
}
