import fc from 'fast-check'
import { toCsv } from 'lhs-brackets/csv'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { parseCsv, toNaiveCells } from '../support/csv.js'
import { asSorted, refusesSort, unlessRefused } from '../support/differences.js'
import { holds, inOrder, visibleRows } from '../support/naive-evaluator.js'
import { getRequestedPaths, toListedRow } from '../support/naive-list.js'
import { problemsOf } from '../support/outcomes.js'
import { filterOn, toRule, toScopes, toUrl } from '../support/random-filters.js'
import { randomSelection, SELECTABLE } from '../support/random-selections.js'
import { SCHEMAS_ON_ENGINES, sortOf, termsOn } from '../support/schemas.js'
import { scaleMinimum, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { collect, rowsOf, walk } from '../support/walks.js'

const RUNS = 100
const COUNT_CAP = 10

const PAGING_OPTIONS = {
  numbered: {},
  offset: {},
  uncounted: { paging: 'uncounted' },
  capped: { count: { upTo: COUNT_CAP } },
  cursor: { paging: 'cursor' },
}

function toSelectOption({ lists, ...select }) {
  const entries = Object.entries(lists).map(([path, { sort, limit }]) => [
    path,
    { sort: sortOf(sort), limit },
  ])
  return { ...select, lists: Object.fromEntries(entries) }
}

/** Leaves out the paths that docs/reference/differences.md says an adapter rejects or misreads. */
function getSupportedPaths(paths, adapter) {
  const { seesWholeSchema, computesAggregates, normalizesBooleans, readsInvalidJson, database } = adapter
  return paths.filter(
    (path) =>
      (seesWholeSchema || !/^(level|labels)\b/.test(path)) &&
      (computesAggregates || !/^(averageStars|lastGenre|quantity|client\.lastPlaced)$/.test(path)) &&
      (readsInvalidJson || !/(meta|attrs)$/.test(path)) &&
      (normalizesBooleans || database === 'postgres' || path !== 'inStock'),
  )
}

/** The terms of a list, as an adapter sorts by them. */
function asSortedInList(terms, adapter) {
  return asSorted(terms, adapter, {}).map((term) =>
    term.type === 'boolean' && !adapter.normalizesBooleans ? { ...term, type: 'stored number' } : term,
  )
}

describe.each(SCHEMAS_ON_ENGINES)(
  'the $schema.name on $engine',
  ({ engine, schema, sorts, key, shapeOf, make }) => {
    const tables = make(engine)
    const rows = schema.toObjects(tables)
    const adapters = useAdapters(tables, { engines: [engine], schema }).filter(({ isVariant }) => !isVariant)
    const { define, shape, scopes } = SELECTABLE[schema.name](engine === 'postgres')
    const ownSorts = Object.fromEntries(Object.entries(sorts).filter(([field]) => !field.includes('.')))
    // Many random filters match no row, so most cases have none.
    const maybeFilter = fc.oneof({ arbitrary: fc.constant([]), weight: 2 }, filterOn(shapeOf(false), 1))

    const cases = fc.record({
      selection: randomSelection(shape),
      scopes: fc.option(scopes, { freq: 5, nil: {} }),
      where: maybeFilter,
      filter: maybeFilter,
      terms: termsOn(ownSorts),
      nulls: fc.constantFrom(undefined, 'first', 'last', 'least'),
      paging: fc.constantFrom(...Object.keys(PAGING_OPTIONS)),
      pageSize: fc.integer({ min: 8, max: 24 }),
      page: fc.constantFrom(1, 1, 2),
      batches: fc.integer({ min: 1, max: 6 }),
      positions: fc.array(fc.nat(), { minLength: 3, maxLength: 3 }),
    })

    /** `byCursor` says that the rows are read by keyset, as `listAll` does with any kind of paging. */
    function getExpected(given, paths, adapter, byCursor = given.paging === 'cursor') {
      const { selection, scopes, where, filter, terms, nulls, paging } = given
      const world = {
        timeZone: 'UTC',
        folded: adapter.foldedOperators,
        select: selection.select,
        nulls,
        asSorted: (listTerms) => asSortedInList(listTerms, adapter),
      }
      const ties = key.map((field) => ({
        field,
        type: 'int',
        descending: paging === 'cursor' && terms.at(-1).descending,
      }))
      return visibleRows(rows, where, scopes, world)
        .filter((row) => holds(filter, row, world))
        .sort(inOrder([...asSorted(terms, adapter, { byCursor }), ...ties], nulls))
        .map((row) => ({ id: row.id, json: toListedRow(row, paths, shape, world) }))
    }

    const getExpectedRows = (...args) => getExpected(...args).map(({ json }) => json)

    async function checkCursorPages(load, expected, name) {
      const pages = await walk((cursor) => load(`cursor=${cursor ?? ''}`))
      expect(rowsOf(pages), name).toStrictEqual(expected)
      if (pages.length > 1)
        expect((await load(`cursor=${pages.at(-1).previousCursor}`)).data, name).toStrictEqual(
          pages.at(-2).data,
        )
    }

    async function checkNumberedPage(load, expected, name, { paging, page, pageSize }) {
      const start = paging === 'offset' ? page : (page - 1) * pageSize
      const found = await load(paging === 'offset' ? `offset=${start}` : `page=${page}`)
      expect(found.data, name).toStrictEqual(expected.slice(start, start + pageSize))
      const total = expected.length
      const hasMore = start + pageSize < total
      const counts = {
        uncounted: { hasMore },
        capped: { total: Math.min(total, COUNT_CAP), totalIsExact: total <= COUNT_CAP, hasMore },
      }
      expect(found, name).toMatchObject(counts[paging] ?? { total })
    }

    /** Calls `check` with each adapter that supports a random case. It returns the number of rows that it checked. */
    async function checkCases(runs, minRows, check, { byCursor } = {}) {
      const rowsSeen = new Map(adapters.map((adapter) => [adapter, 0]))
      const property = fc.asyncProperty(cases, async (given) => {
        const { selection, scopes, where, filter, terms, nulls, paging, pageSize } = given
        const model = define({
          select: toSelectOption(selection.select),
          sortable: Object.keys(ownSorts),
          nulls,
          ...PAGING_OPTIONS[paging],
        })
          .where(toRule(where))
          .scope(toScopes(scopes))
        const requested = getRequestedPaths(selection.select, selection)
        const conditions = [...where, ...filter, ...Object.values(scopes).flat()]

        for (const adapter of adapters) {
          const paths = getSupportedPaths(requested, adapter)
          if (
            paths.length === 0 ||
            refusesSort(terms, adapter, { nulls, byCursor: byCursor ?? paging === 'cursor' })
          )
            continue
          const { fields, include } =
            paths.length < requested.length ? { fields: paths, include: [] } : selection
          const query = [
            toUrl(filter),
            `sort=${sortOf(terms)}&${paging === 'offset' ? 'limit' : 'pageSize'}=${pageSize}`,
            fields ? `fields=${fields}` : '',
            include.length > 0 ? `include=${include}` : '',
          ].join('&')
          const parse = (position = '') => model.parse(`${query}&${position}`)
          await unlessRefused(adapter, conditions, async () => {
            const count = await check({ adapter, given, paths, parse, name: `${adapter.name}: ${query}` })
            rowsSeen.set(adapter, rowsSeen.get(adapter) + count)
          })
        }
      })
      await fc.assert(property, seeded(runs))
      for (const [adapter, count] of rowsSeen)
        expect(count, adapter.name).toBeGreaterThan(scaleMinimum(minRows))
    }

    test(
      'every adapter returns the requested JSON of the rows that the rules and the scopes leave',
      SLOW,
      () =>
        checkCases(RUNS, RUNS * 5, async ({ adapter, given, paths, parse, name }) => {
          const expected = getExpectedRows(given, paths, adapter)
          const check = given.paging === 'cursor' ? checkCursorPages : checkNumberedPage
          await check((position) => adapter.list(parse(position)), expected, name, given)
          return expected.length
        }),
    )

    test(
      'listAll returns all those rows for any batch size, and a parser reads them back from CSV',
      SLOW,
      () =>
        checkCases(
          RUNS / 4,
          RUNS,
          async ({ adapter, given, paths, parse, name }) => {
            const expected = getExpectedRows(given, paths, adapter, true)
            const filter = parse(given.paging === 'numbered' ? `page=${given.page}` : '')
            const batchSize = Math.max(1, Math.ceil(expected.length / given.batches))
            const found = await collect(adapter.listAll(filter, { max: expected.length, batchSize }))
            expect(found, name).toStrictEqual(expected)
            expect(await parseCsv(toCsv(filter, found)), name).toEqual([
              paths,
              ...found.map((row) => toNaiveCells(row, paths, shape)),
            ])
            return expected.length
          },
          { byCursor: true },
        ),
    )

    test(
      'findOne returns one of those rows whatever the filter, and null for a row that the rules hide',
      SLOW,
      () =>
        checkCases(
          RUNS / 4,
          RUNS / 8,
          async ({ adapter, given, paths, parse, name }) => {
            const allowed = getExpected({ ...given, filter: [] }, paths, adapter)
            let count = 0
            for (const position of given.positions) {
              const row = rows[position % rows.length]
              const values = key.map((part) => String(row[part]))
              const wanted =
                key.length > 1 ? Object.fromEntries(key.map((part, at) => [part, values[at]])) : values[0]
              const expected = allowed.find(({ id }) => id === row.id)?.json ?? null
              expect(await adapter.findOne(parse(), wanted), `${name} with the key ${values}`).toStrictEqual(
                expected,
              )
              if (expected) count++
            }
            return count
          },
          { byCursor: false },
        ),
    )

    test('a client cannot ask for a field that is not in `select.fields`', SLOW, () => {
      const property = fc.property(randomSelection(shape), ({ select, unselectable }) => {
        const model = define({ select: toSelectOption(select) })
        for (const path of unselectable)
          expect(problemsOf(model, `fields=${select.fields[0]},${path}`)).toEqual(['unknown_field fields'])
      })
      fc.assert(property, seeded(30))
    })
  },
)
