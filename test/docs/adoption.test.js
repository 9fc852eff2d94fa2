// Runs both endpoints of the adoption guide as printed, and checks that they answer random requests alike.
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import express from 'express'
import fc from 'fast-check'
import { sql } from 'kysely'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { parseGuideBlocks } from '../../scripts/markdown.js'
import { useEngine } from '../support/adapters.js'
import { SEED, scaleMinimum, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { runCode } from './recipes.js'

const LAST_ID = 60
const RUNS = 800

const engine = useEngine('postgres', {})
const servers = []

// There are few distinct times, so that many rows tie in the sort.
const time = fc.integer({ min: 0, max: 20 }).map((step) => new Date(Date.UTC(2024, 2, 1, step * 12)))
const tagIds = (minLength) => fc.uniqueArray(fc.integer({ min: 1, max: 5 }), { minLength, maxLength: 3 })

beforeAll(async () => {
  const { db } = engine
  await sql.raw(readFileSync('test/docs/sample-data.sql', 'utf8')).execute(db)
  const article = fc.record({ published_at: time, archived: fc.boolean(), tags: tagIds(0) })
  // The sample data has the first five ids.
  const articles = fc
    .sample(article, { seed: SEED, numRuns: LAST_ID - 5 })
    .map((row, index) => ({ ...row, id: index + 6, title: `Article ${index + 6}` }))
  await db
    .insertInto('articles')
    .values(articles.map(({ tags, ...row }) => row))
    .execute()
  await db
    .insertInto('article_tags')
    .values(articles.flatMap(({ id, tags }) => tags.map((tag) => ({ article_id: id, tag_id: tag }))))
    .execute()

  const blocks = parseGuideBlocks(readFileSync('docs/guides/adopt-in-an-existing-api.md', 'utf8'))
  for (const { code } of blocks.filter(({ language }) => language === 'ts')) {
    const server = (await runCode(code, { app: express(), db }, 'app')).listen(0, '127.0.0.1')
    servers.push(server)
    await once(server, 'listening')
  }
})

afterAll(() => {
  for (const server of servers) server.close().closeAllConnections()
})

/** Returns the status, and the body unless it is an error's, since the guide says that those differ. */
async function get(server, query) {
  const response = await fetch(`http://127.0.0.1:${server.address().port}/articles?${query}`)
  const text = await response.text()
  return { status: response.status, body: response.ok ? JSON.parse(text) : undefined }
}

/** A parameter that is usually valid or absent, and now and then one of `others`. */
const parameter = (valid, ...others) =>
  fc.oneof(
    { weight: 12, arbitrary: valid },
    { weight: 10, arbitrary: fc.constant(undefined) },
    { weight: 1, arbitrary: fc.constantFrom(...others) },
  )

const queries = fc
  .record({
    start: parameter(
      time.chain((date) => fc.constantFrom(date.toJSON(), date.toJSON().slice(0, 10))),
      '',
      'soon',
    ),
    tagIds: parameter(tagIds(1), 'x', '1,x', '99'),
    withTags: parameter(fc.boolean(), '', 'maybe'),
    includeArchived: parameter(fc.boolean(), '', 'maybe'),
    sortBy: parameter(fc.constantFrom('newest', 'oldest'), '', 'title'),
    startingAfter: parameter(fc.integer({ min: 1, max: LAST_ID }), '', 'x', LAST_ID + 1),
    limit: parameter(fc.integer({ min: 1, max: 30 }), '', 'x', 0, 100, 101),
  })
  .map((values) =>
    String(new URLSearchParams(Object.entries(values).filter(([, value]) => value !== undefined))),
  )

test('the model answers as the hand-written endpoint does', SLOW, async () => {
  expect(servers).toHaveLength(2)
  const seen = { rejected: 0, hasMore: 0, lastPage: 0, afterRow: 0 }
  const property = fc.asyncProperty(queries, async (query) => {
    const [byHand, byModel] = await Promise.all(servers.map((server) => get(server, query)))
    expect(byModel).toEqual(byHand)
    expect([200, 400]).toContain(byHand.status)
    if (!byHand.body) seen.rejected++
    else seen[byHand.body.hasMore ? 'hasMore' : 'lastPage']++
    if (byHand.body?.articles.length > 0 && /startingAfter=\d/.test(query)) seen.afterRow++
  })
  await fc.assert(property, seeded(RUNS))
  for (const [kind, count] of Object.entries(seen))
    expect(count, kind).toBeGreaterThan(scaleMinimum(RUNS * 0.1))
})

test('the requests that the guide lists as newly accepted are', async () => {
  for (const query of ['start=today', 'sortBy=-newest', 'tagIds=']) {
    const responses = await Promise.all(servers.map((server) => get(server, query)))
    expect(
      responses.map(({ status }) => status),
      query,
    ).toEqual([400, 200])
  }
})
