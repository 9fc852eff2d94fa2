import type { Express } from 'express'
import type { Knex } from 'knex'
import type { Kysely } from 'kysely'
import type { Pool } from 'pg'
import type { DataSource } from 'typeorm'
import type * as database from '../types/database.js'

type Tables = typeof database.db extends Kysely<infer Database> ? Database : never

/** The columns and tables that only the guides use. */
interface GuideTables {
  articles: { id: number; title: string; published_at: Date; archived: boolean }
  article_tags: { article_id: number; tag_id: number }
  books: { subtitle: string | null; format: 'paperback' | 'hardcover' | 'ebook' | null; details: unknown }
  reviews: { verified: boolean }
  orders: { id: number; customer: string }
  order_lines: { order_id: number; unit_price: string; quantity: number; discount: string }
  genres: { id: number; name: string }
  book_genres: { book_id: number; genre_id: number }
}

// What the examples of the docs take for granted.
declare global {
  const app: Express
  const books: typeof database.books
  const db: Kysely<Tables & GuideTables>
  const orm: typeof database.orm
  const tables: typeof database.tables
  const prisma: typeof database.prisma
  const pool: Pool
  const knex: Knex
  const dataSource: DataSource
  const Book: new () => { id: number; title: string }
  const filter: typeof database.req
  const req: typeof database.req
  const schema: typeof import('../../prisma/generated-filters/schema.js').schema
  const element: HTMLElement
  const location: { search: string }
  const history: { pushState(state: unknown, unused: string, url: string): void }
  const addEventListener: (type: 'popstate', listener: () => void) => void
  const removeEventListener: typeof addEventListener
  const request: Request
  const rows: { id: number; title: string; price: string | null }[]
  const DataTable: new (selector: string, options: object) => unknown
  const Tabulator: new (selector: string, options: object) => unknown
}
