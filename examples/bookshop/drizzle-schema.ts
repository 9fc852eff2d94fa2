import { relations } from 'drizzle-orm'
import {
  boolean,
  date,
  doublePrecision,
  integer,
  numeric,
  pgEnum,
  pgTable,
  text,
  timestamp,
} from 'drizzle-orm/pg-core'

export const format = pgEnum('format', ['paperback', 'hardcover', 'ebook'])

export const authors = pgTable('authors', {
  id: integer('id').primaryKey(),
  name: text('name').notNull(),
  country: text('country'),
})

export const books = pgTable('books', {
  id: integer('id').primaryKey(),
  title: text('title').notNull(),
  status: text('status', { enum: ['archived', 'draft', 'published'] }).notNull(),
  format: format('format'),
  price: numeric('price'),
  rating: doublePrecision('rating'),
  inStock: boolean('in_stock'),
  releaseDate: date('release_date'),
  createdAt: timestamp('created_at', { withTimezone: true }).notNull(),
  tags: text('tags').array(),
  authorId: integer('author_id'),
})

export const booksRelations = relations(books, ({ one }) => ({
  author: one(authors, { fields: [books.authorId], references: [authors.id] }),
}))

export const authorsRelations = relations(authors, ({ many }) => ({ books: many(books) }))
