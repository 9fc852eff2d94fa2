import { defineFilter, f } from 'lhs-brackets'

const options = {
  fields: {
    id: f.int(),
    title: f.string(),
    // Memory sorts an enum as it is declared, and Postgres sorts this text column by its letters.
    status: f.enum(['archived', 'draft', 'published']),
    format: f.enum(['paperback', 'hardcover', 'ebook']).nullable(),
    price: f.decimal().nullable().describe('The price in euros.'),
    rating: f.float().nullable(),
    inStock: f.boolean().nullable().column('in_stock'),
    releaseDate: f.date().nullable().column('release_date').describe('The first day on sale.'),
    createdAt: f.datetime().column('created_at'),
    tags: f.array(f.string()),
    authorId: f.int().nullable().column('author_id'),
    author: f
      .one(
        { name: f.string(), country: f.string().nullable() },
        { table: 'authors', from: 'author_id', to: 'id' },
      )
      .nullable(),
    reviews: f.many(
      { stars: f.int().nullable(), verified: f.boolean() },
      { table: 'reviews', from: 'id', to: 'book_id' },
    ),
    genres: f.many(
      { name: f.string() },
      { table: 'genres', from: 'id', to: 'id', through: { table: '_BookToGenre', from: 'A', to: 'B' } },
    ),
  },
  sortable: ['id', 'title', 'status', 'price', 'rating', 'releaseDate', 'createdAt', 'author.name'],
  searchable: ['title', 'author.name'],
} as const

/** What `fields` and `include` can choose from. */
const select = {
  fields: [
    'id',
    'title',
    'status',
    'format',
    'price',
    'rating',
    'inStock',
    'releaseDate',
    'createdAt',
    'tags',
    'authorId',
    'author.name',
    'author.country',
    'reviews.stars',
    'reviews.verified',
    'genres.name',
  ],
  default: ['id', 'title', 'price'],
  lists: { reviews: { sort: '-stars', limit: 3 }, genres: { sort: 'name', limit: 5 } },
} as const

/** What `groupBy` and `measures` can choose from. */
const summary = {
  groupBy: [
    'status',
    'format',
    'inStock',
    'releaseDate',
    'createdAt',
    'tags',
    'author.name',
    'author.country',
    'genres.name',
  ],
  measures: {
    totalPrice: { sum: 'price' },
    highestPrice: { max: 'price' },
    averageRating: { avg: 'rating' },
    drafts: { count: true, where: { status: 'draft' } },
  },
} as const

export const books = defineFilter({ ...options, select }).summary(summary)

/** The same books for the grids, which put blanks first when they sort in the browser. */
export const gridBooks = defineFilter({ ...options, nulls: 'least' })

/** DataTables' search box also looks in the status. */
export const dataTablesBooks = defineFilter({
  ...options,
  nulls: 'least',
  searchable: [...options.searchable, 'status'],
})

/** The same books by cursor, with those that lack a price or a rating at the end. */
export const endlessBooks = defineFilter({ ...options, paging: 'cursor', nulls: 'last' })

/** The same books with a full-text search of their titles, which clients can sort by relevance. */
export const fullTextBooks = defineFilter({
  ...options,
  sortable: [...options.sortable, 'relevance'],
  searchable: ['title'],
  search: { mode: 'fullText', language: 'english' },
  select,
}).summary(summary)

/** The same books for `list`, with the fields and related rows that clients can choose. */
export const catalogBooks = defineFilter({ ...options, nulls: 'last', select })

/** The same books for a shop's page, with a JSON column and the facets of its side bar. */
export const shopBooks = defineFilter({
  ...options,
  fields: { ...options.fields, details: f.json({ language: f.string(), pages: f.int() }) },
  facets: {
    format: 'values',
    'genres.name': 'values',
    tags: 'values',
    'details.language': 'values',
    price: 'range',
  },
  nulls: 'last',
}).where({ status: 'published' })

/** An author's own books: never another's, with only the verified reviews, and no archived ones unless asked for. */
export const ownBooks = defineFilter(options)
  .where((author: { id: number }) => ({ authorId: author.id }))
  .scope({ reviews: { verified: true } })
  .virtual('loved', f.boolean().describe('Has a review of five stars.'), () => ({ reviews: { stars: 5 } }))
  .defaults({ status: { ne: 'archived' } })

/** The same books under the names and conventions that the clients of an older API depend on. */
export const legacyBooks = defineFilter({
  ...options,
  fields: {
    ...options.fields,
    reviewCount: f.int().aggregate('count', 'reviews'),
    averageStars: f.decimal().nullable().aggregate('avg', 'reviews.stars'),
  },
  params: { minStars: f.int({ min: 1, max: 5 }) },
  aliases: { from: 'createdAt[gte]', authors: 'authorId[in]', costs: 'price[between]', by: 'author.name' },
  sorts: { newest: '-createdAt,title', best: '-averageStars,-reviewCount' },
  names: { order: 'sortOrder' },
  search: { mode: 'phrase', accents: 'ignore' },
  nulls: 'least',
  firstPage: 0,
  count: { upTo: 100 },
  groups: false,
})
  .scope({ reviews: (_, { params }) => (params.minStars ? { stars: { gte: params.minStars } } : {}) })
  .flag('reviewed', { reviews: { isEmpty: false } })

/** The same books by cursor, where `after=42` and `before=42` start from the book with that id. */
export const feedBooks = defineFilter({
  ...options,
  paging: 'cursor',
  names: { after: 'after', before: 'before' },
  count: { upTo: 100 },
})
