import * as kysely from 'lhs-brackets/kysely'
import * as memory from 'lhs-brackets/memory'
import * as prisma from 'lhs-brackets/prisma'
import { afterAll, beforeAll } from 'vitest'
import { ENGINES, openEngine } from './engines.js'
import { toObjects } from './tables.js'

const idsOf = (rows) => rows.map((row) => Number(row.id))
const sorted = (rows) => idsOf(rows).sort((a, b) => a - b)
const withIds = (page) => ({ ...page, data: idsOf(page.data) })

/**
 * Every back end behind one interface, over `tables`: `select` gives the ids of a request's rows,
 * `page` its page, and `selectBelow` its rows within a caller's own condition on the id.
 */
export function useBackEnds(tables, { engines = ENGINES, collation } = {}) {
  return engines.flatMap((name) => {
    const opened = useEngine(name, tables, { collation })
    const backEnds = [
      onKysely(opened),
      onPrisma(opened),
      inMemory(`memory with rows from ${name}`, () =>
        loadTables(opened.db, Object.keys(tables)).then(toObjects),
      ),
    ]
    if (name === 'postgres') {
      backEnds.push(
        inMemory('memory with rows from JSON', () => toObjects(tables)),
        inMemory('memory with rows from Prisma', () => loadWithPrisma(opened.prisma)),
      )
    }
    return backEnds.map((backEnd) => ({ ...backEnd, engine: name }))
  })
}

export function useEngine(name, tables, options) {
  const opened = { name }
  beforeAll(async () => void Object.assign(opened, await openEngine(name, tables, options)))
  afterAll(() => opened.close?.())
  return opened
}

function onKysely(engine) {
  const books = () => engine.db.selectFrom('books').select('id')
  return {
    name: `kysely on ${engine.name}`,
    select: async (req) => sorted(await kysely.applyFilters(books(), req).execute()),
    page: async (req) => withIds(await kysely.paginate(books(), req)),
    selectBelow: async (req, id) =>
      sorted(await kysely.applyFilters(books().where('id', '<', id), req).execute()),
  }
}

function onPrisma(engine) {
  const where = (req) => prisma.toPrismaWhere(req, { provider: engine.provider })
  const find = async (where) => sorted(await engine.prisma.book.findMany({ where, select: { id: true } }))
  return {
    name: `prisma on ${engine.name}`,
    select: async (req) => find(where(req)),
    page: async (req) =>
      withIds(
        await prisma.paginate(engine.prisma.book, req, { provider: engine.provider, select: { id: true } }),
      ),
    selectBelow: async (req, id) => find({ id: { lt: id }, ...where(req) }),
  }
}

function inMemory(name, load) {
  let loading
  const rows = () => {
    loading ??= load()
    return loading
  }
  return {
    name,
    select: async (req) => sorted((await rows()).filter(memory.toPredicate(req))),
    page: async (req) => withIds(memory.paginate(await rows(), req)),
    selectBelow: async (req, id) =>
      sorted(
        memory.applyFilters(
          (await rows()).filter((row) => row.id < id),
          req,
        ),
      ),
  }
}

async function loadTables(db, names) {
  const tables = {}
  for (const name of names) tables[name] = await db.selectFrom(name).selectAll().execute()
  // `pg` reads a `timestamp` column in the process's zone, which loses the instant.
  const texts = await db
    .selectFrom('books')
    .select((eb) => ['id', eb.cast('updated_at', 'char(30)').as('text')])
    .execute()
  for (const book of tables.books) book.updated_at = texts.find(({ id }) => id === book.id).text?.trim()
  return tables
}

function loadWithPrisma(client) {
  const people = (levels) =>
    levels === 0 ? true : { include: { mentor: people(levels - 1), pupils: people(levels - 1) } }
  return client.book.findMany({
    include: { author: people(2), genres: true, reviews: { include: { book: true } } },
  })
}
