import * as orm from 'drizzle-orm'
import * as pg from 'drizzle-orm/pg-core'
import { defineFilter, f } from 'lhs-brackets'
import { fromDrizzle, paginate } from 'lhs-brackets/drizzle'
import { expect, test } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { fixture } from '../support/tables.js'
import { rowsOf, walk } from '../support/walks.js'

const engine = useEngine('postgres', fixture)
const authors = pg.pgTable('authors', { id: pg.integer().primaryKey(), name: pg.text() })
const books = pg.pgTable('books', { id: pg.integer().primaryKey(), author: pg.integer('author_id') })
// The authors again, keyed by a column that has a relation's name.
const profiles = pg.pgTable('authors', { author: pg.integer('id').primaryKey() })

const toAuthor = (table, relationName) => ({ fields: [table.author], references: [authors.id], relationName })
const schema = fromDrizzle(
  orm.defineRelations
    ? orm.defineRelations({ authors, books, profiles }, (r) => ({
        authors: { books: r.many.books({ from: r.authors.id, to: r.books.author }) },
        books: { writer: r.one.authors({ from: r.books.author, to: r.authors.id }) },
      }))
    : {
        authors,
        books,
        profiles,
        ofAuthors: orm.relations(authors, ({ many }) => ({ books: many(books) })),
        ofBooks: orm.relations(books, ({ one }) => ({ author: one(authors, toAuthor(books, 'wrote')) })),
        ofProfiles: orm.relations(profiles, ({ one }) => ({ author: one(authors, toAuthor(profiles)) })),
      },
)

async function select(name, selection, query) {
  const req = defineFilter(schema.pick(name, selection)).parse(query)
  const { data } = await paginate(engine.orm.select().from({ authors, books }[name]), req)
  return data.map(({ id }) => id)
}

const BY_TOLSTOY = fixture.books.filter((book) => book.author_id === 1).map(({ id }) => id)

test('a many() with no name finds its columns', async () => {
  expect(await select('authors', { books: { id: true } }, 'books.id=2')).toEqual([2])
})

test.each([true, (field) => field.ops('eq'), f.int()])(
  'a column is picked by %s, whatever its name',
  async (author) => {
    expect(await select('books', { author }, 'author=1')).toEqual(BY_TOLSTOY)
  },
)

// Drizzle 1.0 itself refuses a relation that has a column's name.
if (!orm.defineRelations) {
  test("a relation with a column's name is picked by a selection", async () => {
    expect(await select('books', { author: { name: true } }, 'author.name=Leo Tolstoy')).toEqual(BY_TOLSTOY)
  })

  test('the column can be picked beside it under another name', async () => {
    const selection = { author: { name: true }, authorId: f.int().column('author_id') }
    expect(await select('books', selection, 'author.name[startsWith]=Leo&authorId=1')).toEqual(BY_TOLSTOY)
  })

  test('a key keeps its column when a relation takes its name', async () => {
    const picked = schema.pick('profiles', { author: { name: true } })
    const model = defineFilter({ ...picked, paging: 'cursor' })
    const pages = await walk((cursor) =>
      paginate(
        engine.orm.select().from(profiles),
        model.parse({ 'author.name[ne]': 'Warren Page', limit: 1, cursor }),
      ),
    )
    expect([picked.key, rowsOf(pages).map(({ author }) => author)]).toEqual([['authorKey'], [1, 2, 4]])
    expect(() => schema.pick('profiles', { author: {}, authorKey: f.int() })).toThrow('reserved for the key')
  })

  test.each([
    ['two named relations lead back', undefined, ['wrote', 'edited']],
    ['the relation that leads back has another name', 'edited', ['wrote']],
  ])('a many() is refused when %s', (_, relationName, names) => {
    const ofAuthors = orm.relations(authors, ({ many }) => ({ books: many(books, { relationName }) }))
    const ofBooks = orm.relations(books, ({ one }) =>
      Object.fromEntries(names.map((name) => [name, one(authors, toAuthor(books, name))])),
    )
    expect(() => fromDrizzle({ authors, books, ofAuthors, ofBooks }).pick('authors', { books: {} })).toThrow(
      'no single relation',
    )
  })
}
