import express from 'express'
import { defineFilter, type FilterModel, type FilterRequest, f } from 'lhs-brackets'
import { toQueryString } from 'lhs-brackets/client'
import { bind } from 'lhs-brackets/express'
import { dataTables } from 'lhs-brackets/grids'
import { paginate } from 'lhs-brackets/memory'
import { toOpenApiParameters } from 'lhs-brackets/openapi'
import { expectTypeOf } from 'vitest'

interface User {
  id: number
  orgId: number
  isAdmin: boolean
}
declare const user: User

const fields = {
  id: f.int(),
  status: f.enum(['draft', 'sent', 'void']),
  dueOn: f.date(),
  paidAt: f.datetime().nullable(),
  orgId: f.int().hidden(),
  box: f.string().hidden(),
  notes: f.many({
    body: f.string(),
    deletedAt: f.datetime().nullable().hidden(),
    by: f.one({ role: f.enum(['staff', 'guest']), orgId: f.int().hidden() }),
  }),
}
const plain = defineFilter({ fields })
const invoices = plain
  .where((user: User) => (user.isAdmin ? {} : { orgId: user.orgId, status: { in: ['draft', 'sent'] } }))
  .scope({ notes: { deletedAt: null }, 'notes.by': (user) => ({ role: 'staff', orgId: user.orgId }) })
  .virtual('overdue', f.boolean(), () => ({ paidAt: null, dueOn: { lt: 'today' }, status: 'sent' }))
  .virtual('mine', f.boolean(), (_, user) => ({ or: [{ id: user.id }, { 'notes.by.role': 'staff' }] }))
  .virtual('ids', f.array(f.int()), (ids) => ({ id: { in: ids } }))
  .virtual('box', f.enum(['inbox', 'trash']), (box) => (box === 'inbox' ? { status: 'sent' } : { box }))
  .virtual('on', f.datetime(), (span) => ({ paidAt: span }))
  .defaults({ status: { ne: 'void' }, box: 'inbox' })

const ready = invoices.with({ context: user, timeZone: 'Asia/Tokyo' })
const req: FilterRequest<typeof invoices> = ready.parse('')
expectTypeOf<keyof typeof req.filters>().toEqualTypeOf<
  'id' | 'status' | 'dueOn' | 'paidAt' | 'overdue' | 'mine' | 'ids' | 'box' | 'on'
>()
export const anyModels: FilterModel[] = [
  ready,
  plain.where({ id: 1 }).scope({ notes: { body: 'a' } }),
  plain.with({ timeZone: 'UTC' }),
]
paginate([{ id: 1, orgId: 1 }], req)
dataTables(ready)
toOpenApiParameters(invoices)
toQueryString<typeof invoices>({
  ids: [1, 2],
  box: { in: ['trash'] },
  or: [{ mine: true }, { overdue: { ne: true } }],
})
express().get(
  '/',
  bind(invoices, (_, res) => ({ context: res.locals.user })),
  (req, res) => {
    expectTypeOf(res.locals.query.filters).toHaveProperty('mine')
    res.json(paginate([{ id: 1 }], req))
  },
)
const scopedByUser = plain.scope({ 'notes.by': (user: User) => ({ orgId: user.orgId }) })
scopedByUser.with({ context: user })

// A literal keeps its type inside a conditional expression, at any depth.
declare const flag: boolean
plain
  .where({ notes: flag ? { isEmpty: true } : { by: { role: 'staff' } } })
  .where((v: boolean) => ({ notes: v ? { isEmpty: true } : { 'by.role': 'staff' } }))
  .where((v) => ({ id: v ? { between: [1, 2] } : 3, or: v ? [{ status: { in: ['sent'] } }] : [] }))
  .scope({ notes: flag ? { by: { role: 'staff' } } : {} })
  .scope({ notes: (v) => ({ by: v ? { role: 'staff' } : { null: true } }) })
  .scope({ notes: (v: boolean) => ({ by: v ? { role: 'staff' } : { null: true } }) })
  .scope({ notes: () => ({ by: flag ? { role: 'staff' } : { null: true } }) })
  .virtual('v', f.int(), (v) => ({ notes: v ? { isEmpty: true } : { none: { by: { role: 'guest' } } } }))
  .virtual('w', f.boolean(), () => ({ status: (flag && { ne: 'void' }) || { in: ['sent'] } }))
  .defaults({ status: flag ? { ne: 'void' } : { in: ['sent'] } })
  .defaults((v: boolean) => ({ status: v ? { ne: 'void' } : { in: ['sent'] } }))
// @ts-expect-error: not a member, in one branch
plain.where((v: boolean) => ({ notes: v ? { isEmpty: true } : { 'by.role': 'boss' } }))
// @ts-expect-error: not a field, in one branch
plain.where((v: boolean) => ({ notes: v ? { isEmpty: true } : { body: 'a', bdoy: 'a' } }))
// @ts-expect-error: not a dotted key
plain.where((user: User) => ({ id: user.id, 'notes.by.rol': 'staff' }))
// @ts-expect-error: not a field
plain.defaults((user: User) => ({ id: user.id, stauts: 'sent' }))
// @ts-expect-error: not an operator of the type
plain.scope({ notes: (user: User) => ({ 'by.orgId': { eq: user.orgId, contains: 1 } }) })
// @ts-expect-error: not a rule
plain.where('')
declare const misspelt: { id?: number; stauts?: 'sent' }
// @ts-expect-error: not a field, although every key is optional
plain.where(misspelt)

const open = plain.where((user: User | null) => (user ? { orgId: user.orgId } : { status: 'sent' }))
dataTables(open.with({ context: null }))
bind(open, () => ({ context: null }))
// @ts-expect-error: its rules need a user
invoices.with({ context: null })

// @ts-expect-error: no context
invoices.parse('')
// @ts-expect-error: no context
scopedByUser.parse('')
// @ts-expect-error: no context
bind(invoices)
// @ts-expect-error: no context
dataTables(invoices)
// @ts-expect-error: another context
invoices.with({ context: { id: 1 } })
// @ts-expect-error: another context
bind(invoices, () => ({ context: 1 }))
// @ts-expect-error: not a field
plain.where({ id: 1, org: 1 })
// @ts-expect-error: not a field
plain.where((user: User) => ({ id: 1, org: user.orgId }))
// @ts-expect-error: not a field of the relation
plain.where(() => ({ or: [{ notes: { some: { body: 'a', text: 'a' } } }] }))
// @ts-expect-error: not an operator of the type
plain.where(() => ({ id: { gt: 1, contains: 1 } }))
// @ts-expect-error: not a member
plain.where(() => ({ status: 'lost' }))
// @ts-expect-error: not a member
plain.scope({ 'notes.by': () => ({ role: 'boss' }) })
// @ts-expect-error: not a relation
plain.scope({ notes: {}, status: {} })
// @ts-expect-error: not a field of the relation
plain.scope({ notes: () => ({ body: 'a', id: 1 }) })
// @ts-expect-error: not a field
plain.virtual('v', f.boolean(), () => ({ id: 1, nope: 1 }))
// @ts-expect-error: not a member
invoices.defaults({ box: 'sent' })
// @ts-expect-error: hidden
toQueryString<typeof invoices>({ orgId: 1 })
// @ts-expect-error: hidden
toQueryString<typeof invoices>({ notes: { deletedAt: null } })
// @ts-expect-error: not an operator of a virtual filter
toQueryString<typeof invoices>({ ids: { gt: 1 } })
// @ts-expect-error: hidden
defineFilter({ fields, sortable: ['orgId'] })
