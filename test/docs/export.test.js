// The guide's downloads, on a real server and database, when something goes wrong halfway.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { getRequestListener } from '@hono/node-server'
import express from 'express'
import { sql } from 'kysely'
import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { parseCsv } from '../support/csv.js'
import { useServer } from '../support/servers.js'
import { runRecipe } from './recipes.js'

const ROW_COUNT = 5000
const engine = useEngine('postgres', {})
beforeAll(() =>
  sql
    .raw(`insert into books (id, title, status, created_at)
          select id, 'Book ' || id, 'draft', now() from generate_series(1, ${ROW_COUNT}) as id;
          create table invoices as select id, status::text, id % 2 as org_id from books`)
    .execute(engine.db),
)

/** `afterStatement` runs before the rows of each statement are returned, and gets their number so far. */
const run = { statements: 0, afterStatement: undefined }
beforeEach(() => void Object.assign(run, { statements: 0, afterStatement: undefined }))
const openDatabase = () =>
  engine.db.withPlugin({
    transformQuery: ({ node }) => node,
    async transformResult({ result }) {
      run.statements++
      await run.afterStatement?.(run.statements)
      return result
    },
  })

/** Makes the database fail every statement on a table after the first `count`. */
async function withFailureAfter(count, table, check) {
  const rename = (from, to) => engine.db.schema.alterTable(from).renameTo(to).execute()
  run.afterStatement = (statements) => statements === count && rename(table, 'renamed')
  const log = vi.spyOn(console, 'error').mockImplementation(() => {})
  try {
    await check()
  } finally {
    log.mockRestore()
    await rename('renamed', table)
  }
}

const LISTENERS = {
  Express: () => runRecipe('A download in Express', { app: express(), db: openDatabase() }, 'app'),
  async Hono() {
    const api = await runRecipe('A download in Hono', { db: openDatabase() }, 'api')
    return getRequestListener(api.fetch, { overrideGlobalObjects: false })
  },
}

describe.each(Object.keys(LISTENERS))('a download in %s', (name) => {
  let closed
  const send = useServer(async () => {
    const listen = await LISTENERS[name]()
    return (req, res) => {
      closed = new Promise((resolve) => res.on('close', resolve))
      return listen(req, res)
    }
  })

  test('has every row', async () => {
    const response = await send('/books.csv?fields=title')
    expect(response.headers.get('content-type')).toBe('text/csv; charset=utf-8')
    expect(await parseCsv(response.body, { from: 2 })).toEqual(
      Array.from({ length: ROW_COUNT }, (_, index) => [`Book ${index + 1}`]),
    )
  })

  test('answers bad input with a 400', async () => {
    expect((await send('/books.csv?fields=nothing')).status).toBe(400)
  })

  test('stops when the client disconnects', async () => {
    const controller = new AbortController()
    run.afterStatement = async (statements) => {
      if (statements !== 3) return
      controller.abort()
      await closed
    }
    const download = send('/books.csv', { signal: controller.signal }).then((response) => response.text())
    await expect(download).rejects.toMatchObject({ name: 'AbortError' })
    await closed
    // A further batch would have been read by the time that these are done.
    for (let count = 0; count < 5; count++) await engine.db.selectFrom('books').selectAll().execute()
    expect(run.statements).toBe(3)
  })

  test('breaks if the database fails halfway', () =>
    withFailureAfter(3, 'books', async () => {
      const response = await send('/books.csv')
      expect(response.status).toBe(200)
      await expect(response.text()).rejects.toThrow('terminated')
    }))
})

describe('a queued job', () => {
  const folder = mkdtempSync(`${tmpdir()}/export-`)
  afterAll(() => rmSync(folder, { recursive: true }))
  let runExport
  beforeAll(async () => {
    runExport = await runRecipe('An export as a queued job', { db: openDatabase() }, 'runExport')
  })

  test("writes the user's rows", async () => {
    await runExport({ query: 'id[lt]=5', orgId: 1, path: `${folder}/done.csv` })
    expect(readFileSync(`${folder}/done.csv`, 'utf8')).toBe('id,status\r\n1,draft\r\n3,draft\r\n')
  })

  test('fails for a field that has gone, and leaves no file if the database fails', async () => {
    const job = { query: '', orgId: 1, path: `${folder}/failed.csv` }
    await expect(runExport({ ...job, query: 'margin=0' })).rejects.toMatchObject({ status: 400 })
    await withFailureAfter(1, 'invoices', () => expect(runExport(job)).rejects.toThrow('does not exist'))
    expect(readdirSync(folder)).not.toContain('failed.csv')
  })
})
