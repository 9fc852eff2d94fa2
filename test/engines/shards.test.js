import { sql } from 'kysely'
import { applyFilters, paginate } from 'lhs-brackets/kysely'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { startEmbeddedPostgres } from '../../scripts/embedded-postgres.js'
import { createScratchDatabase } from '../../scripts/scratch-database.js'
import { useAdapters } from '../support/adapters.js'
import { BOOK_SORTS, defineBooks } from '../support/books.js'
import { SLOW } from '../support/slow.js'
import { fixture, readData } from '../support/tables.js'
import { rowsOf, walk } from '../support/walks.js'

// `books` is hash-partitioned over two more servers. The same rows in one table are the measure.
const onDatabases = () => useAdapters(fixture, { engines: ['postgres'] }).filter(({ database }) => database)
const [plain, sharded] = [onDatabases(), onDatabases()]
const shards = []

beforeAll(async () => {
  const run = (text) => sql.raw(text).execute(sharded[0].opened.db)
  await run(`create extension postgres_fdw; alter table books rename to unsharded;
    create table books (like unsharded) partition by hash (id)`)
  for (const at of [0, 1]) {
    const server = await startEmbeddedPostgres()
    shards.push(server)
    const { port, password, pathname } = new URL((await createScratchDatabase(server.url)).url)
    await run(`
      create server shard${at} foreign data wrapper postgres_fdw
        options (host '127.0.0.1', port '${port}', dbname '${pathname.slice(1)}');
      create user mapping for current_user server shard${at} options (user 'postgres', password '${password}');
      create foreign table books${at} partition of books for values with (modulus 2, remainder ${at})
        server shard${at} options (table_name 'books');
      create foreign table authors${at} (id integer, name text) server shard${at} options (table_name 'authors');
      insert into authors${at} select id, name from authors`)
  }
  await run('insert into books select * from unsharded; drop table unsharded cascade')
})
afterAll(() => Promise.all(shards.map((server) => server.stop())))

const cases = JSON.parse(readData('cases.json')).filter(({ ids }) => ids)
const endless = defineBooks({ paging: 'cursor', sortable: Object.keys(BOOK_SORTS), pageSize: { default: 5 } })

describe.each(sharded.map((adapter, at) => [adapter.name, adapter, plain[at]]))(
  '%s',
  (_, adapter, measure) => {
    test('the conformance cases give the same rows', SLOW, async () => {
      for (const { options, query, paged, ids } of cases) {
        const req = defineBooks(options).parse(query)
        expect(paged ? (await adapter.page(req)).data : await adapter.select(req), query).toEqual(ids)
      }
    })

    test.each(['', '-price', 'createdAt', 'format,-title', 'author.country'])(
      'so does a walk by sort=%s',
      async (sort) => {
        const idsOn = async ({ page }) =>
          rowsOf(await walk((cursor) => page(endless.parse({ sort, cursor }))))
        const ids = await idsOn(adapter)
        expect([ids, ids.length]).toEqual([await idsOn(measure), fixture.books.length])
      },
    )
  },
)

/** The conditions that each shard is sent. */
async function sentToShards({ sql: text, parameters }) {
  const { db } = sharded[0].opened
  const { rows } = await db.executeQuery({
    sql: `explain (verbose) ${text}`,
    parameters,
    query: { kind: 'RawNode' },
  })
  return rows.flatMap((row) => /Remote SQL: .*?( WHERE .*|$)/.exec(row['QUERY PLAN'])?.[1] ?? [])
}

test.each([
  ['price[lt]=10', /price < 10/],
  ['authorId[in]=1,2,3', /author_id = ANY/],
  ['releaseDate[between]=2020-01-01,2021-01-01', /release_date >= .*release_date <= /],
  ['createdAt=2024-01-31', /created_at >= .*created_at < /],
  ['title[startsWith]=War', /title ~~ 'War%'/],
  ['tags[has]=a', /tags @>/],
  ['price[ne]=1', /price IS NULL.*price <> 1/],
  ['format=ebook', /^$/],
])('%s is sent to the shards as %s', async (query, condition) => {
  const select = applyFilters(
    sharded[0].opened.db.selectFrom('books').select('id'),
    defineBooks().parse(query),
  )
  expect(await sentToShards(select.compile())).toEqual(Array(2).fill(expect.stringMatching(condition)))
})

test.each([
  ['-price', /price < /],
  ['createdAt', /created_at > /],
])("a cursor's bound on %s runs on the shards", async (sort, bound) => {
  const { db, statements } = sharded[0].opened
  const load = (cursor) => paginate(db.selectFrom('books').select('id'), endless.parse({ sort, cursor }))
  const { nextCursor } = await load()
  statements.length = 0
  await load(nextCursor)
  const conditions = (await Promise.all(statements.splice(0).map(sentToShards))).flat()
  expect(conditions).not.toContain('')
  expect(conditions.filter((condition) => bound.test(condition))).toHaveLength(2)
})
