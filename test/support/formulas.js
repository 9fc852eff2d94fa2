// The bookshop with formulas. Each is written twice: as SQL for the model, and as a function for the naive evaluator.
import { defineFilter, f } from 'lhs-brackets'
import { bookshop } from './bookshop-schema.js'
import { toObjects } from './tables.js'

export const concat = (dialect, ...texts) => (dialect === 'mysql' ? `concat(${texts})` : texts.join(' || '))

/** Gives a column's value to the books that have a subtitle. */
const ifSubtitled = (type, field, column, key = column) => [
  type,
  field.nullable().formula((t) => `case when ${t}.subtitle is not null then ${t}.${column} end`),
  (book) => (book.subtitle === null ? null : book[key]),
]

/** Each is `[type for the naive evaluator, field, function of the row]`. */
const BOOK = {
  heading: [
    'string',
    f.string().formula((t) => `lower(coalesce(${t}.subtitle, ${t}.title))`),
    (book) => (book.subtitle ?? book.title).toLowerCase(),
  ],
  question: [
    'string',
    f
      .string()
      .nullable()
      .formula((t, dialect) => concat(dialect, `${t}.subtitle`, "'?'")),
    (book) => (book.subtitle === null ? null : `${book.subtitle}?`),
  ],
  cost: ['decimal', f.decimal().formula((t) => `coalesce(${t}.price, 0)`), (book) => book.price ?? '0.00'],
  isAnonymous: ['boolean', f.boolean().formula((t) => `${t}.author_id is null`), (book) => !book.authorId],
  reviewed: [
    'int',
    f.int().formula((t) => `select count(*) from reviews where reviews.book_id = ${t}.id`),
    (book) => book.reviews.length,
  ],
  stage: ifSubtitled('status', f.enum(['draft', 'published', 'archived']), 'status'),
  code: ifSubtitled('uuid', f.uuid(), 'isbn'),
  score: ifSubtitled('float', f.float(), 'rating'),
  copies: ifSubtitled('bigint', f.bigint(), 'sales'),
  day: ifSubtitled('date', f.date(), 'release_date', 'releaseDate'),
  hour: ifSubtitled('time', f.time(), 'release_time', 'releaseTime'),
  added: ifSubtitled('datetime', f.datetime(), 'created_at', 'createdAt'),
}

// These are never null for a row that exists, so they show whether an absent row is given a value.
const AUTHOR = {
  place: ['string', f.string().formula((t) => `coalesce(${t}.country, 'a')`), (row) => row.country ?? 'a'],
  isSelfTaught: ['boolean', f.boolean().formula((t) => `${t}.mentor_id is null`), (row) => !row.mentorId],
  number: ['int', f.int().formula((t) => `coalesce(${t}.id, 0)`), (row) => row.id],
  one: ['int', f.int().formula(() => '1'), () => 1],
}

const REVIEW = {
  points: ['int', f.int().formula((t) => `coalesce(${t}.stars, 1)`), (review) => review.stars ?? 1],
}

const mapValues = (object, convert) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, convert(value)]))
const typesOf = (formulas) => mapValues(formulas, ([type]) => type)
const fieldsOf = (formulas) => mapValues(formulas, ([, field]) => field)

function addValues(row, formulas) {
  for (const [key, [, , compute]] of Object.entries(formulas)) if (row) row[key] = compute(row)
}

/** A schema whose rows in memory have each formula as a property. */
export const bookshopWithFormulas = {
  ...bookshop,
  toObjects(tables) {
    const books = toObjects(tables)
    for (const book of books) {
      addValues(book, BOOK)
      addValues(book.author, AUTHOR)
      addValues(book.author?.mentor, AUTHOR)
      for (const review of book.reviews) addValues(review, REVIEW)
    }
    return books
  },
}

const mentor = { fields: { country: 'string', ...typesOf(AUTHOR) }, relations: {} }

/** The shape, as in random-filters.js. */
export const FORMULA_SHAPE = {
  fields: { id: 'int', ...typesOf(BOOK) },
  aggregates: {
    totalPoints: ['sum', 'reviews.points', 'int'],
    mostPoints: ['max', 'reviews.points', 'int'],
    averagePoints: ['avg', 'reviews.points', 'int'],
  },
  relations: {
    author: ['one', { ...mentor, relations: { mentor: ['one', mentor] } }],
    reviews: ['many', { fields: { ...typesOf(REVIEW), id: 'int' }, relations: {} }],
  },
}

export function defineWithFormulas(options) {
  const person = { country: f.string().nullable(), ...fieldsOf(AUTHOR) }
  const toAuthor = (fields, from) => f.one(fields, { table: 'authors', from, to: 'id' }).nullable()
  return defineFilter({
    fields: {
      id: f.int(),
      ...fieldsOf(BOOK),
      author: toAuthor({ ...person, mentor: toAuthor(person, 'mentor_id') }, 'author_id'),
      reviews: f.many({ ...fieldsOf(REVIEW), id: f.int() }, { table: 'reviews', from: 'id', to: 'book_id' }),
      totalPoints: f.int({ min: -(2 ** 50), max: 2 ** 50 }).aggregate('sum', 'reviews.points'),
      mostPoints: f.int().aggregate('max', 'reviews.points'),
      averagePoints: f.float().aggregate('avg', 'reviews.points'),
    },
    ...options,
  })
}
