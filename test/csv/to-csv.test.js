import { defineFilter, f } from 'lhs-brackets'
import { toCsv } from 'lhs-brackets/csv'
import { listAll } from 'lhs-brackets/memory'
import { expect, test } from 'vitest'
import { parseCsv } from '../support/csv.js'

const model = defineFilter({
  fields: {
    id: f.int(),
    title: f.string().nullable(),
    price: f.decimal().nullable().param('cost'),
    rating: f.float(),
    tags: f.array(f.string()),
    extras: f.json(f.record(f.int())),
    details: f.json({ pages: f.int(), size: f.object({ width: f.float() }) }),
    author: f.one({ name: f.string() }).nullable().param('by'),
    reviews: f.many({ id: f.int(), stars: f.int().nullable(), notes: f.array(f.string()) }),
  },
  select: {
    fields: [
      'id',
      'title',
      'price',
      'rating',
      'tags',
      'extras',
      'details.size.width',
      'author.name',
      'reviews.stars',
      'reviews.notes',
    ],
    default: ['id', 'title'],
    lists: { reviews: { sort: 'id', limit: 9 } },
  },
})

function open(query, rows, options) {
  const filter = model.parse(query)
  const numbered = rows.map((row, id) => ({ id, ...row }))
  return toCsv(filter, listAll(numbered, filter, { max: Infinity }), options)
}
const write = async (...args) => Buffer.from(await new Response(open(...args)).arrayBuffer()).toString()

test('the columns are in the order of `fields`, and then of `include`, under their URL names', async () => {
  expect(await write('', [])).toBe('id,title\r\n')
  expect(await write('include=reviews&fields=by.name,COST,id,cost', [])).toBe(
    'by.name,cost,id,reviews.stars,reviews.notes\r\n',
  )
})

test('relations, arrays and JSON are flattened, and null is empty', async () => {
  const reviews = [
    { id: 1, stars: 5, notes: ['a', 'b'] },
    { id: 2, stars: null, notes: [] },
    { id: 3, stars: 3, notes: ['c'] },
  ]
  const full = {
    tags: ['x', 'y'],
    extras: { a: 1 },
    details: { size: { width: 1.5 } },
    author: { name: 'Zoë' },
    reviews,
  }
  expect(
    await parseCsv(open('fields=tags,extras,details.size.width,by.name&include=reviews', [full, {}]), {
      from: 2,
    }),
  ).toEqual([
    ['x; y', '{"a":1}', '1.5', 'Zoë', '5; ; 3', 'a; b; c'],
    ['', '', '', '', '', ''],
  ])
})

test('a cell is quoted if any common delimiter would split it, or if its line would be blank', async () => {
  const titles = ['a b', 'a,b', 'a;=1', 'a\tb', 'a"b', 'a\r\nb', null].map((title) => ({ title }))
  expect(await write('fields=title', titles)).toBe(
    'title\r\na b\r\n"a,b"\r\n"a;=1"\r\n"a\tb"\r\n"a""b"\r\n"a\r\nb"\r\n""\r\n',
  )
  expect(await write('', [{ title: 'a|b' }], { delimiter: '|' })).toBe('id|title\r\n0|"a|b"\r\n')
})

test.each(['=1+1', '+1', '-1', '@SUM(A1)', '\t1', '\r1', '\n=1', '  =1', '＝1'])(
  '%j is not left to run as a formula',
  async (text) => {
    const stream = open('fields=title,tags', [{ title: text, tags: [text, 'a'] }], {
      headers: { title: text },
    })
    expect(await parseCsv(stream)).toEqual([
      [`'${text}`, 'tags'],
      [`'${text}`, `'${text}; a`],
    ])
  },
)

test('numbers are left alone, but other text in a numeric column is not', async () => {
  const filter = model.parse('fields=id,cost,rating')
  const rows = [
    { id: -1, cost: '-2.5', rating: -1e-7 },
    { id: 2, cost: '-2+3', rating: '-Infinity' },
  ]
  expect(await new Response(toCsv(filter, rows)).text()).toBe(
    "id,cost,rating\r\n-1,-2.5,-1e-7\r\n2,'-2+3,'-Infinity\r\n",
  )
})

test('the options suit a European spreadsheet', async () => {
  const options = { delimiter: ';', decimalSeparator: ',', bom: true, headers: { cost: 'Prix (€)' } }
  expect(
    await write('fields=title,cost,rating', [{ title: '1.5', price: '-2.50', rating: 0.5 }], options),
  ).toBe('\uFEFFtitle;Prix (€);rating\r\n1.5;"-2,5";"0,5"\r\n')
})

test('a mistake in the call throws before there is a stream', () => {
  for (const options of [
    { delimiter: '' },
    { delimiter: '"' },
    { delimiter: ', ' },
    { decimalSeparator: '=' },
    { delimeter: ';' },
  ])
    expect(() => open('', [], options), JSON.stringify(options)).toThrow(TypeError)
  expect(() => toCsv(model.parse(''), Promise.resolve([]))).toThrow('await listAll')
  expect(() => toCsv(defineFilter({ fields: { id: f.int() } }).parse(''), [])).toThrow('"select"')
})

test('rows that another filter selected fail the stream', async () => {
  await expect(parseCsv(toCsv(model.parse(''), [{ id: 1 }]))).rejects.toThrow('A row has no "title"')
})

function createSource(failAt) {
  const state = { count: 0, isClosed: false }
  async function* generate() {
    try {
      while (++state.count !== failAt) yield { id: state.count, title: '' }
      throw new Error('The database has gone.')
    } finally {
      state.isClosed = true
    }
  }
  return { state, stream: toCsv(model.parse(''), generate()) }
}

test('rows are read only as the stream is, and not after it is cancelled', async () => {
  const { state, stream } = createSource()
  const reader = stream.getReader()
  await new Promise(setImmediate)
  expect(state.count).toBe(0)
  await reader.read()
  await new Promise(setImmediate)
  expect(state).toEqual({ count: 100, isClosed: false })
  await reader.cancel()
  expect(state).toEqual({ count: 100, isClosed: true })
})

test.each([1, 101, 250])('an error at row %i fails the stream', async (failAt) => {
  await expect(parseCsv(createSource(failAt).stream)).rejects.toThrow('The database has gone.')
})
