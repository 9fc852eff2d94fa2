import { problemSchema, toOpenApiParameters } from 'lhs-brackets/openapi'
import { books } from './model.js'

function listBooks(through: string) {
  return {
    get: {
      summary: `Lists books through ${through}`,
      parameters: toOpenApiParameters(books),
      responses: {
        200: {
          description: 'One page of books.',
          content: { 'application/json': { schema: { type: 'object' } } },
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
