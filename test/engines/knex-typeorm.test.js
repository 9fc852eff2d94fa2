import fc from 'fast-check'
import { defineFilter, f } from 'lhs-brackets'
import { countFacets, list, paginate, toSqlOrderBy, toSqlWhere } from 'lhs-brackets/sql'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { OPERANDS } from '../../src/ast/operators.ts'
import { runRecipe } from '../docs/recipes.js'
import { useAdapters, useEngine } from '../support/adapters.js'
import { asSorted, unlessRefused } from '../support/differences.js'
import { holds, inOrder } from '../support/naive-evaluator.js'
import { BUILDER_ENGINES, executeWithKnex, openKnex, openTypeOrm } from '../support/query-builders.js'
import { conditionsOf, filterOn, toUrl } from '../support/random-filters.js'
import { SCHEMAS_ON_ENGINES, sortOf, termsOn } from '../support/schemas.js'
import { SEED, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { rowsOf, walk } from '../support/walks.js'

const ID = { type: 'int', primary: true }
const ARRAY_OPERATORS = ['has', 'hasAny', 'hasAll']

/** Each library, used as docs/guides/use-with-plain-sql.md shows. */
const LIBRARIES = {
  async Knex(engine, table) {
    const knex = openKnex(engine)
    const options = { dialect: engine.name, table, placeholders: 'positional' }
    return {
      source: { ...options, execute: executeWithKnex(knex, engine) },
      close: () => knex.destroy(),
      select(req) {
        const [where, order] = [toSqlWhere(req, options), toSqlOrderBy(req, options)]
        return knex(table)
          .select('id')
          .where('id', '>', 0)
          .whereRaw(where.text, where.values)
          .orderByRaw(order.text, order.values)
      },
    }
  },

  async TypeORM(engine, table) {
    const dataSource = await openTypeOrm(engine, { name: 'Row', tableName: table, columns: { id: ID } })
    const options = { dialect: engine.name, table: 'entity', placeholders: 'named' }
    return {
      source: { dialect: engine.name, table, execute: (text, values) => dataSource.query(text, values) },
      close: () => dataSource.destroy(),
      select(req) {
        const [where, order] = [toSqlWhere(req, options), toSqlOrderBy(req, options)]
        return dataSource
          .createQueryBuilder('Row', 'entity')
          .where('entity.id > :lowest', { lowest: 0 })
          .andWhere(where.text, where.values)
          .orderBy(`${order.text}, 1 = 1`)
          .setParameters(order.values)
          .getMany()
      },
    }
  },
}

describe.each(SCHEMAS_ON_ENGINES.filter(({ engine }) => BUILDER_ENGINES.includes(engine)))(
  'the $schema.name on $engine',
  ({ engine, schema, define, sorts, key, shapeOf, make }) => {
    const tables = make(engine)
    const rows = schema.toObjects(tables)
    const [reference] = useAdapters(tables, { engines: [engine], schema })
    const options = { sortable: Object.keys(sorts), facets: { [key[0]]: 'range' } }
    const [model, endless] = [define(options), define({ ...options, paging: 'cursor' })]
    const filters = fc.sample(filterOn(shapeOf(engine === 'postgres'), 1), { seed: SEED, numRuns: 2000 })
    const matching = (filter) => rows.filter((row) => holds(filter, row, { timeZone: 'UTC' }))
    const idsOf = (found) => found.map(({ id }) => Number(id))
    const byKey = key.map((field) => ({ field, type: 'int', descending: false }))

    // Outside Postgres, only the depot has arrays, in its JSON.
    const hasArrays = engine === 'postgres' || schema.name === 'depot'
    const operators = Object.keys(OPERANDS).filter((op) => hasArrays || !ARRAY_OPERATORS.includes(op))

    describe.each(Object.keys(LIBRARIES))('through %s', (name) => {
      let library
      beforeAll(async () => {
        library = await LIBRARIES[name](reference.opened, schema.table)
      })
      afterAll(() => library.close())

      test.each(operators)('%s selects the rows that the naive evaluator selects', SLOW, async (operator) => {
        const cases = filters.filter((filter) => conditionsOf(filter).some(({ op }) => op === operator))
        expect(cases).not.toEqual([])
        for (const filter of cases.slice(0, Math.max(3, seeded(20).numRuns))) {
          const url = toUrl(filter)
          const found = await unlessRefused(reference, filter, () => library.select(model.parse(url)))
          if (found) expect(idsOf(found), url).toEqual(idsOf(matching(filter).toSorted(inOrder(byKey))))
        }
      })

      test("a sort gives the naive evaluator's order", SLOW, async () => {
        const property = fc.asyncProperty(termsOn(sorts), async (terms) => {
          const expected = rows.toSorted(
            inOrder([...asSorted(terms, reference, { byCursor: false }), ...byKey]),
          )
          expect(idsOf(await library.select(model.parse({ sort: sortOf(terms) })))).toEqual(idsOf(expected))
        })
        await fc.assert(property, seeded(100))
      })

      test('pages, cursors and facets run on its connection', async () => {
        const url = `${key[0]}[gte]=1&sort=-${Object.keys(sorts)[0]}&facets=${key[0]}`
        const page = await paginate(library.source, model.parse(url))
        expect({ ...page, data: idsOf(page.data) }).toEqual(await reference.page(model.parse(url)))
        expect(await countFacets(library.source, model.parse(url))).toEqual(
          await reference.facets(model.parse(url)),
        )

        const parse = (cursor) => endless.parse(`${url}&cursor=${cursor ?? ''}`)
        const walked = rowsOf(await walk((cursor) => paginate(library.source, parse(cursor))))
        expect(idsOf(walked)).toEqual(rowsOf(await walk((cursor) => reference.page(parse(cursor)))))
        expect(walked).toHaveLength(page.total)
      })
    })
  },
)

describe.each(BUILDER_ENGINES)('TypeORM entities with soft deletes and a transformer, on %s', (name) => {
  const engine = useEngine(name, {})
  const deletedAt = { type: Date, name: 'deleted_at', nullable: true, deleteDate: true }
  const cents = { to: (price) => price * 100, from: (stored) => stored / 100 }
  const Product = {
    name: 'Product',
    tableName: 'products',
    columns: { id: ID, price: { type: 'int', transformer: cents }, deletedAt },
    relations: { variants: { type: 'one-to-many', target: 'Variant', inverseSide: 'product' } },
  }
  const Variant = {
    name: 'Variant',
    tableName: 'variants',
    columns: { id: ID, color: { type: 'text' }, deletedAt },
    relations: { product: { type: 'many-to-one', target: 'Product', joinColumn: { name: 'product_id' } } },
  }

  let dataSource
  let products
  beforeAll(async () => {
    dataSource = await openTypeOrm(engine, Product, Variant)
    await dataSource.synchronize()
    await dataSource.manager.insert('Product', [
      { id: 1, price: 5 },
      { id: 2, price: 5 },
      { id: 3, price: 7 },
    ])
    await dataSource.manager.insert('Variant', [
      { id: 1, color: 'blue', product: { id: 1 } },
      { id: 2, color: 'red', product: { id: 1 } },
      { id: 3, color: 'red', product: { id: 3 } },
    ])
    await dataSource.manager.softDelete('Product', 2)
    await dataSource.manager.softDelete('Variant', 2)
    products = await runRecipe('Soft deletes and transformers', {}, 'products')
  })
  afterAll(() => dataSource.destroy())

  const source = {
    dialect: name,
    table: 'products',
    execute: (text, values) => dataSource.query(text, values),
  }
  const listed = async (model, url) => (await list(source, model.parse(url))).data
  async function selected(model, url) {
    const { text, values } = toSqlWhere(model.parse(url), {
      dialect: name,
      table: 'product',
      placeholders: 'named',
    })
    const query = dataSource.createQueryBuilder('Product', 'product').andWhere(text, values)
    return (await query.orderBy('product.id').getMany()).map(({ id }) => id)
  }

  test('a model with no rules sees deleted rows and stored values', async () => {
    const variants = f.many({ color: f.string() }, { table: 'variants', from: 'id', to: 'product_id' })
    const plain = defineFilter({
      fields: { id: f.int(), price: f.int(), variants },
      select: {
        fields: ['id', 'price', 'variants.color'],
        lists: { variants: { sort: 'color', limit: 10 } },
      },
    })
    expect(await listed(plain, 'price=5')).toEqual([])
    expect(await listed(plain, 'price=500&include=variants')).toEqual([
      { id: 1, price: 500, variants: [{ color: 'blue' }, { color: 'red' }] },
      { id: 2, price: 500, variants: [] },
    ])
    expect(await selected(plain, 'variants.color=red')).toEqual([1, 3])
  })

  test("the guide's model lists the rows that TypeORM finds", async () => {
    const found = await dataSource.manager.find('Product', {
      where: { price: 5 },
      relations: { variants: true },
    })
    expect(found).toMatchObject([{ id: 1, price: 5, variants: [{ color: 'blue' }] }])
    expect(await listed(products, 'priceInCents=500&include=variants')).toEqual([
      { id: 1, priceInCents: 500, variants: [{ color: 'blue' }] },
    ])
  })

  test("the guide's model keeps deleted children out of a query builder's filter", async () => {
    expect(await selected(products, 'variants.color=red')).toEqual([3])
  })
})
