import {
  problemSchema,
  toOpenApiHeaders,
  toOpenApiParameters,
  toPageSchema,
  toSummarySchema,
} from 'lhs-brackets/openapi'
import { books, catalogBooks } from './model.js'

const BOOK = { type: 'object', properties: { id: { type: 'integer' }, title: { type: 'string' } } }

const BAD_REQUEST = {
  description: 'The parameters are not valid.',
  content: { 'application/problem+json': { schema: problemSchema } },
}

const SUMMARY_ONLY = ['groupBy', 'measures', 'groupSort', 'groupLimit']
const LIST_ONLY = ['sort', 'page', 'pageSize', 'offset', 'limit', 'fields', 'include']

/** For each parameter, a value that finds some of this shop's books. */
const EXAMPLES: Record<string, unknown> = {
  q: 'winter garden',
  sort: '-price',
  page: 2,
  pageSize: 5,
  offset: 40,
  limit: 5,
  fields: 'title',
  include: 'reviews',
  groupBy: 'format',
  measures: 'totalPrice',
  groupSort: '-count',
  groupLimit: 5,
  inGroup: { status: 'draft' },
  id: { in: '1,2' },
  title: { icontains: 'garden' },
  status: { eq: 'published' },
  format: { in: 'ebook,paperback' },
  price: { lt: '10' },
  rating: { gte: 4.5 },
  inStock: { eq: true },
  releaseDate: { gte: '2021-01-01' },
  createdAt: { eq: '2024-03' },
  tags: { hasAll: 'signed,classic' },
  authorId: { eq: 7 },
  author: { null: true },
  'author.name': { startsWith: 'Ada' },
  'author.country': { eq: 'JP' },
  reviews: { 'some.stars.eq': 5, 'some.verified.eq': true },
  'reviews.stars': { gte: 4 },
  'reviews.verified': { eq: true },
  genres: { isEmpty: true },
  'genres.name': { eq: 'Poetry' },
  or: { '0.price.lt': 3, '1.rating.gte': 4.9 },
  and: { '0.genres.name': 'Poetry', '1.genres.name': 'Travel' },
  not: { 'status.eq': 'draft' },
}

/** An example goes in the description, because Swagger UI would send every parameter's `example` at once. */
function describeParameters(model: typeof books | typeof catalogBooks) {
  return toOpenApiParameters(model, { compact: true }).map((parameter) => {
    const example = EXAMPLES[parameter.name]
    const text = typeof example === 'string' ? example : JSON.stringify(example)
    return { ...parameter, description: `${parameter.description}\n\nExample: \`${text}\`` }
  })
}

function listBooks(through: string) {
  return {
    get: {
      summary: `Lists books through ${through}`,
      parameters: describeParameters(books).filter(({ name }) => !SUMMARY_ONLY.includes(name)),
      responses: {
        200: {
          description: 'One page of books.',
          content: { 'application/json': { schema: toPageSchema(books, BOOK) } },
        },
        400: BAD_REQUEST,
      },
    },
  }
}

const summary = {
  get: {
    summary: 'Counts and measures books by group',
    parameters: describeParameters(books).filter(({ name }) => !LIST_ONLY.includes(name)),
    responses: {
      200: {
        description: 'The groups, and the total of all matching books.',
        content: { 'application/json': { schema: toSummarySchema(books) } },
      },
      400: BAD_REQUEST,
    },
  },
}

const catalog = {
  get: {
    summary: 'Lists the fields and related rows that you choose',
    parameters: describeParameters(catalogBooks),
    responses: {
      200: {
        description: 'One page of books, with links to other pages in its headers.',
        headers: toOpenApiHeaders(catalogBooks),
        content: { 'application/json': { schema: toPageSchema(catalogBooks) } },
      },
      400: BAD_REQUEST,
    },
  },
}

export const openApiDocument = {
  openapi: '3.1.0',
  info: { title: 'Bookshop', version: '1' },
  paths: {
    '/api/books': listBooks('Kysely'),
    '/api/drizzle/books': listBooks('Drizzle'),
    '/api/prisma/books': listBooks('Prisma'),
    '/api/memory/books': listBooks('an array'),
    '/api/books/summary': summary,
    '/api/catalog/books': catalog,
  },
}
