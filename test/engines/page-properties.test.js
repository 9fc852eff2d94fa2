import fc from 'fast-check'
import { sql } from 'kysely'
import * as memory from 'lhs-brackets/memory'
import { beforeAll, describe, expect, test } from 'vitest'
import { seededRandom } from '../../scripts/seeded-random.js'
import { useAdapters } from '../support/adapters.js'
import { bookshop } from '../support/bookshop-schema.js'
import { asSorted, refusesSort, unlessRefused } from '../support/differences.js'
import { holds, inOrder } from '../support/naive-evaluator.js'
import { filterOn, toUrl } from '../support/random-filters.js'
import { SCHEMAS_ON_ENGINES, sortOf, termsOn } from '../support/schemas.js'
import { scaleMinimum, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { rowsOf, walk } from '../support/walks.js'

describe.each(SCHEMAS_ON_ENGINES)(
  'the $schema.name on $engine',
  ({ engine, schema, define, sorts, key, shapeOf, make }) => {
    const tables = make(engine)
    const rows = schema.toObjects(tables)
    const adapters = useAdapters(tables, { engines: [engine], schema })
    const { table } = schema

    const cases = fc.record({
      terms: termsOn(sorts),
      nulls: fc.constantFrom(undefined, 'first', 'last', 'least'),
      filter: fc.option(filterOn(shapeOf(false), 0), { freq: 2, nil: [] }),
      pageSize: fc.integer({ min: 2, max: 15 }),
      seed: fc.nat(1e6),
    })

    const models = new Map()
    function modelWith(options) {
      const name = JSON.stringify(options)
      if (!models.has(name)) models.set(name, define({ sortable: Object.keys(sorts), ...options }))
      return models.get(name)
    }

    function expectedOn(adapter, { terms, nulls, filter }, { follows, byCursor }) {
      const ties = key.map((field) => ({
        field,
        type: 'int',
        descending: follows && terms.at(-1).descending,
      }))
      return rows
        .filter((row) => holds(filter, row, { timeZone: 'UTC', folded: adapter.foldedOperators }))
        .sort(inOrder([...asSorted(terms, adapter, { byCursor }), ...ties], nulls))
        .map((row) => row.id)
    }

    const run = (adapter, text) =>
      adapter.sharesDatabase ? sql.raw(text).execute(adapter.opened.db) : adapter.execute(text)

    beforeAll(async () => {
      for (const adapter of adapters) await adapter.rows?.()
      for (const adapter of adapters.filter(({ isPrimary, sharesDatabase }) => isPrimary || !sharesDatabase))
        await run(adapter, `create table stash as select * from ${table}`)
      if (engine === 'postgres' && schema === bookshop) {
        await run(adapters[0], 'alter table reviews drop constraint reviews_book_id_fkey')
        await run(adapters[0], 'alter table "_BookToGenre" drop constraint "_BookToGenre_A_fkey"')
      }
    })

    /** An adapter from whose table rows can be deleted, and inserted again. */
    function changing(adapter) {
      const absent = new Set()
      return {
        absent,
        async toggle(ids) {
          const [back, gone] = [ids.filter((id) => absent.has(id)), ids.filter((id) => !absent.has(id))]
          for (const id of ids) absent.delete(id) || absent.add(id)
          if (adapter.database && gone.length > 0)
            await run(adapter, `delete from ${table} where id in (${gone})`)
          if (adapter.database && back.length > 0)
            await run(adapter, `insert into ${table} select * from stash where id in (${back})`)
        },
        async page(req) {
          if (!adapter.rows) return adapter.page(req)
          const page = memory.paginate(
            (await adapter.rows()).filter(({ id }) => !absent.has(id)),
            req,
          )
          return { ...page, data: page.data.map(({ id }) => id) }
        },
      }
    }

    test('numbered pages hold each row once, in order, with any nulls, ties and paging', SLOW, async () => {
      const options = fc.record({
        ties: fc.constantFrom(undefined, 'follow'),
        paging: fc.constantFrom(undefined, 'uncounted'),
      })
      const property = fc.asyncProperty(cases, options, async (given, { ties, paging }) => {
        const { terms, nulls, filter } = given
        const pageSize = given.pageSize + 10
        const request = (page) =>
          modelWith({ nulls, ties, paging }).parse(
            `${toUrl(filter)}&sort=${sortOf(terms)}&pageSize=${pageSize}&page=${page}`,
          )
        for (const adapter of adapters) {
          if (refusesSort(terms, adapter, { nulls })) {
            await expect(adapter.page(request(1))).rejects.toMatchObject({ status: 400 })
            continue
          }
          const expected = expectedOn(adapter, given, { follows: !!ties })
          for (let page = 1; (page - 1) * pageSize <= expected.length; page++) {
            const found = await unlessRefused(adapter, filter, () => adapter.page(request(page)))
            const total = expected.length
            const rest = paging
              ? { hasMore: page * pageSize < total }
              : { total, pageCount: Math.ceil(total / pageSize) }
            const data = expected.slice((page - 1) * pageSize, page * pageSize)
            if (found) expect(found, adapter.name).toEqual({ data, page, pageSize, ...rest })
          }
        }
      })
      await fc.assert(property, seeded(50))
    })

    test(
      'a walk either way shows each unchanged row once, in order, as others come and go',
      SLOW,
      async () => {
        let pagesSeen = 0
        const property = fc.asyncProperty(cases, async (given) => {
          const { terms, nulls, filter, pageSize, seed } = given
          const request = (cursor) =>
            modelWith({ nulls, paging: 'cursor' }).parse(
              `${toUrl(filter)}&sort=${sortOf(terms)}&pageSize=${pageSize}&cursor=${cursor ?? ''}`,
            )
          for (const adapter of adapters) {
            if (refusesSort(terms, adapter, { nulls, key, byCursor: true })) {
              await expect(adapter.page(request())).rejects.toMatchObject({ status: 400 })
              continue
            }
            if (!(await unlessRefused(adapter, filter, () => adapter.page(request())))) continue
            const expected = expectedOn(adapter, given, { follows: true, byCursor: true })
            const { absent, toggle, page } = changing(adapter)
            const { below, pick } = seededRandom(seed + 1)
            const changed = new Set()
            const between = async ({ data }) => {
              const ids = [
                ...new Set([
                  pick(rows).id,
                  ...(below(2) ? data.slice(-1) : []),
                  ...(below(4) ? [] : data.slice(0, 1)),
                ]),
              ]
              for (const id of ids) changed.add(id)
              await toggle(ids)
            }
            const check = (shown) => {
              const wanted = expected.filter((id) => !changed.has(id) || shown.includes(id))
              expect(shown, adapter.name).toEqual(wanted)
            }
            try {
              await between({ data: [] })
              const forward = await walk((cursor) => page(request(cursor)), { between })
              check(rowsOf(forward))
              const last = forward.at(-1)
              const cursor = last.previousCursor
              expect([forward[0].previousCursor, cursor === null]).toEqual([null, forward.length === 1])
              const back = cursor
                ? await walk((from) => page(request(from)), { way: 'previousCursor', cursor, between })
                : []
              check([...rowsOf(back.toReversed()), ...last.data])
              pagesSeen += forward.length
            } finally {
              await toggle([...absent])
            }
          }
        })
        await fc.assert(property, seeded(60))
        expect(pagesSeen / adapters.length).toBeGreaterThan(scaleMinimum(60 * 3))
      },
    )
  },
)
