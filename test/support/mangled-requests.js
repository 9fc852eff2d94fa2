import fc from 'fast-check'
import { f } from 'lhs-brackets'
import { agGrid, dataTables, extJs, muiDataGrid, tabulator } from 'lhs-brackets/grids'
import { inputSchema } from 'lhs-brackets/input'
import { seededRandom } from '../../scripts/seeded-random.js'
import { defineBooks } from './books.js'
import { forge } from './cursors.js'
import { randomFilter, toUrl } from './random-filters.js'
import { readData } from './tables.js'

const OPTIONS = {
  timeZone: 'America/Sao_Paulo',
  dateFormat: 'dd/MM/yyyy',
  searchable: ['title', 'author.name', 'format', 'price', 'createdAt', 'reviews.stars'],
  facets: { status: 'values', price: 'range', createdAt: 'values', 'reviews.verified': 'values' },
  select: {
    fields: ['id', 'price', 'details', 'reviewCount', 'author.name', 'reviews.stars'],
    lists: { reviews: { sort: '-stars', limit: 2 } },
  },
  params: {
    ids: f.array(f.bigint()),
    box: f.array(f.object({ at: f.datetime(), meta: f.record(f.float()) })),
  },
}
const moreFields = {
  reviewCount: f.int().aggregate('count', 'reviews'),
  averageStars: f.decimal().aggregate('avg', 'reviews.stars'),
  lastGenre: f.string().aggregate('max', 'genres.name'),
  heading: f.string().formula((table) => `lower(${table}.title)`),
  details: f.json({ pages: f.int(), labels: f.array(f.string()), more: f.record(f.string()) }),
}

const define = (options) => defineBooks({ ...OPTIONS, ...options }, 2, moreFields)

/** Adds a flag, and a rule of each kind that reads the client's `ids` or `minStars`. */
function defineWithRules(options) {
  const params = { ...OPTIONS.params, minStars: f.int().default(0) }
  const hasStars = (_, { params }) => ({ stars: { gte: params.minStars } })
  return define({ ...options, params })
    .where((_, { params }) => (params.ids ? { sales: { nin: params.ids } } : {}))
    .scope({ reviews: hasStars })
    .defaults((_, { params }) => (params.minStars > 0 ? { status: 'published' } : {}))
    .virtual('above', f.decimal(), (price, _, { params }) => ({
      price: { gt: price },
      id: { gt: params.minStars },
    }))
    .flag('reviewed', { reviews: { isEmpty: false } })
    .flag('liked', (...args) => ({ reviews: { some: hasStars(...args) } }))
}

const KEY_CURSORS = { paging: 'cursor', names: { after: 'after', before: 'before' }, count: { upTo: 3 } }

const FULL_TEXT = {
  search: { mode: 'fullText', language: 'english', table: 'books_search' },
  searchable: ['title', 'subtitle'],
  sortable: ['relevance', 'title', 'price'],
}

/** The statements that create the index which the full-text models search. Postgres needs none. */
export const FULL_TEXT_INDEXES = {
  postgres: [],
  mysql: ['create fulltext index books_search on books (title, subtitle)'],
  sqlite: [
    "create virtual table books_search using fts5(title, subtitle, content='books', content_rowid='id')",
    "insert into books_search (books_search) values ('rebuild')",
  ],
}

const EXISTING_API = {
  aliases: {
    from: 'createdAt[gte]',
    authors: 'authorId[in]',
    costs: 'price[between]',
    by: 'author.name',
    state: 'status',
  },
  sorts: { newest: '-createdAt,title', best: '-averageStars,reviewCount' },
  names: { order: 'sortOrder' },
  nulls: 'least',
  groups: false,
}

const SUMMARY = {
  groupBy: [
    ...'isbn title status format price rating sales inStock releaseDate releaseTime createdAt updatedAt'.split(
      ' ',
    ),
    ...'tags author.name reviews.stars genres.name averageStars heading details.pages details.labels'.split(
      ' ',
    ),
  ],
  measures: {
    revenue: { sum: 'price' },
    mean: { avg: 'details.pages' },
    latest: { max: 'updatedAt' },
    writers: { countDistinct: 'authorId' },
    unrated: { count: true, where: { rating: null } },
  },
}

