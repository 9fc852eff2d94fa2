import { defineFilter, defineQuery, f } from 'lhs-brackets'
import { expect, test } from 'vitest'

const fields = { id: f.int(), title: f.string(), notes: f.many({ id: f.int() }) }
const PARSE_OPTIONS = {
  timeZone: 'UTC',
  dateFormat: 'dd/MM/yyyy',
  now: () => new Date(),
  unknown: 'reject',
  limits: { depth: 5 },
}
const FILTER_OPTIONS = {
  ...PARSE_OPTIONS,
  params: {},
  key: 'id',
  aliases: { from: 'id[gte]' },
  groups: true,
  sortable: ['id'],
  sorts: { newest: '-id' },
  defaultSort: 'id',
  nulls: 'last',
  ties: 'follow',
  searchable: ['title'],
  search: { mode: 'fullText', language: 'english', column: 'words', table: 'words' },
  paging: 'uncounted',
  firstPage: 0,
  count: { upTo: 5 },
  pageSize: { default: 5, max: 10 },
  facets: { id: 'range' },
  select: { fields: ['id', 'notes.id'], default: ['id'], lists: { notes: { sort: 'id', limit: 1 } } },
  prefix: 'filter',
  names: { sort: 'by', or: 'any' },
}
const VALUES = [7, 'some text', true, Symbol('x'), () => 1, [7], { a: 7 }, new Map([[1, 2]]), new Date()]
const getKind = (value) => Object.prototype.toString.call(value)

/** Lists each option and member, with a function that returns the options with another value there. */
function listPlaces(options) {
  return Object.entries(options).flatMap(([name, valid]) => {
    const set = (value) => ({ ...options, [name]: value })
    const inner = getKind(valid) === '[object Object]' ? listPlaces(valid) : []
    return [
      { path: [name], valid, set },
      ...inner.map((place) => ({
        ...place,
        path: [name, ...place.path],
        set: (value) => set(place.set(value)),
      })),
    ]
  })
}

test.each([
  ['defineFilter', FILTER_OPTIONS, (options) => defineFilter({ fields, ...options })],
  ['defineQuery', { ...PARSE_OPTIONS, create: () => ({}) }, (options) => defineQuery({}, options)],
])('%s names each option of the wrong type', (_name, options, define) => {
  define(options)
  for (const { path, valid, set } of listPlaces(options))
    for (const value of VALUES.filter((other) => Array.isArray(other) || getKind(other) !== getKind(valid))) {
      const label = `${path.join('.')}: ${getKind(value)}`
      expect(() => define(set(value)), label).toThrow(TypeError)
      for (const name of path) expect(() => define(set(value)), label).toThrow(name)
    }
})

test.each(['fields', 'sortable', 'searchable', 'aliases', 'sorts', 'names', 'limits', 'pageSize', 'prefix'])(
  '%s cannot be null',
  (name) => expect(() => defineFilter({ fields, [name]: null })).toThrow(`The option "${name}" must be`),
)

test('a model needs its options and its fields', () => {
  expect(() => defineFilter()).toThrow('The options must be an object.')
  expect(() => defineQuery({}, null)).toThrow('The options must be an object.')
  expect(() => defineFilter({})).toThrow('"fields"')
})

test.each([
  { sortable: new Set(['id']) },
  { sortable: new Set(['id']).values() },
  { sortable: ['id'], key: null, defaultSort: null, params: null, facets: null, now: null },
  {
    sortable: ['id'],
    aliases: [],
    sorts: false,
    pageSize: { max: null },
    names: { sort: null, cursor: false },
  },
  { sortable: ['id'], limits: { conditions: '50' } },
])('a value of another type is accepted where it works: %j', (options) => {
  expect(defineFilter({ fields, ...options }).parse('sort=-id').sort).toMatchObject([{ field: 'id' }])
})

test.each([
  [{ fields: { exif: f.json({ or: f.string() }) } }, 'exif.or'],
  [
    { fields: { a: f.one({ b: f.json(f.record(f.object({ c: f.int().param('NOT') }))) }).hidden() } },
    'a.b.*.c',
  ],
  [{ fields: { notes: f.many({ some: f.int() }) } }, 'notes.some'],
  [{ fields, params: { box: f.object({ top: f.int(), Top: f.int() }) } }, 'box.Top'],
])('a clash of names gives the path of the member: %#', (options, path) => {
  expect(() => defineFilter(options)).toThrow(`"${path}" with .param()`)
})
