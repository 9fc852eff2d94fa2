import { defineFilter, f } from 'lhs-brackets'
import { applyFilters, paginate, toPredicate } from 'lhs-brackets/memory'

const req = defineFilter({
  fields: {
    authorId: f.int().column('author_id'),
    sales: f.bigint({ min: 0, max: 2n ** 64n - 1n }),
    shop: f.one({ name: f.string().column('shop_name') }),
  },
}).parse('')

interface ByColumn {
  author_id: number
}
declare const rows: ByColumn[]
declare const nested: { shop: { shop_name: string } }[]
declare const unrelated: { title: string }[]

rows.filter(toPredicate(req)) satisfies ByColumn[]
applyFilters(rows, req) satisfies ByColumn[]
paginate(nested, req).data satisfies typeof nested
// @ts-expect-error The rows have no key and no column of the model.
applyFilters(unrelated, req)
