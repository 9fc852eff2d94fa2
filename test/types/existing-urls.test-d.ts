import { defineFilter, type FilterModel, f } from 'lhs-brackets'
import { toQueryString } from 'lhs-brackets/client'

const fields = {
  id: f.int(),
  title: f.string().ops('eq'),
  createdAt: f.datetime(),
  rank: f.int().hidden(),
  labels: f.array(f.enum(['a', 'b'])),
  meta: f.json(f.record(f.int())),
  tags: f.many({ id: f.int() }),
}

const posts = defineFilter({
  fields,
  aliases: {
    from: 'createdAt[gte]',
    tagIds: 'tags.id[in]',
    ranked: 'rank[between]',
    label: 'labels',
    size: 'meta.size[gt]',
    untagged: 'tags[isEmpty]',
    q: 'title[icontains]',
  },
  sortable: ['title'],
  sorts: { newest: '-createdAt, rank:desc', busiest: '-tags.count,id asc' },
  nulls: 'least',
}).where({ rank: { gt: 0 } })
posts satisfies FilterModel

toQueryString<typeof posts>({ from: new Date(), tagIds: [1], ranked: [1, undefined], label: 'a', size: 1 })
toQueryString<typeof posts>({ untagged: true, q: 'war', sort: ['newest:asc', '-busiest', 'title'] })
toQueryString<typeof posts>({ or: [{ id: { not: { gt: 1 } } }], tags: { none: { id: 1 } } })
// @ts-expect-error: an alias takes no operator
toQueryString<typeof posts>({ from: { lt: '2024' } })
// @ts-expect-error: the target is a list of numbers
toQueryString<typeof posts>({ tagIds: ['a'] })
// @ts-expect-error: an alias cannot be in a group
toQueryString<typeof posts>({ not: { label: 'a' } })
// @ts-expect-error: not a sort
toQueryString<typeof posts>({ sort: 'oldest' })

// @ts-expect-error: not a field
defineFilter({ fields, aliases: { from: 'created[gte]' } })
// @ts-expect-error: not an operator of numbers
defineFilter({ fields, aliases: { like: 'id[contains]' } })
// @ts-expect-error: a relation needs an operator
defineFilter({ fields, aliases: { tagged: 'tags' } })
// @ts-expect-error: not a field
defineFilter({ fields, sorts: { newest: 'id,-created' } })
// @ts-expect-error: a to-many has no order
defineFilter({ fields, sorts: { tagged: 'tags.id' } })
defineFilter({ fields, sorts: { configured: String('id') } })

const flat = defineFilter({ fields, groups: false })
toQueryString<typeof flat>({ id: { gt: 1 }, tags: { some: { id: 1 } } })
// @ts-expect-error: no groups
toQueryString<typeof flat>({ or: [{ id: 1 }] })
// @ts-expect-error: no groups inside a relation
toQueryString<typeof flat>({ tags: { not: { id: 1 } } })
// @ts-expect-error: no negation
toQueryString<typeof flat>({ id: { not: { gt: 1 } } })
// @ts-expect-error: `none` is a negation
toQueryString<typeof flat>({ tags: { none: { id: 1 } } })

const stories = defineFilter({ fields, params: { q: f.int(), order: f.enum(['hot', 'top']).param('sort') } })
toQueryString<typeof stories>({ q: 1, sort: 'hot' })
// @ts-expect-error: not a member
toQueryString<typeof stories>({ sort: 'id' })
