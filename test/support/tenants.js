// Two tenants in the bookshop's tables, and the ways in which a server keeps them apart.
import { JoinNode, OperationNodeTransformer, sql, WhereNode } from 'kysely'
import { afterAll, beforeAll } from 'vitest'
import { scratchName } from '../../scripts/scratch-database.js'
import { useEngine } from './adapters.js'
import { bookshop } from './bookshop-schema.js'
import { insert } from './engines.js'
import { readData } from './tables.js'

export const TENANTS = [0, 1]

const LINKS = '_BookToGenre'

/** A row's key decides its tenant, so that the tables need no column which Prisma's schema lacks. */
export const tenantOf = (table, row) => (table === LINKS ? (row.A + row.B) % 3 : row.id) % 2

function isOwnedBy(tenant, table, alias) {
  const column = (name) => sql.ref(`${alias}.${name}`)
  const key = table === LINKS ? sql`(${column('A')} + ${column('B')}) % 3` : column('id')
  return sql`${key} % 2 = ${tenant}`.toOperationNode()
}

/** A copy without the other tenant's rows of `tenantTables`, and without the foreign keys to those rows. */
export function withoutOtherTenant(tables, tenantTables, tenant) {
  const isKept = (table, row) => !tenantTables.includes(table) || tenantOf(table, row) === tenant
  const kept = (table) => tables[table].filter((row) => isKept(table, row))
  const exists = (table, id) => isKept(table, { id })
  const toAuthorId = (id) => (exists('authors', id) ? id : null)
  return {
    authors: kept('authors').map((author) => ({ ...author, mentor_id: toAuthorId(author.mentor_id) })),
    books: kept('books').map((book) => ({ ...book, author_id: toAuthorId(book.author_id) })),
    reviews: kept('reviews').filter((review) => exists('books', review.book_id)),
    genres: kept('genres'),
    [LINKS]: kept(LINKS).filter(({ A, B }) => exists('books', A) && exists('genres', B)),
  }
}

/** Adds the tenant's condition to each `from` and each `join` of a tenant table. */
class TenantTransformer extends OperationNodeTransformer {
  hasChanged = false

  constructor(tenantTables, tenant) {
    super()
    Object.assign(this, { tenantTables, tenant })
  }

  transformSelectQuery(original, queryId) {
    const node = super.transformSelectQuery(original, queryId)
    const add = (where, condition) =>
      where ? WhereNode.cloneWithOperation(where, 'And', condition) : WhereNode.create(condition)
    const conditions = (node.from?.froms ?? []).flatMap((item) => this.getCondition(item) ?? [])
    return { ...node, where: conditions.reduce(add, node.where) }
  }

  transformJoin(original, queryId) {
    const node = super.transformJoin(original, queryId)
    const condition = this.getCondition(node.table)
    return condition ? JoinNode.cloneWithOn(node, condition) : node
  }

  getCondition(item) {
    const source = item.kind === 'AliasNode' ? item.node : item
    const table = source.kind === 'TableNode' && source.table.identifier.name
    if (!this.tenantTables.includes(table)) return undefined
    this.hasChanged = true
    return isOwnedBy(this.tenant, table, item.alias?.name ?? table)
  }
}

/** A Kysely plugin. With `keepsNode`, it returns the node that it was given if that has no tenant table. */
export function createTenantPlugin(tenantTables, getTenant, { keepsNode }) {
  return {
    transformQuery({ node, queryId }) {
      const transformer = new TenantTransformer(tenantTables, getTenant())
      const transformed = transformer.transformNode(node, queryId)
      return keepsNode && !transformer.hasChanged ? node : transformed
    },
    transformResult: async ({ result }) => result,
  }
}

/** The statements that create a schema with the bookshop's tables. */
const CREATE_SCHEMA = {
  postgres: (schema, tables) => [
    `create schema ${schema}`,
    ...tables.map((table) => `create table ${schema}."${table}" (like "${table}" including all)`),
  ],
  mysql: (schema, tables) => [
    `create database ${schema}`,
    ...tables.map((table) => `create table ${schema}.${table} like ${table}`),
  ],
  sqlite: (schema) => [
    `attach ':memory:' as ${schema}`,
    ...readData('bookshop-sqlite.sql').replaceAll('create table ', `$&${schema}.`).split(';').slice(0, -1),
  ],
}

/** Opens an engine that has `decoys` in its default schema, and a schema for each tenant's tables. */
export function useTenantSchemas(engine, decoys, tablesByTenant) {
  const schemas = TENANTS.map(() => scratchName())
  const opened = useEngine(engine, decoys)
  beforeAll(async () => {
    for (const tenant of TENANTS) {
      for (const statement of CREATE_SCHEMA[engine](schemas[tenant], Object.keys(decoys)))
        await opened.execute(statement)
      await insert(opened.db.withSchema(schemas[tenant]), tablesByTenant[tenant], bookshop.writers[engine])
    }
  })
  // On the other engines, a schema goes with its database.
  if (engine === 'mysql')
    afterAll(() => Promise.all(schemas.map((schema) => opened.execute(`drop database if exists ${schema}`))))
  return { opened, schemas }
}
