import { problemSchema, toOpenApiParameters, toPageSchema } from 'lhs-brackets/openapi'
import { books } from './model.js'

const BOOK = { type: 'object', properties: { id: { type: 'integer' }, title: { type: 'string' } } }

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
        400: {
          description: 'The parameters are not valid.',
          content: { 'application/problem+json': { schema: problemSchema } },
        },
      },
    },
  }
}

export const openApiDocument = {
  openapi: '3.1.0',
  info: { title: 'Bookshop', version: '1' },
  paths: {
    '/api/books': listBooks('Kysely'),
    '/api/drizzle/books': listBooks('Drizzle'),
    '/api/prisma/books': listBooks('Prisma'),
    '/api/memory/books': listBooks('an array'),
  },
}
