import { and, lt } from 'drizzle-orm'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import * as memory from 'lhs-brackets/memory'
import * as prisma from 'lhs-brackets/prisma'
import * as plainSql from 'lhs-brackets/sql'
import { afterAll, beforeAll } from 'vitest'
import { bookshop } from './bookshop-schema.js'
import { memoryCapabilities, prismaCapabilities, sqlCapabilities } from './capabilities.js'
import { ENGINES, openEngine } from './engines.js'

/** `ADAPTER=drizzle` leaves out the others, for a run in which only that package's version differs. */
const isSelected = ({ name }) => name.startsWith(process.env.ADAPTER ?? '')

const idsOf = (rows) => rows.map((row) => Number(row.id))
const sorted = (rows) => idsOf(rows).sort((a, b) => a - b)
const withIds = (page) => ({ ...page, data: idsOf(page.data) })

/**
 * Loads `tables` into each engine, and returns every adapter on it behind one interface:
 *
 * - `select(req)` returns the ids of the matching rows, `page(req)` a page of ids, and `facets(req)` the facets.
 * - `list(req)` returns a page of the JSON that the request selects, and `summarize(req)` its summary.
 * - `findOne(req, key)` returns one such row, and `listAll(req, limits)` all of them, as an iterable.
 * - `selectBelow(req, id)` is `select` within a caller's own condition on the id.
 * - `engine` names the engine, and `opened` holds its clients.
 * - `isPrimary` is true for one adapter on each engine, for tests that run once per engine.
 * - `isVariant` is true for an adapter that is repeated with rows from another source.
 * - The flags of capabilities.js say what it can do. `name` is only for titles and messages.
 */
export function useAdapters(tables, { engines = ENGINES, collation, schema = bookshop } = {}) {
  return engines.flatMap((name) => {
    const opened = useEngine(name, tables, { collation, schema })
    const adapters = [
      onKysely(opened, schema),
      onDrizzle(opened, schema),
      onPrisma(opened, schema),
      inMemory(name, () => loadObjects(opened.db, Object.keys(tables), schema)),
      onPlainSql(opened, schema),
    ]
    if (name === 'postgres') {
      const variants = [
        inMemory('JSON', () => schema.toObjects(tables)),
        inMemory('Prisma', () => opened.prisma[schema.delegate].findMany({ include: schema.include })),
      ]
      adapters.push(...variants.map((adapter) => ({ ...adapter, isVariant: true })))
    }
    return adapters
      .filter(isSelected)
      .map((adapter, at) => ({ ...adapter, engine: name, opened, isPrimary: at === 0 }))
  })
}

export function useEngine(name, tables, options) {
  const opened = { name }
  beforeAll(async () => void Object.assign(opened, await openEngine(name, tables, options)))
  afterAll(() => opened.close?.())
  return opened
}

export function onKysely(engine, { table }) {
  const rows = () => engine.db.selectFrom(table).select('id')
  return {
    ...sqlCapabilities(engine.name),
    name: `kysely on ${engine.name}`,
    select: async (req) => sorted(await kysely.applyFilters(rows(), req).execute()),
    page: async (req) => withIds(await kysely.paginate(rows(), req)),
    list: (req) => kysely.list(engine.db.selectFrom(table), req),
    findOne: (req, key) => kysely.findOne(engine.db.selectFrom(table), req, key),
    listAll: (req, limits) => kysely.listAll(engine.db.selectFrom(table), req, limits),
    facets: (req) => kysely.countFacets(rows(), req),
    summarize: (req) => kysely.summarize(rows(), req),
    selectBelow: async (req, id) =>
      sorted(await kysely.applyFilters(rows().where('id', '<', id), req).execute()),
  }
}

