import type { StandardSchemaV1 } from '@standard-schema/spec'
import {
  defineFilter,
  defineQuery,
  type FilterModel,
  type FilterOperations,
  type FilterRequest,
  f,
  type TimeSpan,
} from 'lhs-brackets'
import { expectTypeOf } from 'vitest'
import { books, req } from './database.js'

expectTypeOf(req.filters.price).toEqualTypeOf<FilterOperations<string>>()
expectTypeOf(req.filters.status).toEqualTypeOf<FilterOperations<'draft' | 'published'>>()
expectTypeOf(req.filters.createdAt).toEqualTypeOf<FilterOperations<TimeSpan>>()
expectTypeOf(req.params).toEqualTypeOf<{ includeDeleted: boolean }>()
expectTypeOf(req).toEqualTypeOf<FilterRequest<typeof books>>()
req satisfies FilterRequest
books satisfies FilterModel
expectTypeOf<StandardSchemaV1.InferOutput<typeof books>>().toEqualTypeOf<typeof req>()
for (const { op, value } of req.filters.id)
  if (op === 'in') expectTypeOf(value).toEqualTypeOf<readonly number[]>()

// @ts-expect-error: not a field
req.filters.isbn
// @ts-expect-error: numbers hold no text
f.int().ops('contains')
// @ts-expect-error: not a member
f.enum(['a']).default('b')
// @ts-expect-error: not a field
defineFilter({ fields: { id: f.int() }, sortable: ['title'] })
// @ts-expect-error: not a field
defineFilter({ fields: { id: f.int() }, searchable: ['title'] })
// @ts-expect-error: a to-many has no order
defineFilter({ fields: { parts: f.many({ n: f.int() }) }, sortable: ['parts.n'] })

enum Level {
  Low,
  High,
}

class Contact {
  readonly id = 1
  name = ''
  private constructor() {}
  static create = () => new Contact()
}

const query = defineQuery({
  page: f.int().default(0),
  text: f.string().param('q'),
  shop: f.uuid().required(),
  level: f.enum(Level),
  since: f.datetime().nullable(),
  ids: f.array(f.bigint()).default([]),
  filter: f.array(f.object({ field: f.string().required(), data: f.record(f.string()) })),
  friends: f.array(f.object({ name: f.string() }, { create: Contact.create })),
})

expectTypeOf(query.parse('')).toEqualTypeOf<{
  page: number
  shop: string
  ids: bigint[]
  text?: string
  level?: Level
  since?: Date | null
  filter?: { field: string; data?: Record<string, string> }[]
  friends?: Contact[]
}>()
expectTypeOf(defineQuery({ name: f.string() }, { create: Contact.create }).parse('')).toEqualTypeOf<Contact>()

const result = query.safeParse('')
if (result.success) expectTypeOf(result.data.page).toBeNumber()
else expectTypeOf(result.error.status).toBeNumber()
