import { defineFilter, f } from 'lhs-brackets'
import { toOpenApiParameters } from 'lhs-brackets/openapi'
import { expect, test } from 'vitest'

const notes = f.many({
  id: f.uuid(),
  body: f.string(),
  hours: f.decimal(),
  state: f.enum(['open', 'done']),
  author: f.one({ name: f.string() }),
})
const noteCount = f.int().aggregate('count', 'notes')
const define = (fields, options) => defineFilter({ fields: { id: f.int(), notes, ...fields }, ...options })

test.each([
  [f.int().aggregate('median', 'notes'), 'must be one of count, sum'],
  [f.int().aggregate('count', 'nothing'), 'starts with a to-many relation'],
  [f.int().aggregate('count', 'id'), 'starts with a to-many relation'],
  [f.int().aggregate('count', 'notes.body'), 'its path must be "notes"'],
  [f.int().aggregate('sum', 'notes'), 'a scalar column of "notes"'],
  [f.string().aggregate('max', 'notes.author.name'), 'a scalar column of "notes"'],
  [f.int().aggregate('sum', 'notes.body'), 'cannot take the sum'],
  [f.uuid().aggregate('max', 'notes.id'), 'cannot take the max'],
  [f.int().aggregate('sum', 'notes.hours'), 'must be f.decimal()'],
  [f.int().aggregate('avg', 'notes.hours'), 'must be f.float() or f.decimal()'],
  [f.enum(['open']).aggregate('min', 'notes.state'), 'must have the members'],
  [f.array(f.int()).aggregate('count', 'notes'), 'must be a single value'],
  [f.json({ inner: noteCount }), 'starts with a to-many relation'],
  [noteCount.column('n'), 'cannot have a .column()'],
])('an invalid aggregate is a TypeError: %#', (field, message) => {
  expect(() => define({ field })).toThrow(TypeError)
  expect(() => define({ field })).toThrow(message)
})

test('an aggregate cannot be a facet, the model key or a virtual filter', () => {
  expect(() => define({ noteCount }, { facets: { noteCount: 'range' } })).toThrow('cannot have a facet')
  expect(() => define({ noteCount }, { key: 'noteCount' })).toThrow('cannot be an aggregate')
  expect(() => define({}).virtual('busy', noteCount, () => ({}))).toThrow('cannot be an aggregate')
})

test('an aggregate counts once toward limits.subqueries, with the relations of its scope', () => {
  const model = define({ noteCount }, { sortable: ['noteCount'], limits: { subqueries: 1 } })
  const exceeded = expect.objectContaining({ issues: [expect.objectContaining({ code: 'limit_exceeded' })] })
  expect(model.parse('noteCount[gt]=1&noteCount[lt]=5').filters.noteCount).toHaveLength(2)
  expect(() => model.parse('noteCount=1&sort=noteCount')).toThrow(exceeded)
  expect(() => model.scope({ notes: { author: { name: 'Ann' } } }).parse('noteCount=1')).toThrow(exceeded)
})

test('an aggregate appears in OpenAPI', () => {
  expect(toOpenApiParameters(define({ noteCount })).map(({ name }) => name)).toContain('noteCount')
})
