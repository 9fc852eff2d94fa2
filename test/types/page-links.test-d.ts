import { defineFilter, defineQuery, f, toPageHeaders, toPageLinks } from 'lhs-brackets'
import { paginate } from 'lhs-brackets/kysely'
import { expectTypeOf } from 'vitest'
import { db } from './database.js'

const books = defineFilter({ fields: { id: f.int() }, paging: 'cursor' }).where((id: number) => ({ id }))
const pending = paginate(db.selectFrom('books').select('id'), books.with({ context: 1 }).parse(''))
const page = await pending

expectTypeOf(toPageLinks(books, '', page).next).toEqualTypeOf<string | null>()
expectTypeOf(toPageLinks(books, '', page).first).toEqualTypeOf<string>()
Response.json(page.data, { headers: toPageHeaders(books, new Request('https://example.com'), page) })

// @ts-expect-error The page is not awaited.
toPageLinks(books, '', pending)
// @ts-expect-error A query model has no pages.
toPageLinks(defineQuery({}), '', page)
