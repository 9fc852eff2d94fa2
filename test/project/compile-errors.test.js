import { expect, test } from 'vitest'
import { firstLinesOf } from '../support/compile.js'
import { SLOW } from '../support/slow.js'

const CALLS = {
  "kysely.paginate(db.selectFrom('books').selectAll(), typo)": 'the query lacks authors.nmae',
  "kysely.applyFilters(db.selectFrom('authors'), titled)": 'the query lacks title',
  'drizzle.paginate(orm.select().from(tables.books), typo)': 'the table has no column for author.nmae',
  'paginate(prisma.book, typo)': 'the Prisma model has no author.nmae',
  'countFacets(prisma.book, typo)': 'the Prisma model has no author.nmae',
  "toPrismaWhere(defineFilter({ fields: { meta: f.json({}) } }).parse(''))": 'needs the option { Prisma }',
  "memory.paginate([{ author: { name: 'Ann' } }], typo)": 'the rows lack author.nmae',
  'memory.applyFilters([{ title: 1 }], titled)': 'the rows hold title as another type',
  "schema.pick('Book', { details: true })": 'details is JSON',
  "schema.pick('Book', { titel: true })": "'titel' does not exist",
  "schema.pick('Book', { author: true })": 'author is a relation',
}

test('a compile error opens with its cause, on every adapter', SLOW, () => {
  const lines = firstLinesOf(`
    import { defineFilter, f } from 'lhs-brackets'
    import * as drizzle from 'lhs-brackets/drizzle'
    import * as kysely from 'lhs-brackets/kysely'
    import * as memory from 'lhs-brackets/memory'
    import { countFacets, paginate, toPrismaWhere } from 'lhs-brackets/prisma'
    import { schema } from '../../prisma/generated-filters/schema.js'
    import { db, orm, prisma, tables } from './database.js'

    const name = { nmae: f.string() }
    const link = { from: 'author_id', to: 'id' } as const
    const titled = defineFilter({ fields: { title: f.string() } }).parse('')
    ${Object.keys(CALLS)
      .map((call) => {
        const table = call.startsWith('drizzle') ? 'tables.authors' : "'authors'"
        return `{ const typo = defineFilter({ fields: { author: f.one(name, { table: ${table}, ...link }).nullable() } }).parse(''); ${call} }`
      })
      .join('\n')}`)

  // The compiler puts a few words of its own first, and at most the path of a module.
  const openings = lines.map((line) => line.replace(/typeof import\(.*?\)/, '').slice(0, 200))
  expect(openings).toEqual(Object.values(CALLS).map((cause) => expect.stringContaining(cause)))
})
