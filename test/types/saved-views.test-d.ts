import { defineFilter, defineQuery, f } from 'lhs-brackets'
import { describeModel } from 'lhs-brackets/openapi'
import { expectTypeOf } from 'vitest'

const books = defineFilter({ fields: { id: f.int() } })
const own = books.where((id: number) => ({ id }))

books.with({ unknown: 'reject' }).parse('')
own.with({ context: 1, unknown: 'reject' }).parseInput({ id: 1 })
// @ts-expect-error It is not a value of the option.
books.with({ unknown: 'strict' })
// @ts-expect-error The rules still need their context.
own.with({ unknown: 'reject' })

expectTypeOf(describeModel(own).sortable).toEqualTypeOf<string[]>()
expectTypeOf(describeModel(own).fields[0]?.members).toEqualTypeOf<string[] | undefined>()
// @ts-expect-error A query model has no filters.
describeModel(defineQuery({ id: f.int() }))
