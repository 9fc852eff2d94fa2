// Checks the requests and results in the README and in every page of docs/guides, on Postgres with sample-data.sql.
// A new guide is covered if it uses these code blocks:
//
//   ts          A program. It can use `app` (Express), `db` (Kysely), `orm` and `tables` (Drizzle), `prisma`,
//               `pool` (pg), `knex`, and `dataSource` and `Book` (TypeORM).
//               A block with no imports continues the previous one.
//   http        A request, such as `GET /books?id=1`. A JSON body can follow after an empty line. It is sent to the
//               nearest program above it that uses `app`, or else to the first such program on the page.
//
// These blocks describe the nearest request above them:
//
//   sql           One of the statements that Kysely, Drizzle or `pool` ran, then `-- Parameters: [...]` if it has any.
//                 Line breaks and indentation are free, and `...` stands for any text.
//   json where    The `where` that Prisma's findMany received.
//   json headers  Some of the response's headers, by lower-case name.
//   json, csv     The whole body of the response.
//
// A page can have one table of calls, with rows such as | `lhs-brackets/prisma` | `list(prisma.book, req)` |. Each row's
// call replaces the first row's in the page's first route, which must then give the same responses.
import { once } from 'node:events'
import { readdirSync, readFileSync } from 'node:fs'
import express from 'express'
import { sql } from 'kysely'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import * as tables from '../../examples/bookshop/drizzle-schema.js'
import { parseGuideBlocks } from '../../scripts/markdown.js'
import { useEngine } from '../support/adapters.js'
import { openKnex, openTypeOrm } from '../support/query-builders.js'
import { loadCode, runCode } from './recipes.js'

/** Guides with no HTTP request. Other tests run their code. */
const TESTED_ELSEWHERE = [
  'give-an-ai-tool-a-filter.md',
  'keep-table-state-in-the-url.md',
  'use-with-react-admin.md',
]
const GUIDES = readdirSync('docs/guides').filter((name) => !TESTED_ELSEWHERE.includes(name))
const PAGES = ['README.md', ...GUIDES.map((name) => `docs/guides/${name}`)]

const engine = useEngine('postgres', {})
beforeAll(() => sql.raw(readFileSync('test/docs/sample-data.sql', 'utf8')).execute(engine.db))

const builders = { Book: 'Book' }
beforeAll(async () => {
  builders.knex = openKnex(engine)
  builders.dataSource = await openTypeOrm(engine, {
    name: 'Book',
    tableName: 'books',
    columns: { id: { type: 'int', primary: true }, title: { type: 'text' } },
  })
})
afterAll(() => Promise.all([builders.knex.destroy(), builders.dataSource.destroy()]))

function findExamples(page) {
  const blocks = parseGuideBlocks(readFileSync(page, 'utf8'))
  const isProgram = ({ language, code }) => language === 'ts' && /^app\./m.test(code)
  const examples = []
  let program = blocks.find(isProgram)
  for (const block of blocks) {
    if (isProgram(block)) program = block
    else if (block.language === 'http')
      examples.push({ program: program.code, request: block.code, results: [] })
    else if (block.language in CHECKS) examples.at(-1).results.push(block)
  }
  return examples
}

/** Returns the examples of the page's first route, rewritten for each other adapter in its table of calls. */
function findOtherAdapters(page, examples) {
  const rows = readFileSync(page, 'utf8').matchAll(/^\| `(lhs-brackets\/\w+)` \| `(.*)` \|$/gm)
  const [shown, ...others] = Array.from(rows, ([, path, call]) => ({ path, call }))
  // The path up to any key, so that /books/3 and /books/4 are one route.
  const routeOf = ({ request }) => /^\w+ ([^?\n%\d]*)/.exec(request)[1]
  const [first] = examples
  return others.flatMap(({ path, call }) => {
    if (!first.program.includes(shown.call)) throw new Error(`${page} does not call ${shown.call}.`)
    const program = first.program.replace(shown.path, path).replace(shown.call, call)
    return examples
      .filter((example) => example.program === first.program && routeOf(example) === routeOf(first))
      .map(({ request, results }) => ({
        adapter: path,
        program,
        request,
        results: results.filter(({ language }) => language !== 'sql'),
      }))
  })
}

async function runExample({ program, request }) {
  const statements = []
  const wheres = []
  const orm = engine.openDrizzle({
    logger: { logQuery: (sql, parameters) => statements.push({ sql, parameters }) },
  })
  const findMany = ({ args, query }) => {
    wheres.push(JSON.parse(JSON.stringify(args.where)))
    return query(args)
  }
  const prisma = engine.prisma.$extends({ query: { $allModels: { findMany } } })
  const pool = {
    async query(sql, parameters) {
      statements.push({ sql, parameters })
      return { rows: await engine.execute(sql, parameters) }
    },
  }
  const given = { app: express(), db: engine.db, orm, tables, prisma, pool, ...builders }
  const app = await runCode(program, given, 'app')

  const [, method, path, body] = /^(\w+) (.*?)\n(.*)/s.exec(request)
  const server = app.listen(0, '127.0.0.1')
  await once(server, 'listening')
  engine.statements.length = 0
  try {
    const url = `http://127.0.0.1:${server.address().port}${path}`
    const response = await fetch(url, { method, body: body.trim() || undefined })
    const headers = Object.fromEntries(response.headers)
    return { body: await response.text(), headers, statements: [...statements, ...engine.statements], wheres }
  } finally {
    server.close().closeAllConnections()
  }
}

const normalizeSql = (text) =>
  text
    .replace(/\s+/g, ' ')
    .replace(/(?<=\() | (?=\))/g, '')
    .trim()

const CHECKS = {
  sql(code, { statements }) {
    const [text, parameters = '[]'] = code.split('-- Parameters:')
    const ran = statements.map(({ sql, parameters }) => [normalizeSql(sql), parameters])
    const parts = normalizeSql(text).split(/ ?\.\.\. ?/)
    const pattern = parts.map((part) => part.replace(/[^\w ]/g, '\\$&')).join('.*')
    expect(ran).toContainEqual([expect.stringMatching(`^${pattern}$`), JSON.parse(parameters)])
  },
  'json where': (code, { wheres }) => expect(wheres).toContainEqual(JSON.parse(code)),
  'json headers': (code, { headers }) => expect(headers).toMatchObject(JSON.parse(code)),
  json: (code, { body }) => expect(JSON.parse(body)).toEqual(JSON.parse(code)),
  csv: (code, { body }) => expect(body).toBe(code.replaceAll('\n', '\r\n')),
}

// A page with no request fails as an empty suite, and a request with no result fails for having no assertion.
describe.each(PAGES)('%s', (page) => {
  const shown = findExamples(page)
  const examples = [...shown, ...findOtherAdapters(page, shown)]
  beforeAll(async () => {
    for (const { program } of examples) await loadCode(program)
  })

  for (const example of examples) {
    const [line] = example.request.split('\n', 1)
    test(example.adapter ? `${line} on ${example.adapter}` : line, async () => {
      const actual = await runExample(example)
      for (const { language, code } of example.results) CHECKS[language](code, actual)
    })
  }
})
