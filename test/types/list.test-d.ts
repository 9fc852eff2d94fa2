import { defineFilter, type FilterModel, f, type ListRow } from 'lhs-brackets'
import { toQueryString } from 'lhs-brackets/client'
import { tabulator } from 'lhs-brackets/grids'
import { list } from 'lhs-brackets/memory'
import { toPageSchema } from 'lhs-brackets/openapi'
import { expectTypeOf } from 'vitest'

const fields = {
  id: f.bigint(),
  releaseDate: f.date().nullable().param('released'),
  status: f.enum(['draft', 'published']),
  tags: f.array(f.string()),
  cost: f.decimal().hidden(),
  details: f.json({
    pages: f.int(),
    note: f.string().hidden(),
    size: f.object({ width: f.float(), height: f.float() }),
  }),
  extras: f.json(f.record(f.int())),
  author: f.one({ name: f.string(), email: f.string() }).param('by'),
  reviews: f.many({ stars: f.int(), comments: f.many({ body: f.string() }) }),
  bestStars: f.int().aggregate('max', 'reviews.stars'),
}
const byStars = { sort: '-stars', limit: 5 }
const books = defineFilter({
  fields,
  select: {
    fields: [
      'id',
      'releaseDate',
      'status',
      'tags',
      'details',
      'extras',
      'bestStars',
      'author.name',
      'reviews.stars',
      'reviews.comments.body',
    ],
    default: ['id'],
    lists: { reviews: byStars, 'reviews.comments': { sort: 'body', limit: 2 } },
  },
})

expectTypeOf<ListRow<typeof books>>().toEqualTypeOf<{
  id?: string
  released?: string | null
  status?: 'draft' | 'published'
  tags?: string[]
  details?: { pages?: number | null; size?: { width?: number | null; height?: number | null } | null } | null
  extras?: { [name: string]: number | null } | null
  bestStars?: number | null
  by?: { name?: string } | null
  reviews?: { stars?: number; comments?: { body?: string }[] }[]
}>()

// With keys, the row has exactly those entries, under their URL names.
expectTypeOf<ListRow<typeof books, 'id' | 'releaseDate' | 'author.name'>>().toEqualTypeOf<{
  id: string
  released: string | null
  by: { name: string } | null
}>()
expectTypeOf<ListRow<typeof books, 'details' | 'extras' | 'reviews.comments.body'>>().toEqualTypeOf<{
  details: { pages: number | null; size: { width: number | null; height: number | null } | null } | null
  extras: { [name: string]: number | null } | null
  reviews: { comments: { body: string }[] }[]
}>()
expectTypeOf<ListRow<typeof books, 'id' | 'author.name'>>().toExtend<ListRow<typeof books>>()
// @ts-expect-error It is not in select.fields.
expectTypeOf<ListRow<typeof books, 'author.email'>>()
// @ts-expect-error A relation is not an entry.
expectTypeOf<ListRow<typeof books, 'author'>>()

const widths = defineFilter({
  fields,
  select: { fields: ['details.size.width'] },
  paging: 'cursor',
  names: { fields: 'only' },
})
const page = list([{ id: 1 }], widths.parse(''))
expectTypeOf(page.nextCursor).toEqualTypeOf<string | null>()
expectTypeOf(page.data).toEqualTypeOf<{ details?: { size?: { width?: number | null } | null } | null }[]>()

// Rules keep the selection, and a grid's callback can return the page.
const scoped = books.scope({ reviews: { stars: { gt: 1 } } })
expectTypeOf(list([{ id: 1 }], scoped.parse('')).data).toEqualTypeOf<ListRow<typeof books>[]>()
tabulator(books).handle('', (req) => list([{ id: 1 }], req))
toPageSchema(books)

const anyModel: FilterModel = books
expectTypeOf(list([{ id: 1 }], anyModel.parse('')).data).toEqualTypeOf<Record<string, unknown>[]>()

const plain = defineFilter({ fields })
// @ts-expect-error The model has no select option.
list([{ id: 1 }], plain.parse(''))
// @ts-expect-error The rows do not fit the model.
list([{ id: true }], books.parse(''))

// @ts-expect-error There is no such field.
defineFilter({ fields, select: { fields: ['titel'] } })
// @ts-expect-error The field is hidden.
defineFilter({ fields, select: { fields: ['cost'] } })
// @ts-expect-error The member is hidden.
defineFilter({ fields, select: { fields: ['details.note'] } })
// @ts-expect-error A relation is not an entry.
defineFilter({ fields, select: { fields: ['author'] } })
// @ts-expect-error The default is not in fields.
defineFilter({ fields, select: { fields: ['id'], default: ['status'] } })
// @ts-expect-error A to-many needs a list.
defineFilter({ fields, select: { fields: ['reviews.stars'] } })
// @ts-expect-error So does a nested one.
defineFilter({ fields, select: { fields: ['reviews.comments.body'], lists: { reviews: byStars } } })
// @ts-expect-error The list has no entry.
defineFilter({ fields, select: { fields: ['id'], lists: { reviews: byStars } } })

toQueryString<typeof books>({ fields: ['released', 'by.name'], include: ['reviews', 'reviews.comments'] })
toQueryString<typeof books>({ fields: 'id', include: 'by' })
toQueryString<typeof widths>({ only: ['details.size.width'] })
// @ts-expect-error It is not in select.fields.
toQueryString<typeof books>({ fields: ['by.email'] })
// @ts-expect-error A JSON column is not a relation.
toQueryString<typeof widths>({ include: 'details' })
// @ts-expect-error The model has no select option.
toQueryString<typeof plain>({ fields: ['id'] })
