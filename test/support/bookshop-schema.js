import { toObjects } from './tables.js'

function forSqlite(writeTemporal) {
  return (column, value) => {
    if (column === 'tags') return undefined
    if (typeof value === 'boolean') return Number(value)
    return /_(at|date|time)$/.test(column) ? writeTemporal(column, value) : value
  }
}

const withSpace = (instant) => instant.slice(0, -1).replace('T', ' ')

/** The tidy schema: how each engine holds its rows, and how they are read back. */
export const bookshop = {
  name: 'bookshop',
  table: 'books',
  delegate: 'book',
  toObjects,
  writers: {
    postgres: (_, value) => value,
    mysql: (column, value) =>
      column === 'tags' ? undefined : column.endsWith('_at') ? withSpace(value) : value,
    // One column as JavaScript writes it, and one as SQLite does.
    sqlite: forSqlite((column, value) => (column === 'updated_at' ? withSpace(value) : value)),
    sqliteForPrisma: forSqlite((column, value) => {
      const date = new Date(column === 'release_time' ? `1970-01-01T${value}Z` : value)
      return date.toISOString().replace('Z', '+00:00')
    }),
  },

  /** `pg` reads a `timestamp` column in the process's zone, which loses the instant. */
  async mend(tables, db) {
    const texts = await db
      .selectFrom('books')
      .select((eb) => ['id', eb.cast('updated_at', 'char(30)').as('text')])
      .execute()
    for (const book of tables.books) book.updated_at = texts.find(({ id }) => id === book.id).text?.trim()
  },

  include: { author: people(2), genres: true, reviews: { include: { book: true } } },
}

function people(levels) {
  return levels === 0 ? true : { include: { mentor: people(levels - 1), pupils: people(levels - 1) } }
}
