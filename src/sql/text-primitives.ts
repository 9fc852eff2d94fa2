// SQL primitives for an adapter that builds SQL from text instead of from a tree of nodes.

import { createSqlBuilder, type SqlBuilder } from './primitives.js'
import { type Select, UNNAMED } from './select.js'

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
    as: (piece, alias) => [piece, ` as ${alias}`],
    select: (select) => ['(', writeSelect(select, select.from), ')'],
  })
}

/** The limit and the offset are not bound, because MySQL rejects them from a driver that binds numbers as doubles. */
export function writeSelect<Leaf>(select: Select<TextPiece<Leaf>>, from: TextPiece<Leaf>): TextPiece<Leaf> {
  const { columns, isDistinct, joins = [], where, groupBy, orderBy, limit, offset } = select
  const toClause = (keyword: string, items: readonly TextPiece<Leaf>[] = []) =>
    items.length > 0 ? [keyword, joinPieces(items, ', ')] : ''
  const selections = Object.entries(columns).map(([name, value]) =>
    name === UNNAMED ? value : [value, ` as ${name}`],
  )
  return [
    select.with ? [`with ${select.with.name} as `, select.with.subquery, ' '] : '',
    toClause(isDistinct ? 'select distinct ' : 'select ', selections),
    [' from ', from],
    joins.map(({ kind, table, on }) => [` ${kind} join `, table, on ? [' on ', on] : '']),
    where ? [' where ', where] : '',
    toClause(' group by ', groupBy),
    toClause(' order by ', orderBy),
    limit === undefined ? '' : ` limit ${Number(limit)}`,
    offset ? ` offset ${Number(offset)}` : '',
  ]
}
