import { toDrizzleWhere } from 'lhs-brackets/drizzle'
import { applyFilters, applySort } from 'lhs-brackets/kysely'
import { toPrismaWhere } from 'lhs-brackets/prisma'
import type { Adapters, BookRequest } from './adapters.js'
import type { Clients } from './database.js'
import { books } from './drizzle-schema.js'

/** Everything that the playground shows of one request. */
export async function explain(req: BookRequest, { db, orm }: Clients, adapters: Adapters) {
  const { sql, parameters } = applySort(applyFilters(db.selectFrom('books'), req), req)
    .selectAll()
    .compile()
  const [kysely, drizzle, prisma, memory] = await Promise.all([
    adapters.kysely(req),
    adapters.drizzle(req),
    adapters.prisma(req),
    adapters.memory(req),
  ])
  const answers = [kysely, drizzle, prisma, memory].map(
    ({ total, data }) => `${total}: ${data.map(({ id }) => id)}`,
  )
  return {
    tree: req.where,
    sql,
    parameters,
    drizzleSql: orm.select({ id: books.id }).from(books).where(toDrizzleWhere(books, req)).toSQL().sql,
    prismaWhere: toPrismaWhere(req),
    page: kysely,
    totals: { Kysely: kysely.total, Drizzle: drizzle.total, Prisma: prisma.total, memory: memory.total },
    agreed: new Set(answers).size === 1,
  }
}