const model = define()
const typedModel = defineWithRules({ aliases: EXISTING_API.aliases, sorts: EXISTING_API.sorts }).summary(
  SUMMARY,
)
const { validate } = inputSchema(typedModel)['~standard']

/** The front ends that are a model's own `parse`. */
const MODELS = {
  aliases: define(EXISTING_API),
  url: model,
  list: model,
  summary: define().summary(SUMMARY),
  rules: defineWithRules(),
  accents: define({ search: { mode: 'phrase', accents: 'ignore' } }),
  'full text': define(FULL_TEXT),
  'full text by cursor': define({ ...FULL_TEXT, ...KEY_CURSORS }),
  cursors: define({ paging: 'cursor' }),
  'key cursors': define(KEY_CURSORS),
  'capped pages': define({ firstPage: 0, count: { upTo: 3 } }),
}

/** Reads `price={"lt":5}&q=war` as a typed input. A value that is not valid JSON stays text. */
export function toTypedInput(query) {
  function readValue(text) {
    try {
      return JSON.parse(text)
    } catch {
      return text
    }
  }
  return Object.fromEntries(Array.from(new URLSearchParams(query), ([key, text]) => [key, readValue(text)]))
}

function parseTypedInput(query) {
  const input = toTypedInput(query)
  const { issues } = validate(input)
  const request = typedModel.parseInput(input)
  if (issues) throw new Error('inputSchema rejects an input that parseInput accepts.', { cause: issues })
  return request
}

const PARSERS = {
  ...Object.fromEntries(Object.entries(MODELS).map(([name, { parse }]) => [name, parse])),
  'typed input': parseTypedInput,
  'ag-grid': agGrid(model).parse,
  mui: muiDataGrid(model).parse,
  datatables: dataTables(model, { columns: ['title', 'price'] }).parse,
  tabulator: tabulator(model).parse,
  extjs: extJs(model).parse,
}

const words = (text) => text.split(' ')
const PUNCTUATION = [
  ...'[]{}&=,.:"\'\\%+-_!^$|()*~@<> ',
  '[]',
  '[0]',
  '[__proto__]',
  '[not]',
  '%00',
  '%ff',
  '%ED%A0%80',
  '😀',
  '\ud800',
]
const NAMES = words(
  'id isbn title status format price rating sales inStock releaseDate releaseTime createdAt updatedAt tags author author.name reviews.stars genres ' +
    'reviewCount averageStars lastGenre heading reviewed liked relevance newest ' +
    'groupBy groupSort groupLimit inGroup measures count revenue hour week auto ' +
    'eq ne in nin null gt lte between icontains ieq has hasAll isEmpty some every and or not q sort page offset limit like smarter keywords constructor',
)
const VALUES = words(
  '0 -1 -0 1.5 32768 2147483648 9223372036854775807 -9223372036854775809 1e308 1e-320 1e999 1e64 NaN null true undefined ebook ' +
    '0001-01-01 9999-12-31 0000-01-01 2018-11-04 0001-01-01T00:00+23:59 9999-12-31T23:59:59.9999-23:59 01/01/0001 12/31/9999 0001 9999 9999-W52 0001-01 9999999999 9999/12/31 now-2026y today+7973y 9999-Q4 lastQuarter 0001-01-01T00-23:59 23:59:60 [] {} [[]] [{}] ""',
)

const AG_GRID = [
  {
    title: {
      filterType: 'text',
      operator: 'OR',
      conditions: [{ type: 'contains', filter: 'a' }, { type: 'blank' }],
    },
  },
  {
    price: { filterType: 'number', type: 'inRange', filter: 1, filterTo: 9.5 },
    status: { filterType: 'set', values: ['draft', null] },
  },
  {
    releaseDate: {
      filterType: 'multi',
      filterModels: [null, { filterType: 'date', type: 'notEqual', dateFrom: '2024-01-01 00:00:00' }],
    },
  },
  { releaseDate: { filterType: 'date', type: 'lastWeek' } },
].map((filterModel) => ({
  startRow: 0,
  endRow: 5,
  sortModel: [{ colId: 'price', sort: 'desc' }],
  filterModel,
}))

