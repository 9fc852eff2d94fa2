import { fromQueryString, fromTableState, omitEmpty, toQueryString, toTableState } from 'lhs-brackets/client'
import type { books } from './database.js'

type Books = typeof books

const input = fromQueryString<Books>('page=2')
export const page: string | undefined = input.page
// @ts-expect-error Values are text.
export const pageNumber: number | undefined = input.page
// @ts-expect-error There is no such field.
input.prise

toQueryString<Books>(input)
toQueryString<Books>({ ...input, page: 3, price: { lt: '10' } })
toQueryString<Books>(omitEmpty(input))
// @ts-expect-error Only text that came from a URL can replace a number.
toQueryString<Books>({ ...input, page: 'two' })
// @ts-expect-error There is no such field.
toQueryString<Books>({ ...input, prise: '10' })

declare const form: { status: '' | 'draft'; ids: number[] }
toQueryString<Books>(omitEmpty({ status: form.status, id: { in: form.ids }, sort: '-price' }))
// @ts-expect-error There is no such status.
toQueryString<Books>(omitEmpty({ status: 'sold' }))

toQueryString<Books>(fromTableState(toTableState('')))
toQueryString<Books>({ ...fromTableState<Books>({ sorting: [] }), status: 'draft' })
