import { element } from './element.js'

const EXAMPLES = {
  'Three filters': 'releaseDate[gte]=2021-01-01&authorId[in]=1,2,3&price[lt]=10',
  'Either or': 'or[0][price][lt]=3&or[1][status]=draft&or[1][rating][gte]=4.9',
  'Negation keeps null': 'format[nin]=ebook,paperback&author[null]=true',
  'A whole day': 'createdAt=2024-03-31&sort=createdAt',
  Relations: 'author.country=JP&reviews[every][stars][gte]=4&reviews[isEmpty]=false&genres.name=Poetry',
  Arrays: 'tags[hasAll]=signed,classic&releaseDate[gte]=today-5y',
  'Search, sort, page': 'q="winter garden"&sort=-price,title&page=2&pageSize=5',
  'Text is literal': 'or[0][title][contains]=%25&or[1][title][startsWith]=<img',
  Mistakes: 'prise[lt]=10&status=draft&releaseDate[gte]=01/02/2021&rating[lt]=4,5',
}

const FULL_TEXT_EXAMPLES = {
  'Best match first': 'q=gardens&sort=relevance',
  'A phrase': 'q="winter garden"',
  'Leave a word out': 'q=garden -winter&sort=relevance',
  'A prefix': 'q=orch*&sort=relevance',
  'With filters': 'q=burning rivers&price[lt]=10&sort=relevance,-rating',
}

/** The page's URL ends in this while full-text search is on, so that a shared link keeps the mode. */
const FULL_TEXT_HASH = '#full-text'

const COLUMNS = {
  id: (book) => book.id,
  title: (book) => book.title,
  'author.name': (book) => book.author?.name,
  authorId: (book) => book.authorId,
  status: (book) => book.status,
  format: (book) => book.format,
  price: (book) => book.price,
  rating: (book) => book.rating,
  releaseDate: (book) => book.releaseDate,
  createdAt: (book) => book.createdAt,
  tags: (book) => book.tags.join(', '),
}

const byId = (id) => document.getElementById(id)
const input = byId('query')
const fullText = byId('full-text')
let running

const getApiPath = () => (fullText.checked ? '/api/full-text' : '/api')
const getExamples = () => (fullText.checked ? FULL_TEXT_EXAMPLES : EXAMPLES)
const getFirstExample = () => Object.values(getExamples())[0]

async function run() {
  const query = input.value.replace(/^[^=&?]*\?|\n/g, '')
  const search = `?${query.replaceAll('#', '%23')}`
  history.replaceState(null, '', fullText.checked ? search + FULL_TEXT_HASH : search)
  running?.abort()
  running = new AbortController()
  try {
    const response = await fetch(`${getApiPath()}/explain${search}`, { signal: running.signal })
    const body = await response.json()
    if (response.ok) showResult(body)
    else showIssues(query, body.issues)
  } catch (error) {
    if (error.name !== 'AbortError') show('bad', 'The server did not answer.', [], false)
  }
}

function show(tone, verdict, issues, hasResult) {
  Object.assign(byId('verdict'), { className: tone, textContent: verdict })
  byId('issues').replaceChildren(...issues)
  byId('result').hidden = !hasResult
  input.setAttribute('aria-invalid', String(issues.length > 0))
}

function showResult({ tree, sql, parameters, drizzleSql, prismaWhere, page, totals, agreed }) {
  const counts = Object.entries(totals).map(([name, total]) => `${name} ${total}`)
  const found = `${page.total} ${page.total === 1 ? 'book' : 'books'}`
  const adapters = new Intl.ListFormat('en-GB').format(Object.keys(totals))
  if (agreed) show('good', `${adapters} agree on ${found}.`, [], true)
  else show('bad', `The adapters disagree: ${counts.join(', ')}.`, [], true)

  byId('tree').textContent = toText(tree)
  const inLines = (text) => text.replace(/ (where|and|or|order by) /g, '\n$1 ')
  byId('sql').textContent = inLines(sql)
  byId('drizzle').textContent = inLines(drizzleSql)
  byId('parameters').textContent = parameters
    .map((value, i) => `$${i + 1} = ${JSON.stringify(value)}`)
    .join('\n')
  byId('prisma-section').hidden = !prismaWhere
  byId('prisma').textContent = toText(prismaWhere)
  byId('rows-title').textContent = page.total > 0 ? `Rows, page ${page.page} of ${page.pageCount}` : 'No rows'
  const toCell = (value) =>
    value === null || value === undefined
      ? element('td', { className: 'null' }, 'null')
      : element('td', {}, value)
  byId('rows').replaceChildren(
    ...page.data.map((book) =>
      element('tr', {}, ...Object.values(COLUMNS).map((read) => toCell(read(book)))),
    ),
  )
}

/** Lists the parameters as they were typed, each with its own problems under it. */
function showIssues(query, issues) {
  const pairs = query.split('&').filter(Boolean)
  const keyOf = (pair) => [...new URLSearchParams(pair).keys()][0]
  const toMessage = ({ code, message }) => element('p', {}, element('b', {}, code), ` ${message}`)
  const items = pairs.map((pair) => {
    const own = issues.filter(({ param }) => param === keyOf(pair))
    return element(
      'li',
      { className: own.length > 0 ? 'bad' : '' },
      element('code', {}, pair),
      ...own.map(toMessage),
    )
  })
  const rest = issues.filter(({ param }) => !pairs.some((pair) => param === keyOf(pair)))
  if (rest.length > 0) items.push(element('li', { className: 'bad' }, ...rest.map(toMessage)))
  show('bad', `400: ${issues.length} ${issues.length === 1 ? 'problem' : 'problems'}.`, items, false)
}

/** JSON, with whatever is short kept on one line. */
function toText(value, indent = '') {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value)
  const isList = Array.isArray(value)
  const parts = Object.entries(value).map(
    ([key, inner]) => (isList ? '' : `${key}: `) + toText(inner, `${indent}  `),
  )
  const line = isList ? `[${parts.join(', ')}]` : `{ ${parts.join(', ')} }`
  if (line.length + indent.length <= 40 && !line.includes('\n')) return line
  return `${line[0]}\n${parts.map((part) => `${indent}  ${part}`).join(',\n')}\n${indent}${line.at(-1)}`
}

function choose(query) {
  input.value = query
  run()
}

function showMode() {
  byId('route').textContent = `GET ${getApiPath()}/books?`
  byId('examples').replaceChildren(
    element('legend', {}, 'Examples'),
    ...Object.entries(getExamples()).map(([name, query]) =>
      element('button', { type: 'button', onclick: () => choose(query) }, name),
    ),
  )
}

byId('headings').append(...Object.keys(COLUMNS).map((name) => element('th', { scope: 'col' }, name)))
fullText.addEventListener('change', () => {
  showMode()
  choose(getFirstExample())
})

let typing
input.addEventListener('input', () => {
  clearTimeout(typing)
  typing = setTimeout(run, 120)
})
input.addEventListener('keydown', (event) => {
  if (event.key !== 'Enter') return
  event.preventDefault()
  run()
})

fullText.checked = location.hash === FULL_TEXT_HASH
showMode()

// The browser escapes these on the way into the address bar.
const shared = location.search.slice(1).replace(/%(20|22|27|3C|3E)/g, decodeURIComponent)
choose(location.href.includes('?') ? shared : getFirstExample())
