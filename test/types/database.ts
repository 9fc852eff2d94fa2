import type { NodePgDatabase } from 'drizzle-orm/node-postgres'
import type { Generated, Kysely } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import type { PrismaClient } from '../../prisma/generated/client.js'

export * as tables from '../../examples/bookshop/drizzle-schema.js'

export declare const orm: NodePgDatabase

export declare const prisma: PrismaClient

export declare const db: Kysely<{
  books: {
    id: Generated<number>
    title: string
    status: string
    price: string | null
    release_date: string | null
    created_at: Date
    tags: string[]
    author_id: number | null
    in_stock: boolean | null
  }
  invoices: {
    id: number
    status: string
    due_on: string
    paid_at: Date | null
    org_id: number
    owner_id: number
  }
  notes: { invoice_id: number; body: string; deleted_at: Date | null }
  authors: { id: number; name: string }
  reviews: { id: number; book_id: number; stars: number | null }
}>

export const books = defineFilter({
  fields: {
    id: f.int(),
    title: f.string(),
    status: f.enum(['draft', 'published']).ops('eq', 'in'),
    price: f.decimal().nullable(),
    releaseDate: f.date().nullable().column('release_date').param('released'),
    createdAt: f.datetime().column('created_at'),
    tags: f.array(f.string()),
    author: f.one({ name: f.string() }, { table: 'authors', from: 'author_id', to: 'id' }).nullable(),
    reviews: f.many({ stars: f.int().nullable() }, { table: 'reviews', from: 'id', to: 'book_id' }),
  },
  params: { includeDeleted: f.boolean().param('include_deleted').default(false) },
  sortable: ['price', 'releaseDate', 'author.name'],
  searchable: ['title', 'reviews.stars'],
})

export const req = books.parse('')