const MUI = [
  {
    items: [
      { field: 'title', operator: 'isAnyOf', value: ['a', 'b'] },
      { field: 'price', operator: '!=', value: 1 },
    ],
    logicOperator: 'or',
  },
  {
    items: [{ field: 'createdAt', operator: 'not', value: '2024-01-01T00:00:00.000Z' }],
    quickFilterValues: ['war', 1],
  },
  {
    items: [
      { field: 'releaseDate', operator: 'after', value: '2024-01-01' },
      { field: 'status', operator: 'is', value: { value: 'draft' } },
    ],
  },
].map((filterModel) => ({
  paginationModel: { page: 0, pageSize: 5 },
  start: 0,
  end: 4,
  sortModel: [{ field: 'title', sort: 'asc' }],
  filterModel,
}))

const TYPED_INPUTS = [
  { price: { between: [1, 9.5] }, status: { in: ['draft'] }, q: 'war', sort: ['-price', 'title'], page: 2 },
  { or: [{ author: { name: { icontains: 'a' } } }, { not: { rating: null } }], fields: ['id', 'price'] },
  { reviews: { some: { stars: { gte: 4 } } }, createdAt: { gt: '2024-01-01' }, include: ['reviews'] },
  { from: '2024-01-01', authors: [1, 2], reviewed: true, minStars: 3, sort: 'newest', facets: ['status'] },
  { groupBy: ['createdAt:month', 'status'], groupSort: ['-revenue'], inGroup: { format: null } },
  { reviewCount: { gt: 0 }, details: { pages: 1 }, ids: [1, 2], box: [{ at: 'today', meta: { a: 1 } }] },
]

const toQuery = (body) =>
  Object.entries(body)
    .map(([key, value]) => `${key}=${JSON.stringify(value)}`)
    .join('&')

/** Valid requests for each front end, to be mangled. */
function originals(seed) {
  const urls = fc.sample(randomFilter(true), { seed, numRuns: 400 }).map(toUrl)
  urls.push(
    'q=war "and peace" 9.5&sort=-price,author.name&page=2&pageSize=3',
    'offset=1&limit=2&ids=1,2&box[0][at]=now&box[0][meta][a]=1',
  )
  urls.push('box=[{at:2024-01-01,meta:{a:1}}]&ids=[1,2]', 'box=[{"at":"today","meta":{"a":1}}]')
  const newer = [
    'details.pages[gt]=1&details.labels[hasAny]=a,b&details[more][a.b][icontains]=c&or[0].details.more.d.null=true',
    'fields=price,details,author.name&fields[]=reviewCount&include=reviews,author&pageSize=3',
    'status=draft&reviews.stars[gte]=4&facets=status,price,createdAt,reviews.verified',
    'createdAt[in]=2024-W10,4 Mar 2021,1614852000&releaseDate[between]=2024-03,&id[in]=[1,2]&title[in]=["a","b"]&q=“O’Neil”',
    'createdAt[gt]=Thu Mar 04 2021 11:00:00 GMT%2B0100 (CET)&createdAt[lt]=2021-03-04T19:00[Asia/Tokyo]&filter[status]=&price[lt]=−5',
  ]
  const cursors = [
    `sort=-price&cursor=${forge('price desc first,id desc first', ['>', '9.99', 1])}`,
    `sort=title:asc&cursor=${forge('title asc last,id asc last', ['<', 'b', 4])}&limit=2`,
  ].flatMap((start) => [start, ...[...newer, ...urls.slice(0, 20)].map((url) => `${start}&${url}`)])
  const searches = [
    'q=war "and peace" -anna&sort=relevance',
    'q=the zeb* -"of a"* well-known&q=Löwenthal&sort=-price,relevance:asc&limit=2',
  ]
  const captures = readData('captures.jsonl')
    .trim()
    .split('\n')
    .map(JSON.parse)
    .filter(({ method }) => method === 'GET')
  const from = (client) =>
    captures.filter((capture) => client.test(capture.client)).map(({ url }) => url.split('?')[1] ?? '')
  const plain = (query) => query.replace(/%(5B|5D|22|2C|3A|7B|7D)/g, decodeURIComponent)
  const queries = {
    url: [...urls, ...Array(25).fill(newer).flat()],
    cursors,
    list: [
      'fields=id,price,author.name&include=reviews&sort=-price&page=2&pageSize=3',
      'fields[]=price&include=author,reviews&price[lt]=20&offset=1&limit=2',
    ],
    summary: [
      'groupBy=createdAt:month&createdAt=2024&measures=revenue,unrated',
      'groupBy=releaseDate&releaseDate[lt]=nextYear&measures=latest',
      'groupBy=updatedAt:hour,status&groupSort=-revenue,status&groupLimit=2',
      'groupBy=reviews.stars,author.name,details.labels&price[gt]=5&groupSort=mean',
      'groupBy=title,price&inGroup[createdAt]=2024-03-31T02-03:00&inGroup[format][null]=true',
      'groupBy=heading,averageStars&inGroup[releaseDate]=2024-Q1&inGroup[releaseTime]=09:30:15.5',
    ],
    rules: [
      'reviewed=true&liked=false&minStars=4&ids=1,2&above=9.5',
      'or[0][liked]=true&or[1][not][reviewed]=false&or[2][above][ne]=5&minStars=2&sort=-price',
    ].flatMap((start) => [start, ...newer.map((url) => `${start}&${url}`)]),
    'full text': searches.flatMap((start) => ['', ...newer].map((url) => `${start}&${url}`)),
    'full text by cursor': searches.flatMap((start) =>
      ['', 'after=1', 'before=3'].map((url) => `${start}&${url}`),
    ),
    'typed input': TYPED_INPUTS.map(toQuery),
    accents: ['q=Löwenthal and "sons"', 'q=Lo\u0308w 한국&q=[a-z]&facets=status'],
    'key cursors': ['sort=-price&after=3', 'sort=author.name&before=4&limit=2'].flatMap((start) =>
      ['', ...newer].map((url) => `${start}&${url}`),
    ),
    'capped pages': ['', ...newer].map((url) => `page=0&pageSize=2&${url}`),
    aliases: [
      'from=2024-01-01&authors=1,2&costs=1,9.5&sort=newest&sortOrder=asc',
      'heading[startsWith]=a&or[0][heading][gt]=b',
      'sort=best&reviewCount[gte]=1&averageStars[between]=1,4.5&lastGenre[icontains]=a',
      'by[eq][0]=&state=draft&state=published&authors[]=1&sort[newest]=desc&facets=status',
    ],
    'ag-grid': AG_GRID.map(toQuery),
    mui: MUI.map(toQuery),
    datatables: from(/^datatables/),
    tabulator: from(/^tabulator/),
    extjs: from(/extjs|jsv/),
  }
  return Object.entries(queries).map(([name, list]) => [name, list.map(plain)])
}