export function onDrizzle(engine, schema, options) {
  const table = () => engine.tables[schema.table]
  const rows = () => engine.orm.select({ id: table().id }).from(table())
  return {
    ...sqlCapabilities(engine.name),
    name: `drizzle on ${engine.name}`,
    select: async (req) => sorted(await rows().where(drizzle.toDrizzleWhere(table(), req, options))),
    page: async (req) => withIds(await drizzle.paginate(rows(), req, options)),
    list: (req) => drizzle.list(engine.orm.select().from(table()), req, options),
    findOne: (req, key) => drizzle.findOne(engine.orm.select().from(table()), req, key, options),
    listAll: (req, limits) =>
      drizzle.listAll(engine.orm.select().from(table()), req, { ...options, ...limits }),
    facets: (req) => drizzle.countFacets(rows(), req, options),
    summarize: (req) => drizzle.summarize(rows(), req, options),
    selectBelow: async (req, id) =>
      sorted(await rows().where(and(lt(table().id, id), drizzle.toDrizzleWhere(table(), req, options)))),
  }
}

export function onPlainSql(engine, { table }, options) {
  const execute = (text, values) => engine.execute(text, values)
  const source = { dialect: engine.name, table, execute, ...options }
  async function find(req, callerCondition) {
    const { text, values } = plainSql.toSqlWhere(req, source)
    return sorted(await engine.execute(`select id from ${table} where ${callerCondition}${text}`, values))
  }
  return {
    ...sqlCapabilities(engine.name),
    name: `plain SQL on ${engine.name}`,
    select: (req) => find(req, ''),
    page: async (req) => withIds(await plainSql.paginate(source, req)),
    list: (req) => plainSql.list(source, req),
    findOne: (req, key) => plainSql.findOne(source, req, key),
    listAll: (req, limits) => plainSql.listAll(source, req, limits),
    facets: (req) => plainSql.countFacets(source, req),
    summarize: (req) => plainSql.summarize(source, req),
    selectBelow: (req, id) => find(req, `id < ${id} and `),
  }
}

function onPrisma(engine, { delegate }) {
  const options = () => ({ provider: engine.provider, Prisma: engine.Prisma })
  const where = (req) => prisma.toPrismaWhere(req, options())
  const find = async (where) =>
    sorted(await engine.prisma[delegate].findMany({ where, select: { id: true } }))
  return {
    ...prismaCapabilities(engine.name),
    name: `prisma on ${engine.name}`,
    execute: (text) => engine.prisma.$executeRawUnsafe(text),
    select: async (req) => find(where(req)),
    page: async (req) =>
      withIds(
        await prisma.paginate(engine.prisma[delegate], req, {
          ...options(),
          select: { id: true },
        }),
      ),
    list: (req) => prisma.list(engine.prisma[delegate], req, options()),
    findOne: (req, key) => prisma.findOne(engine.prisma[delegate], req, key, options()),
    listAll: (req, limits) => prisma.listAll(engine.prisma[delegate], req, { ...options(), ...limits }),
    facets: (req) => prisma.countFacets(engine.prisma[delegate], req, options()),
    summarize: (req) => prisma.summarize(engine.prisma[delegate], req, options()),
    selectBelow: async (req, id) => find({ id: { lt: id }, ...where(req) }),
  }
}

function inMemory(source, load) {
  let loading
  const rows = () => {
    loading ??= load()
    return loading
  }
  return {
    ...memoryCapabilities(source),
    name: `memory with rows from ${source}`,
    rows,
    select: async (req) => sorted((await rows()).filter(memory.toPredicate(req))),
    page: async (req) => withIds(memory.paginate(await rows(), req)),
    list: async (req) => memory.list(await rows(), req),
    findOne: async (req, key) => memory.findOne(await rows(), req, key),
    listAll: async (req, limits) => memory.listAll(await rows(), req, limits),
    facets: async (req) => memory.countFacets(await rows(), req),
    summarize: async (req) => memory.summarize(await rows(), req),
    selectBelow: async (req, id) =>
      sorted(
        memory.applyFilters(
          (await rows()).filter((row) => row.id < id),
          req,
        ),
      ),
  }
}

async function loadObjects(db, names, schema) {
  const tables = {}
  for (const name of names) tables[name] = await db.selectFrom(name).selectAll().execute()
  await schema.mend?.(tables, db)
  return schema.toObjects(tables)
}
