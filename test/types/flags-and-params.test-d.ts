import { defineFilter, f } from 'lhs-brackets'
import { toQueryString } from 'lhs-brackets/client'
import { fromDrizzle } from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import { expectTypeOf } from 'vitest'
import { schema } from '../../prisma/generated-filters/schema.js'
import { db, tables } from './database.js'

interface User {
  id: number
}

const plain = defineFilter({
  fields: { id: f.int(), status: f.enum(['draft', 'sent']), notes: f.many({ id: f.int() }) },
  params: { min: f.int().default(1), all: f.boolean() },
})

const open = plain
  .where((_, { params }) => {
    expectTypeOf(params).toEqualTypeOf<{ readonly min: number; readonly all?: boolean }>()
    return params.all ? {} : { status: 'sent' }
  })
  .scope({ notes: (_, { params }) => ({ id: { gte: params.min } }) })
  .virtual('above', f.int(), (above, _, { params }) => ({ id: { gt: above + params.min } }))
  .flag('withNotes', { notes: { isEmpty: false } })
  .flag('recent', (_, { params }) => ({ id: { gte: params.min } }))
  .defaults((_, { params }) => ({ withNotes: !params.all }))
open.parse('')
toQueryString<typeof open>({ withNotes: true, or: [{ recent: false }] })
// @ts-expect-error: a flag has no other operator
toQueryString<typeof open>({ withNotes: { ne: true } })
// @ts-expect-error: not a boolean
toQueryString<typeof open>({ withNotes: 1 })
// @ts-expect-error: not a field
plain.flag('on', { id: 1, di: 1 })
// @ts-expect-error: not a field
plain.flag('on', (_, { params }) => ({ id: 1, di: params.min }))
// @ts-expect-error: not a param
plain.where((_, { params }) => ({ id: params.max }))

const mine = plain.flag('mine', (user: User, { params }) => ({ id: user.id + params.min }))
mine.where((user, { params }) => ({ id: user.id + params.min })).with({ context: { id: 1 } })
// @ts-expect-error: no context
mine.parse('')
const scoped = plain.scope({ notes: (user: User, { params }) => ({ id: user.id + params.min }) })
scoped.with({ context: { id: 1 } }).parse('')
// @ts-expect-error: no context
scoped.parse('')

const books = defineFilter({
  ...schema.pick('Book', {
    title: true,
    author: (relation) => relation.pick({ name: (field) => field.param('n') }).param('by'),
    reviews: (relation) => relation.pick({ stars: true }).hidden(),
  }),
  sortable: ['author.name'],
}).flag('loved', { 'reviews.stars': 5 })
kysely.paginate(db.selectFrom('books').selectAll(), books.parse(''))
toQueryString<typeof books>({ 'by.n': 'Ann', sort: 'by.n' })
// @ts-expect-error: it was renamed
toQueryString<typeof books>({ 'author.n': 'Ann' })
// @ts-expect-error: it is hidden
toQueryString<typeof books>({ 'reviews.stars': 5 })
// @ts-expect-error: no such field
schema.pick('Book', { author: (relation) => relation.pick({ name: true, nmae: true }) })
// @ts-expect-error: its fields are not selected
schema.pick('Book', { author: (relation) => relation })

const fromTables = defineFilter(
  fromDrizzle(tables).pick('books', { author: (relation) => relation.pick({ name: true }).param('by') }),
)
toQueryString<typeof fromTables>({ 'by.name': 'Ann' })
