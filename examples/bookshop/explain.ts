import type { Page } from 'lhs-brackets'
import { toDrizzleWhere } from 'lhs-brackets/drizzle'
import { applyFilters, applySort } from 'lhs-brackets/kysely'
import { toPrismaWhere } from 'lhs-brackets/prisma'
import type { Adapters, BookRequest } from './adapters.js'
import type { Clients } from './database.js'
import { books } from './drizzle-schema.js'

/** Everything that the playground shows of one request. */
export async function explain(req: BookRequest, clients: Clients, adapters: Adapters) {
  const [Kysely, Drizzle, Prisma, memory] = await Promise.all([
    adapters.kysely(req),
    adapters.drizzle(req),
    adapters.prisma(req),
    adapters.memory(req),
  ])
  return {
    ...compile(req, clients),
    prismaWhere: toPrismaWhere(req),
    page: Kysely,
    ...comparePages({ Kysely, Drizzle, Prisma, memory }),
  }
}

/** The same for the SQL adapters alone, since only they can use Postgres's full-text search. */
export async function explainSql(req: BookRequest, clients: Clients, adapters: Adapters) {
  const [Kysely, Drizzle] = await Promise.all([adapters.kysely(req), adapters.drizzle(req)])
  return { ...compile(req, clients), page: Kysely, ...comparePages({ Kysely, Drizzle }) }
}

function compile(req: BookRequest, { db, orm }: Clients) {
  const { sql, parameters } = applySort(applyFilters(db.selectFrom('books'), req), req)
    .selectAll()
    .compile()
  const drizzleSql = orm.select({ id: books.id }).from(books).where(toDrizzleWhere(books, req)).toSQL().sql
  return { tree: req.where, sql, parameters, drizzleSql }
}

function comparePages(pages: Record<string, Page<{ id: number }>>) {
  const answers = Object.values(pages).map(({ total, data }) => `${total}: ${data.map(({ id }) => id)}`)
  return {
    totals: Object.fromEntries(Object.entries(pages).map(([name, { total }]) => [name, total])),
    agreed: new Set(answers).size === 1,
  }
}
