import { defineFilter } from 'lhs-brackets'
import { fromDrizzle } from 'lhs-brackets/drizzle'
import { defineSchema } from 'lhs-brackets/schema'
import { describe, expect, test } from 'vitest'
import * as tables from '../../examples/bookshop/drizzle-schema.js'
import { schema as prismaSchema } from '../../prisma/generated-filters/schema.js'

describe.each([
  ['Prisma', prismaSchema, 'Book'],
  ['Drizzle', fromDrizzle(tables), 'books'],
])('a relation picked from %s', (_, schema, name) => {
  const define = (author) => defineFilter({ ...schema.pick(name, { author }), unknown: 'reject' })
  const expected = define({ name: true }).parse('author.name=Ann')

  test('can be renamed, and keeps its link and nullability', () => {
    const model = define((relation) => relation.pick({ name: true }).param('by'))
    const request = model.parse('by.name=Ann')
    const { link, nullable } = expected['~schema'].model.fields.author
    expect(request.where).toEqual(expected.where)
    expect(request['~schema'].model.fields.author).toMatchObject({ link, nullable })
    expect(model.safeParse('author.name=Ann').success).toBe(false)
  })

  test('can be hidden, and still be used by a rule', () => {
    const model = define((relation) => relation.pick({ name: true }).hidden())
    expect(model.safeParse('author.name=Ann').success).toBe(false)
    expect(model.where({ 'author.name': 'Ann' }).parse('').where).toEqual(expected.where)
  })

  test('must have its fields selected', () => {
    expect(() => define((relation) => relation)).toThrow('a function that returns a field')
    expect(() => define((relation) => relation.pick())).toThrow('Expected a selection')
    expect(() => define((relation) => relation.pick({ nmae: true }))).toThrow('has no field "nmae"')
  })
})

test('a function can choose the column or the relation of the same name', () => {
  const relation = { type: 'one', model: 'authors', from: ['author'], to: ['id'] }
  const schema = defineSchema({
    version: 1,
    models: {
      authors: { table: 'authors', key: ['id'], fields: { id: { type: 'int' } } },
      profiles: { table: 'profiles', key: ['author'], fields: { author: { type: 'int', relation } } },
    },
  })
  const column = schema.pick('profiles', { author: (field) => field.param('by') })
  const related = schema.pick('profiles', { author: (field) => field.pick({ id: true }).param('by') })
  expect([column.key, related.key]).toEqual([['author'], ['authorKey']])
  expect(defineFilter(column).parse('by=1').where.nodes).toMatchObject([
    { kind: 'condition', field: 'author' },
  ])
  expect(defineFilter(related).parse('by.id=1').where.nodes).toMatchObject([{ kind: 'one', field: 'author' }])
})