/** An endless, seeded run of `[front end, parse, query, model]`. Grids and typed input have no `model`. */
export function* mangledRequests(seed) {
  const { below, pick } = seededRandom(seed)

  function replaceOne(query, pattern, replace) {
    const match = pick([...query.matchAll(pattern), undefined].slice(0, 400))
    return match
      ? query.slice(0, match.index) + replace(match[0]) + query.slice(match.index + match[0].length)
      : query
  }
  const MANGLERS = [
    (query) => replaceOne(query, /./gs, (char) => pick(['', char]) + pick(PUNCTUATION)),
    (query) => replaceOne(query, /[[\]{}=&,"]/g, () => ''),
    (query) => replaceOne(query, /[a-z.]+/gi, () => pick(NAMES)),
    (query) => replaceOne(query, /(?<=[=:,])[^&,}]*/g, () => pick(pick([VALUES, VALUES, NAMES]))),
    (query) => replaceOne(query, /(?<=":")[^"]*/g, () => pick(pick([VALUES, VALUES, NAMES]))),
    (query) => replaceOne(query, /(?<=(value\]|\[\])=)[^&]*/g, () => pick(VALUES)),
    (query) => replaceOne(query, /\b(title|price|status|releaseDate)\b/g, () => pick(NAMES.slice(0, 18))),
    (query) => replaceOne(query, /[^&]+&?/g, (pair) => pair.repeat(below(4))),
    (query) => query.slice(0, below(query.length + 1)),
  ]

  const fronts = originals(seed)
  while (true) {
    const [name, queries] = pick(fronts)
    let query = pick(queries)
    for (let count = 1 + below(3); count > 0; count--) query = pick(MANGLERS)(query)
    yield [name, PARSERS[name], query, MODELS[name]]
  }
}
