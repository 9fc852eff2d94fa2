import fc from 'fast-check'
import { f } from 'lhs-brackets'
import { agGrid, dataTables, extJs, muiDataGrid, tabulator } from 'lhs-brackets/grids'
import { describe, expect, test } from 'vitest'
import { accentedText } from '../support/accented-text.js'
import { useAdapters } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'
import { containsIgnoringAccents, withoutAccents } from '../support/naive-evaluator.js'
import { SEED, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'

const book = (id, title, { tags = [], note = null, ...rest } = {}) => ({
  id,
  title,
  subtitle: null,
  status: 'draft',
  created_at: '2024-01-01T00:00:00.000000Z',
  author_id: null,
  tags,
  details: JSON.stringify({ note, labels: tags }),
  ...rest,
})
const moreFields = {
  details: f.json({ note: f.string(), labels: f.array(f.string()) }),
  lastGenre: f.string().nullable().aggregate('max', 'genres.name'),
}
const define = (search, searchable = ['title', 'author.name'], options = {}) =>
  defineBooks({ search, searchable, ...options }, 0, moreFields)
const ACCENTS = { accents: 'ignore' }
const BOTH = { mode: 'phrase', accents: 'ignore' }
const toQuery = (q) => new URLSearchParams({ q })

const ARABIC = 'ب\u0651\u064e'
const tables = {
  authors: [{ id: 1, name: 'Émile Zola' }],
  genres: [{ id: 1, name: 'Poésie' }],
  books: [
    book(1, 'Löwenthal and sons', { tags: ['café'], note: 'Crème' }),
    book(2, 'Lo\u0308wenthal', { tags: ['cafe\u0301', 'x'], note: 'Cre\u0300me', status: 'published' }),
    book(3, 'Sons and LOWENTHAL', { tags: ['Cafe', 'cafés'], author_id: 1 }),
    book(4, 'The "Søren" sons', { subtitle: 'Œuvre' }),
    book(5, '한국 Ελλάς'),
    book(6, ARABIC),
  ],
  _BookToGenre: [{ A: 4, B: 1 }],
}

const adapters = useAdapters(tables, { collation: 'utf8mb4_general_ci' })

describe.each(adapters)('phrases on $name', (adapter) => {
  test.each([
    ['  AND sons ', [1]],
    ['sons and', [3]],
    ['sons  and', []],
    ['"sons"', []],
    ['the "s', [4]],
    ['mile zola', [3]],
    ['sons zola', []],
    ['  ', [1, 2, 3, 4, 5, 6]],
  ])('q=%s', async (q, expected) => {
    expect(await adapter.select(define({ mode: 'phrase' }).parse(toQuery(q)))).toEqual(expected)
  })
})

describe.each(adapters.filter(({ ignoresAccents }) => !ignoresAccents))('accents on $name', (adapter) => {
  test.each(['title', 'author.name', 'tags', 'details.note'])('a search of %s is rejected', async (field) => {
    await expect(adapter.page(define(ACCENTS, [field]).parse('q=a'))).rejects.toMatchObject({
      status: 400,
      message: expect.stringContaining('Prisma has no filter that ignores accents'),
    })
  })

  test('a request without a search works', async () => {
    expect(await adapter.select(define(ACCENTS).parse('id=1'))).toEqual([1])
  })
})

describe.each(adapters.filter(({ ignoresAccents }) => ignoresAccents))('accents on $name', (adapter) => {
  const hasArrays = adapter.engine === 'postgres'

  test.each([
    ['title', 'lowenthal', [1, 2, 3]],
    ['title', 'LÖWENTHAL', [1, 2, 3]],
    ['title', 'sóns lo\u0308w', [1, 3]],
    ['title', 'soren', []],
    ['title', 'søren', [4]],
    ['title', '하', [5]],
    ['title', '한국'.normalize('NFD'), [5]],
    ['title', '학', []],
    ['title', 'λλας', [5]],
    ['subtitle', '\u0301', [4]],
    ['author.name', 'emile', [3]],
    ['genres.name', 'poesie', [4]],
    ['lastGenre', 'poesie', [4]],
    ['details.note', 'creme', [1, 2]],
    ['details.labels', 'cafe', [1, 2]],
    ['details.labels', 'Cafè', [3]],
    ['details.labels', 'caf', []],
    ['status', 'públish', [2]],
    ['id', '5', [5]],
    ...(hasArrays ? [['tags', 'cafè', [1, 2]]] : []),
  ])('%s with q=%s', async (field, q, expected) => {
    expect(await adapter.select(define(ACCENTS, [field]).parse(toQuery(q)))).toEqual(expected)
  })

  test('filters still compare accents', async () => {
    expect(await adapter.select(define(ACCENTS).parse('title[icontains]=lowenthal'))).toEqual([3])
  })

  test('a search stays within rules and scopes', async () => {
    const model = define(ACCENTS)
      .where({ id: { gt: 1 } })
      .scope({ author: { name: 'Nobody' } })
    expect(await adapter.select(model.parse('q=lowenthal'))).toEqual([2, 3])
    expect(await adapter.select(model.parse('q=emile'))).toEqual([])
  })

  test('a search combines with cursors and facets', async () => {
    const model = define(BOTH, undefined, { paging: 'cursor', facets: { status: 'values' } })
    const request = model.parse('q=lowenthal&limit=2&facets=status')
    const first = await adapter.page(request)
    const second = await adapter.page(model.parse(`q=lowenthal&limit=2&cursor=${first.nextCursor}`))
    expect([first.data, second.data]).toEqual([[1, 2], [3]])
    expect((await adapter.facets(request)).status.values.map(({ count }) => count)).toEqual([2, 1])
  })

  const text = 'wénthal and'
  const agFilter = { filterType: 'text', type: 'contains', filter: text }
  test.each([
    ['DataTables', dataTables, BOTH, { draw: 1, search: { value: text } }, [1]],
    ['DataTables with words', dataTables, ACCENTS, { draw: 1, search: { value: text } }, [1, 3]],
    ['DataTables with !', dataTables, ACCENTS, { draw: 1, search: { value: '!lowen !cafe' } }, [4, 5, 6]],
    ['MUI', muiDataGrid, BOTH, { filterModel: { quickFilterValues: text.split(' ') } }, [1]],
    ['MUI with words', muiDataGrid, ACCENTS, { filterModel: { quickFilterValues: text.split(' ') } }, [1, 3]],
    ['AG Grid', agGrid, BOTH, { startRow: 0, endRow: 9, filterModel: { title: agFilter } }, [1]],
    ['Tabulator', tabulator, BOTH, { page: 1, filter: [{ field: 'title', type: 'like', value: text }] }, [1]],
    ['Ext JS', extJs, BOTH, { filter: [{ property: 'title', operator: 'like', value: text }] }, [1]],
  ])('the search box of %s', async (_, createGrid, search, input, expected) => {
    const pages = []
    await createGrid(define(search, ['title', 'subtitle', 'details.labels'])).handle(input, async (req) => {
      pages.push(await adapter.page(req))
      return pages.at(-1)
    })
    expect(pages[0].data).toEqual(expected)
  })

  test('only MySQL and SQLite depend on the order of other marks', async () => {
    const expected = ['mysql', 'sqlite'].includes(adapter.database) ? [] : [6]
    expect(await adapter.select(define(ACCENTS).parse(toQuery(ARABIC)))).toEqual(expected)
  })

  test('only MySQL rejects a very long phrase, and no length fails', SLOW, async () => {
    const search = (q) =>
      adapter.page(define(BOTH).parse(toQuery(q))).then(
        ({ data }) => data,
        ({ issues }) => issues[0].code,
      )
    expect(await search('o'.repeat(100))).toEqual([])
    expect(await search('o'.repeat(1000))).toEqual(adapter.database === 'mysql' ? 'limit_exceeded' : [])
    for (const letter of 'o1😀한я')
      for (const length of [110, 160, 250, 500])
        expect([[], 'limit_exceeded']).toContainEqual(await search(letter.repeat(length)))
    expect([[], 'limit_exceeded']).toContainEqual(await search('1'.repeat(1000)))
  })
})

const texts = fc.sample(accentedText(5), { seed: SEED, numRuns: 150 })
const randomBooks = texts.map((text, index) => book(index + 1, text, { note: text, tags: [text] }))

describe.each(useAdapters({ books: randomBooks }).filter(({ ignoresAccents }) => ignoresAccents))(
  'random accented text on $name',
  (adapter) => {
    const fragment = fc
      .tuple(fc.constantFrom(...texts), fc.constantFrom('NFC', 'NFD'), fc.nat(2), fc.nat(8))
      .map(([text, form, start, length]) =>
        [...text.normalize(form)].slice(start, start + length + 1).join(''),
      )
    const phrase = fc.oneof(accentedText(2), fragment).filter((text) => text.trim() !== '')

    test.each(['title', 'details.note', 'details.labels'])(
      '%s matches as the naive evaluator says',
      SLOW,
      async (field) => {
        const model = define(BOTH, [field])
        const matches = (text, q) =>
          field === 'details.labels'
            ? withoutAccents(text) === withoutAccents(q)
            : // The test database has the collation "C", which folds only ASCII letters.
              containsIgnoringAccents(text, q, { foldsOnlyAscii: adapter.database === 'postgres' })
        const property = fc.asyncProperty(phrase, async (q) => {
          const expected = randomBooks.filter(({ title }) => matches(title, q.trim())).map(({ id }) => id)
          expect(await adapter.select(model.parse(toQuery(q)))).toEqual(expected)
        })
        await fc.assert(property, seeded(250))
      },
    )
  },
)
