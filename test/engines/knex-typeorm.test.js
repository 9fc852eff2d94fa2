import fc from 'fast-check'
import { countFacets, paginate, toSqlOrderBy, toSqlWhere } from 'lhs-brackets/sql'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { OPERANDS } from '../../src/ast/operators.ts'
import { useAdapters } from '../support/adapters.js'
import { asSorted, unlessRefused } from '../support/differences.js'
import { holds, inOrder } from '../support/naive-evaluator.js'
import { openKnex, openTypeOrm } from '../support/query-builders.js'
import { conditionsOf, filterOn, toUrl } from '../support/random-filters.js'
import { SCHEMAS_ON_ENGINES, sortOf, termsOn } from '../support/schemas.js'
import { SEED, seeded } from '../support/seeded.js'
import { rowsOf, walk } from '../support/walks.js'

const ARRAY_OPERATORS = ['has', 'hasAny', 'hasAll']

/** Each library, used as docs/guides/use-with-plain-sql.md shows. */
const LIBRARIES = {
  async Knex(engine, table) {
    const knex = openKnex(engine)
    const options = { dialect: engine.name, table, placeholders: 'positional' }
    const toRows = { postgres: ({ rows }) => rows, mysql: ([rows]) => rows, sqlite: (rows) => rows }[
      engine.name
    ]
    return {
      source: { ...options, execute: async (text, values) => toRows(await knex.raw(text, values)) },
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
    const dataSource = await openTypeOrm(engine, 'Row', table, { id: 'int' })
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

describe.each(SCHEMAS_ON_ENGINES)(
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

      test.each(operators)('%s selects the rows that the naive evaluator selects', async (operator) => {
        const cases = filters.filter((filter) => conditionsOf(filter).some(({ op }) => op === operator))
        expect(cases).not.toEqual([])
        for (const filter of cases.slice(0, Math.max(3, seeded(20).numRuns))) {
          const url = toUrl(filter)
          const found = await unlessRefused(reference, filter, () => library.select(model.parse(url)))
          if (found) expect(idsOf(found), url).toEqual(idsOf(matching(filter).toSorted(inOrder(byKey))))
        }
      })

      test("a sort gives the naive evaluator's order", async () => {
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
