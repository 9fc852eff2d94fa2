import assert from 'node:assert/strict'
import { defineFilter } from 'lhs-brackets'
import { toPrismaWhere } from 'lhs-brackets/prisma'
import { schema } from './filters/schema.js'

const picked = schema.pick('Shelf', { side: true, boxes: { weight: true } })
const shelves = defineFilter(picked)

assert.deepEqual(picked.key, ['room', 'no'])
assert.deepEqual(toPrismaWhere(shelves.parse('side=left side&boxes.weight=5')).AND, [
  { side: { equals: 'LEFT' } },
  { boxes: { some: { weight: { equals: 5 } } } },
])
assert.equal(shelves.safeParse('boxes.weight=40000').success, false)

// @ts-expect-error: it holds bytes
;() => schema.pick('Box', { photo: true })
