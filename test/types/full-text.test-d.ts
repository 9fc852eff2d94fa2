import { defineFilter, f } from 'lhs-brackets'
import { toQueryString } from 'lhs-brackets/client'

const fields = { id: f.int(), title: f.string() }

const books = defineFilter({
  fields,
  searchable: ['title'],
  search: { mode: 'fullText', language: 'english' },
  sortable: ['relevance', 'title'],
  sorts: { best: 'relevance,-title' },
})
toQueryString<typeof books>({ q: 'cat', sort: ['relevance', '-title'] })
toQueryString<typeof books>({ sort: 'relevance:asc' })
toQueryString<typeof books>({ sort: 'best' })

const unranked = defineFilter({ fields, searchable: ['title'], search: { mode: 'fullText' } })
// @ts-expect-error `relevance` is not in `sortable`.
toQueryString<typeof unranked>({ sort: 'relevance' })

// @ts-expect-error Only full-text search has a relevance.
defineFilter({ fields, searchable: ['title'], sortable: ['relevance'] })
// @ts-expect-error Only full-text search has a relevance.
defineFilter({ fields, searchable: ['title'], search: { mode: 'phrase' }, sortable: ['relevance'] })
// @ts-expect-error Only full-text search has a relevance.
defineFilter({ fields, searchable: ['title'], sorts: { best: 'relevance' } })

const scored = defineFilter({ fields: { ...fields, relevance: f.int() }, sortable: ['relevance'] })
toQueryString<typeof scored>({ sort: '-relevance', relevance: { gt: 1 } })
