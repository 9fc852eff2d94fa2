import { PrismaPg } from '@prisma/adapter-pg'
import { drizzle, type NodePgDatabase } from 'drizzle-orm/node-postgres'
import { Kysely, PostgresDialect } from 'kysely'
import pg from 'pg'
import { PrismaClient } from '../../prisma/generated/client.js'
import { logStatement } from './statements.js'

export interface Tables {
  authors: { id: number; name: string; country: string | null }
  books: {
    id: number
    title: string
    status: 'draft' | 'published' | 'archived'
    format: 'paperback' | 'hardcover' | 'ebook' | null
    price: string | null
    rating: number | null
    in_stock: boolean | null
    release_date: string | null
    created_at: Date
    tags: string[]
    details: unknown
    author_id: number | null
  }
  reviews: { id: number; book_id: number; stars: number | null; verified: boolean }
  genres: { id: number; name: string }
  _BookToGenre: { A: number; B: number }
}

export interface Clients {
  readonly db: Kysely<Tables>
  readonly orm: NodePgDatabase
  readonly prisma: PrismaClient
}

export function connect(connectionString: string): Clients {
  // A date stays text, where `pg` would make it midnight in the process's zone.
  const types = new pg.TypeOverrides()
  types.setTypeParser(pg.types.builtins.DATE, String)
  // Prisma needs a session in UTC, and JIT can spend seconds on a filter with many relations.
  const options = '-c timezone=UTC -c jit=off'
  // An idle connection that the server closes is simply replaced.
  const pool = new pg.Pool({ connectionString, options, types }).on('error', () => {})
  return {
    db: new Kysely({
      dialect: new PostgresDialect({ pool }),
      log: ({ query }) => logStatement(query.sql, query.parameters),
    }),
    orm: drizzle(pool, { logger: { logQuery: logStatement } }),
    prisma: new PrismaClient({ adapter: new PrismaPg({ connectionString, options }) }),
  }
}
