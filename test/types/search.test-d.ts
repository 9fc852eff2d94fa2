import { defineFilter, f } from 'lhs-brackets'

const options = { fields: { id: f.int(), title: f.string() }, searchable: ['title'] } as const

defineFilter({ ...options, search: { mode: 'phrase', accents: 'ignore' } })
defineFilter({ ...options, search: { accents: 'ignore' } })
// @ts-expect-error There is no such mode.
defineFilter({ ...options, search: { mode: 'fuzzy' } })
// @ts-expect-error Only full text has a language.
defineFilter({ ...options, search: { mode: 'phrase', language: 'english' } })
// @ts-expect-error In full text, the index decides how accents match.
defineFilter({ ...options, search: { mode: 'fullText', accents: 'ignore' } })
