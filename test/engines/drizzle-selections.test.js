import * as orm from 'drizzle-orm'
import * as sqlite from 'drizzle-orm/sqlite-core'
import { sql as raw } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import { countFacets, paginate, toDrizzleWhere } from 'lhs-brackets/drizzle'
import { describe, expect, test } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { drizzleTables } from '../support/drizzle-tables.js'
import { ENGINES } from '../support/engines.js'
import { fixture } from '../support/tables.js'
import { rowsOf, walk } from '../support/walks.js'

const { count, eq, sql } = orm
const isVersion1 = !!orm.defineRelations
const idsIn = (rows) => rows.map(({ id }) => id)

describe.each(ENGINES)('on %s', (name) => {
  const engine = useEngine(name, fixture)
  const { books, reviews } = drizzleTables(name)
  const model = defineFilter({
    fields: { id: f.int(), status: f.string() },
    sortable: ['id', 'status'],
    facets: { status: 'values' },
  })
  const reviewCount = () =>
    engine.orm
      .select({ n: count().as('total') })
      .from(reviews)
      .where(eq(reviews.bookId, books.id))
      .as('n')
  // Only 1.0 can give a column an alias.
  const aliased = (column, alias) => (isVersion1 ? column.as(alias) : sql`${column}`.as(alias))
  const from = (select, fields) =>
    engine.orm[select]({ id: books.id, status: books.status, ...fields }).from(books)
  const renamed = (select) =>
    engine.orm[select]({ id: aliased(books.id, 'book'), status: aliased(books.status, 'state') }).from(books)

  test.each([
    ['a subquery', () => from('select', { n: reviewCount() })],
    ['a nested subquery', () => from('select', { stats: { n: reviewCount() } })],
    ['two subqueries of one name', () => from('select', { n: reviewCount(), again: reviewCount() })],
    ['a subquery under distinct', () => from('selectDistinct', { n: reviewCount() })],
    ['a subquery under group by', () => from('select', { n: reviewCount() }).groupBy(books.id, books.status)],
    ['a subquery under a limit', () => from('select', { n: reviewCount() }).limit(9)],
    ['aliased columns', () => renamed('select')],
    ['aliased columns under distinct', () => renamed('selectDistinct')],
    ['aliased columns under a limit', () => renamed('selectDistinct').limit(9)],
    ['aliased columns under group by', () => renamed('select').groupBy(({ id, status }) => [id, status])],
    [
      'aliased columns over a join',
      () => renamed('selectDistinct').leftJoin(reviews, eq(reviews.bookId, books.id)),
    ],
  ])('a query that selects %s gives its page, total and facets', async (_, query) => {
    const rows = (await query().orderBy(books.id)).filter(({ id }) => id > 1)
    const req = model.parse('id[gt]=1&sort=-id&pageSize=2&facets=status')
    const { data, total } = await paginate(query(), req)
    expect([data, total]).toEqual([rows.slice(-2).reverse(), rows.length])
    const { status } = await countFacets(query(), req)
    expect(JSON.stringify(status)).toContain(
      JSON.stringify({ value: 'draft', count: rows.filter((row) => row.status === 'draft').length }),
    )
  })

  const scored = (options) =>
    defineFilter({ fields: { id: f.int(), score: f.int() }, sortable: ['score'], ...options })
  const reviewsOf = (id) => fixture.reviews.filter((review) => review.book_id === id).length
  const byReviews = idsIn(fixture.books)
    .filter(reviewsOf)
    .sort((a, b) => reviewsOf(a) - reviewsOf(b) || a - b)

  test.each([
    ["a joined subquery's computed column", (stats) => stats.rating],
    ['an expression over that column', (stats) => sql`coalesce(${stats.rating}, 0)`],
    ['a subquery', reviewCount],
  ])('`columns` maps a field to %s', async (_, toColumn) => {
    // The books have a `rating` too.
    const stats = engine.orm
      .select({ bookId: reviews.bookId, rating: count().as('rating'), unnamed: sql`max(stars)` })
      .from(reviews)
      .groupBy(reviews.bookId)
      .as('stats')
    const query = engine.orm.select({ id: books.id }).from(books).innerJoin(stats, eq(stats.bookId, books.id))
    const options = { columns: { score: toColumn(stats) } }
    const several = byReviews.filter((id) => reviewsOf(id) > 1)
    const page = await paginate(query, scored().parse('score[gt]=1&sort=score&pageSize=1'), options)
    expect(page).toMatchObject({ data: [{ id: several[0] }], total: several.length })
    const pages = await walk((cursor) =>
      paginate(query, scored({ paging: 'cursor' }).parse({ sort: 'score', limit: 1, cursor }), options),
    )
    expect(idsIn(rowsOf(pages))).toEqual(byReviews)
  })

  test('`columns` maps a field to an aliased column', async () => {
    const columns = { score: aliased(books.id, 'book') }
    const where = toDrizzleWhere(books, scored().parse('score=3'), { columns })
    expect(await engine.orm.select({ id: columns.score }).from(books).where(where)).toEqual([{ id: 3 }])
  })

  if (name === 'sqlite') {
    test('`columns` maps a field to a bigint in a blob', async () => {
      await raw`create table parts (id integer, serial blob)`.execute(engine.db)
      const parts = sqlite.sqliteTable('parts', {
        id: sqlite.integer(),
        serial: sqlite.blob({ mode: 'bigint' }),
      })
      await engine.orm.insert(parts).values([100n, 9n, 10n].map((serial, id) => ({ id, serial })))
      const numbered = defineFilter({
        fields: { id: f.int(), no: f.bigint() },
        sortable: ['no'],
        paging: 'cursor',
      })
      const query = engine.orm.select({ id: parts.id }).from(parts)
      const pages = await walk((cursor) =>
        paginate(query, numbered.parse({ no: { gt: '9' }, sort: 'no', limit: 1, cursor }), {
          columns: { no: parts.serial },
        }),
      )
      expect(idsIn(rowsOf(pages))).toEqual([2, 0])
    })
  }
})
