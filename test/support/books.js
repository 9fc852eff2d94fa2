import { defineFilter, f } from 'lhs-brackets'

const review = { stars: f.int().nullable(), verified: f.boolean() }
const reviews = (fields) => f.many({ ...review, ...fields }, { table: 'reviews', from: 'id', to: 'book_id' })

/** Each level adds a mentor and pupils, so that URLs can nest as deep as the limits allow. */
function person(levels) {
  const own = { name: f.string(), country: f.string().nullable() }
  if (levels === 0) return own
  return {
    ...own,
    mentor: f.one(person(levels - 1), { table: 'authors', from: 'mentor_id', to: 'id' }).nullable(),
    pupils: f.many(person(levels - 1), { table: 'authors', from: 'id', to: 'mentor_id' }),
  }
}

export function defineBooks(options = {}, levels = 2, more = {}) {
  return defineFilter({
    fields: {
      id: f.int(),
      isbn: f.uuid().nullable(),
      title: f.string(),
      subtitle: f.string().nullable(),
      status: f.enum(['draft', 'published', 'archived']),
      format: f.enum(['paperback', 'hardcover', 'ebook']).nullable(),
      price: f.decimal().nullable(),
      rating: f.float().nullable(),
      sales: f.bigint().nullable(),
      inStock: f.boolean().nullable().column('in_stock'),
      releaseDate: f.date().nullable().column('release_date'),
      releaseTime: f.time().nullable().column('release_time'),
      createdAt: f.datetime().column('created_at'),
      updatedAt: f.datetime().nullable().column('updated_at'),
      tags: f.array(f.string()),
      authorId: f.int().nullable().column('author_id'),
      author: f.one(person(levels), { table: 'authors', from: 'author_id', to: 'id' }).nullable(),
      reviews: reviews({ book: f.one({ title: f.string() }, { table: 'books', from: 'book_id', to: 'id' }) }),
      genres: f.many(
        { name: f.string() },
        { table: 'genres', from: 'id', to: 'id', through: { table: '_BookToGenre', from: 'A', to: 'B' } },
      ),
      ...more,
    },
    sortable: ['id', 'title', 'price', 'status', 'releaseDate', 'author.name'],
    searchable: ['title', 'author.name'],
    ...options,
  })
}

/** What can be sorted by, and each one's type for the naive evaluator. */
export const BOOK_SORTS = {
  id: 'int',
  isbn: 'uuid',
  title: 'string',
  subtitle: 'string',
  status: 'status',
  format: 'format',
  price: 'decimal',
  rating: 'float',
  sales: 'bigint',
  inStock: 'boolean',
  releaseDate: 'date',
  releaseTime: 'time',
  createdAt: 'datetime',
  updatedAt: 'datetime',
  'author.name': 'string',
  'author.country': 'string',
  'author.mentor.country': 'string',
  'reviews.count': 'int',
  'genres.count': 'int',
  'author.pupils.count': 'int',
}

export const books = defineBooks()
