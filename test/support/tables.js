import { readFileSync } from 'node:fs'

export function readData(name) {
  return readFileSync(new URL(`../data/${name}`, import.meta.url), 'utf8')
}

/** Rows by table, as JSON: exact numbers and dates are text. */
export const fixture = JSON.parse(readData('rows.json'))

const camelCase = (name) => name.replace(/_(\w)/g, (_, letter) => letter.toUpperCase())

export const withKeys = (rows = []) =>
  rows.map((row) =>
    Object.fromEntries(Object.entries(row).map(([column, value]) => [camelCase(column), value])),
  )

/** Turns tables into the nested objects that the memory adapter reads. */
export function toObjects(tables) {
  const load = (table) => withKeys(tables[table])
  const [authors, books, reviews, genres] = ['authors', 'books', 'reviews', 'genres'].map(load)
  const byId = (rows, id) => rows.find((row) => row.id === id) ?? null
  for (const author of authors) {
    author.mentor = byId(authors, author.mentorId)
    author.pupils = authors.filter((other) => other.mentorId === author.id)
  }
  for (const review of reviews) review.book = byId(books, review.bookId)
  for (const book of books) {
    book.author = byId(authors, book.authorId)
    book.reviews = reviews.filter((review) => review.bookId === book.id)
    book.genres = (tables._BookToGenre ?? []).filter(({ A }) => A === book.id).map(({ B }) => byId(genres, B))
  }
  return books
}
