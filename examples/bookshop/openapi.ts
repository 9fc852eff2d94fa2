import { problemSchema, toOpenApiHeaders, toOpenApiParameters, toPageSchema } from 'lhs-brackets/openapi'
import { books, catalogBooks } from './model.js'

const BOOK = { type: 'object', properties: { id: { type: 'integer' }, title: { type: 'string' } } }

const BAD_REQUEST = {
  description: 'The parameters are not valid.',
  content: { 'application/problem+json': { schema: problemSchema } },
}

function listBooks(through: string) {
  return {
    get: {
      summary: `Lists books through ${through}`,
      parameters: toOpenApiParameters(books, { compact: true }),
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

const catalog = {
  get: {
    summary: 'Lists the fields and related rows that you choose',
    parameters: toOpenApiParameters(catalogBooks, { compact: true }),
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
    '/api/catalog/books': catalog,
  },
}
