import type { Express } from 'express'
import type * as database from '../types/database.js'

// What the examples of the docs take for granted.
declare global {
  const app: Express
  const books: typeof database.books
  const db: typeof database.db
  const orm: typeof database.orm
  const tables: typeof database.tables
  const prisma: typeof database.prisma
  const filter: typeof database.req
  const req: typeof database.req
  const schema: typeof import('../../prisma/generated-filters/schema.js').schema
  const element: HTMLElement
  const request: Request
  const rows: { id: number; title: string; price: string | null }[]
  const DataTable: new (selector: string, options: object) => unknown
  const Tabulator: new (selector: string, options: object) => unknown
}
