import { applyFilters, applySort } from 'lhs-brackets/kysely'
import { toPrismaWhere } from 'lhs-brackets/prisma'
import type { BackEnds, BookRequest } from './back-ends.js'
import type { Clients } from './database.js'

/** Everything that the playground shows of one request. */
export async function explain(req: BookRequest, db: Clients['db'], backEnds: BackEnds) {
  const { sql, parameters } = applySort(applyFilters(db.selectFrom('books'), req), req)
    .selectAll()
    .compile()
  const [kysely, prisma, memory] = await Promise.all([
    backEnds.kysely(req),
    backEnds.prisma(req),
    backEnds.memory(req),
  ])
  const answers = [kysely, prisma, memory].map(({ total, data }) => `${total}: ${data.map(({ id }) => id)}`)
  return {
    tree: req.where,
    sql,
    parameters,
    prismaWhere: toPrismaWhere(req),
    page: kysely,
    totals: { Kysely: kysely.total, Prisma: prisma.total, memory: memory.total },
    agreed: new Set(answers).size === 1,
  }
}
