import { defineFilter, f } from 'lhs-brackets'
import { list } from 'lhs-brackets/prisma'
import { expectTypeOf } from 'vitest'
import { prisma } from './database.js'

const fields = { id: f.int(), sales: f.bigint().nullable(), author: f.one({ name: f.string() }).nullable() }
const req = defineFilter({ fields, select: { fields: ['sales', 'author.name'] } }).parse('')

const page = await list(prisma.book, req, { where: { inStock: true }, orderBy: { title: 'asc' } })
expectTypeOf(page.data).toEqualTypeOf<{ sales?: string | null; author?: { name?: string } | null }[]>()
expectTypeOf(page.total).toEqualTypeOf<number>()

// @ts-expect-error The request chooses the fields.
list(prisma.book, req, { select: { id: true } })
// @ts-expect-error The request chooses the relations.
list(prisma.book, req, { where: { inStock: true }, include: { author: true } })
// @ts-expect-error The model does not fit the delegate.
list(prisma.genre, req)
// @ts-expect-error The model has no `select`.
list(prisma.book, defineFilter({ fields }).parse(''))
