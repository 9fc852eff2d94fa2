import { defineFilter, f, type Summary } from 'lhs-brackets'
import { toQueryString } from 'lhs-brackets/client'
import { summarize } from 'lhs-brackets/kysely'
import { toSummarySchema } from 'lhs-brackets/openapi'
import { expectTypeOf } from 'vitest'
import { books, db } from './database.js'

const model = books.summary({
  groupBy: ['status', 'createdAt', 'releaseDate', 'author.name', 'tags', 'reviews.stars'],
  measures: {
    value: { sum: 'price' },
    mean: { avg: 'price' },
    latest: { max: 'createdAt' },
    authors: { countDistinct: 'author.name' },
    drafts: { count: true, where: { status: 'draft' } },
  },
})

const summary = await summarize(db.selectFrom('books'), model.parse(''))
expectTypeOf(summary).toEqualTypeOf<Summary<typeof model>>()
expectTypeOf(summary.total).toEqualTypeOf<{
  count: number
  value?: string
  mean?: number | null
  latest?: string | null
  authors?: number
  drafts?: number
}>()
expectTypeOf<(typeof summary.groups)[number]['key']>().toEqualTypeOf<{
  status?: 'draft' | 'published' | null
  createdAt?: string | null
  released?: string | null
  'author.name'?: string | null
  tags?: string | null
  'reviews.stars'?: number | null
}>()
expectTypeOf<keyof typeof summary.buckets>().toEqualTypeOf<'createdAt' | 'released'>()
toSummarySchema(model)

// Other methods keep the summary.
const narrowed = model
  .where({ id: 1 })
  .flag('cheap', { price: { lt: '5' } })
  .with({ timeZone: 'UTC' })
expectTypeOf<Summary<typeof narrowed>>().toEqualTypeOf<Summary<typeof model>>()

// A measure's rule can need a context.
const personal = books.summary({
  measures: { mine: { count: true, where: (user: { id: number }) => ({ id: user.id }) } },
})
personal.with({ context: { id: 1 } }).parse('')
// @ts-expect-error The context is missing.
personal.parse('')

// @ts-expect-error The model has no summary.
summarize(db.selectFrom('books'), books.parse(''))
// @ts-expect-error There is no such field.
books.summary({ groupBy: ['stauts'] })
// @ts-expect-error A relation is no key.
books.summary({ groupBy: ['author'] })
// @ts-expect-error A hidden field is no key.
defineFilter({ fields: { id: f.int().hidden() } }).summary({ groupBy: ['id'] })
// @ts-expect-error Text has no sum.
books.summary({ measures: { a: { sum: 'title' } } })
// @ts-expect-error A measure cannot read a to-many relation.
books.summary({ measures: { a: { sum: 'reviews.stars' } } })
// @ts-expect-error A measure has one kind.
books.summary({ measures: { a: { sum: 'price', max: 'price' } } })
// @ts-expect-error The name is taken.
books.summary({ measures: { count: { count: true } } })
// @ts-expect-error The rule has an unknown field.
books.summary({ measures: { a: { count: true, where: { id: 1, stauts: 'draft' } } } })

const write = toQueryString<typeof model>
write({
  groupBy: ['createdAt:hour', 'released:month'],
  measures: 'value',
  groupSort: ['-count'],
  groupLimit: 5,
})
write({ createdAt: 'lastYear', released: { gte: '2024-Q1' } })
for (const { key } of summary.groups) write({ status: 'draft', inGroup: key })
// @ts-expect-error A date has no hours.
write({ groupBy: 'released:hour' })
// @ts-expect-error The URL name is `released`.
write({ groupBy: 'releaseDate' })
// @ts-expect-error There is no such measure.
write({ measures: ['profit'] })
// @ts-expect-error The field cannot be grouped by.
write({ inGroup: { title: 'Emma' } })
// @ts-expect-error The model has no summary.
toQueryString<typeof books>({ groupBy: 'status' })

const renamed = defineFilter({ fields: { id: f.int() }, names: { groupBy: 'by' } }).summary({
  groupBy: ['id'],
})
toQueryString<typeof renamed>({ by: 'id' })
// @ts-expect-error The parameter is renamed.
toQueryString<typeof renamed>({ groupBy: 'id' })
