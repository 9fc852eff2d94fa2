// Creates each full-text index from the search guide's own statements, and checks that searches use it.
import { readFileSync } from 'node:fs'
import { CompiledQuery, sql } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import { checkModel, paginate } from 'lhs-brackets/kysely'
import { beforeAll, describe, expect, test } from 'vitest'
import { parseCodeBlocks } from '../../scripts/markdown.js'
import { useEngine } from '../support/adapters.js'
import { ENGINES } from '../support/engines.js'

const BLOCKS = parseCodeBlocks(readFileSync('docs/guides/search.md', 'utf8'))

/** The label of a block in the guide, what it adds to `search`, and how a plan that uses the index reads. */
const INDEXES = [
  ['postgres-expression', {}, /Bitmap Index Scan on books_search/],
  ['postgres-column', { column: 'words' }, /Bitmap Index Scan on books_words/],
  // MySQL answers a count from the index while it plans the query.
  ['mysql-fulltext', {}, /"type":"fulltext".*"key":"books_search"|Select tables optimized away/],
  ['sqlite-fts5', { table: 'books_search' }, /VIRTUAL TABLE INDEX \d+:\w*M/],
].filter(([label]) => ENGINES.includes(label.split('-')[0]))

// MySQL 9 explains as a tree by default.
const EXPLAIN = { postgres: 'explain', mysql: 'explain format=traditional', sqlite: 'explain query plan' }
const ANALYZE = { postgres: 'analyze books', mysql: 'analyze table books', sqlite: 'analyze' }
const FULL_SCAN = /Seq Scan on books|"table":"books"[^}]*"type":"ALL"|SCAN books\b/

const SEARCHES = {
  'q=night': [1, 2, 3],
  'q=night garden': [2, 3],
  'q="night garden"': [2],
  'q=night -garden': [1],
  'q=night gard*': [2, 3],
  'q=night ga*': [2, 3],
  'q=night-garden': [2],
  'q=night-gard*': [2],
  'q=night -night-gard*': [1, 3],
  'q=night -résumé': [1, 2, 3],
  'q=보고서': [],
}

const toBook = (id, title, subtitle = null) => ({
  id,
  title,
  subtitle,
  status: 'draft',
  created_at: '2024-01-01T00:00:00Z',
})
const books = [
  toBook(1, 'Night Trains'),
  toBook(2, 'The Night Garden'),
  toBook(3, 'Garden Birds', 'Songs heard by night'),
  ...Array.from({ length: 3000 }, (_, index) => toBook(index + 4, `Almanac number${index}`)),
]

describe.each(INDEXES)("the guide's index %s", (label, search, usesIndex) => {
  const [name] = label.split('-')
  const engine = useEngine(name, { books }, { collation: 'utf8mb4_general_ci' })
  const run = (statement) => sql.raw(statement).execute(engine.db)
  const model = defineFilter({
    fields: { id: f.int(), title: f.string(), subtitle: f.string().nullable() },
    searchable: ['title', 'subtitle'],
    sortable: ['relevance'],
    search: { mode: 'fullText', language: 'english', ...search },
  })
  async function findIds(url) {
    const { data } = await paginate(engine.db.selectFrom('books').select(['id', 'title']), model.parse(url))
    return data.map(({ id }) => id).sort((a, b) => a - b)
  }

  beforeAll(async () => {
    const { code } = BLOCKS.find(({ language }) => language === `sql ${label}`)
    // A semicolon inside a trigger does not end the statement.
    for (const statement of code.trim().split(/;\n+(?! |end)/)) await run(statement)
    await run(ANALYZE[name])
  })

  test('satisfies checkModel', async () => {
    expect(await checkModel(model, engine.db, 'books')).toEqual([])
  })

  test.each(Object.entries(SEARCHES))('serves %s, ranked and not', async (url, ids) => {
    // A page of one row needs a count as well.
    for (const sort of ['', '&sort=relevance', '&sort=relevance&pageSize=1']) {
      engine.statements.length = 0
      const found = await findIds(url + sort)
      if (!sort.includes('pageSize')) expect(found).toEqual(ids)
      const statements = [...engine.statements]
      expect(statements).not.toEqual([])
      for (const { sql: text, parameters } of statements) {
        const { rows } = await engine.db.executeQuery(
          CompiledQuery.raw(`${EXPLAIN[name]} ${text}`, [...parameters]),
        )
        expect(JSON.stringify(rows), text).toMatch(usesIndex)
        expect(JSON.stringify(rows), text).not.toMatch(FULL_SCAN)
      }
    }
  })

  test('follows inserts, updates and deletes', async () => {
    await run(
      "insert into books (id, title, status, created_at) values (9000, 'Zebra Crossing', 'draft', '2024-01-01')",
    )
    expect(await findIds('q=zebra')).toEqual([9000])
    await run("update books set title = 'Pelican Crossing' where id = 9000")
    expect([await findIds('q=zebra'), await findIds('q=pelican')]).toEqual([[], [9000]])
    await run('delete from books where id = 9000')
    // A new row with the same id would inherit any words that the index had kept.
    await run(
      "insert into books (id, title, status, created_at) values (9000, 'Level Crossing', 'draft', '2024-01-01')",
    )
    expect(await findIds('q=pelican')).toEqual([])
  })
})
