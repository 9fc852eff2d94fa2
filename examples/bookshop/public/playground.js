import { byId, element } from './element.js'
import { createLoader, fetchJson, navigate, onNavigate } from './page-state.js'
import { showAnswer } from './playground-answer.js'
import { toFieldList } from './playground-fields.js'

const EXAMPLES = {
  'Three filters': 'releaseDate[gte]=2021-01-01&authorId[in]=1,2,3&price[lt]=10',
  'Either or': 'or[0][price][lt]=3&or[1][status]=draft&or[1][rating][gte]=4.9',
  'Negation keeps null': 'format[nin]=ebook,paperback&author[null]=true',
  'A whole day': 'createdAt=2024-03-31&sort=createdAt',
  Relations: 'author.country=JP&reviews[every][stars][gte]=4&reviews[isEmpty]=false&genres.name=Poetry',
  Arrays: 'tags[hasAll]=signed,classic&releaseDate[gte]=today-5y',
  'Search, sort, page': 'q="winter garden"&sort=-price,title&page=2&pageSize=5',
  'Text is literal': 'or[0][title][contains]=%25&or[1][title][startsWith]=<img',
  'Choose fields': 'fields=title,author.name&include=reviews&pageSize=5',
  'Totals by group': 'price[lt]=10&groupBy=format&measures=totalPrice&groupSort=-count',
  'Time series': 'releaseDate=2021&groupBy=releaseDate:quarter&measures=totalPrice,drafts',
  Mistakes: 'prise[lt]=10&status=draft&releaseDate[gte]=01/02/2021&rating[lt]=4,5',
}

const FULL_TEXT_EXAMPLES = {
  'Best match first': 'q=gardens&sort=relevance',
  'A phrase': 'q="winter garden"',
  'Leave a word out': 'q=garden -winter&sort=relevance',
  'A prefix': 'q=orch*&sort=relevance',
  'With filters': 'q=burning rivers&price[lt]=10&sort=relevance,-rating',
  'Totals by group': 'q=gardens&groupBy=status',
}

/** The page's URL ends in this while full-text search is on, so that a shared link keeps the mode. */
const FULL_TEXT_HASH = '#full-text'

const MODES = {
  plain: { api: '/api', examples: EXAMPLES },
  fullText: { api: '/api/full-text', examples: FULL_TEXT_EXAMPLES },
}

const input = byId('query')
const fullText = byId('full-text')
const loadAnswer = createLoader(byId('answer'))
const loadFields = createLoader(byId('fields'))
let shownMode
let typing

const getMode = () => (fullText.checked ? MODES.fullText : MODES.plain)
const getFirstExample = () => Object.values(getMode().examples)[0]
const urlHasQuery = () => location.href.includes('?')

/** The query string in the box, which may hold a whole URL. */
const getTyped = () => input.value.replace(/^[^=&?]*\?|\n/g, '').replaceAll('#', '%23')

/** Undoes what the browser escapes on the way into the address bar. */
const toReadable = (query) => query.replace(/%(20|22|27|3C|3E)/g, decodeURIComponent)

function go(query, options) {
  clearTimeout(typing)
  navigate(fullText.checked ? query + FULL_TEXT_HASH : query, options)
}

/** Adds a parameter to the query, and leaves the cursor after it. */
function addParam(param) {
  input.value = [getTyped(), param].filter(Boolean).join('&')
  input.focus()
  go(getTyped(), { typedIn: input })
}

function showMode({ api, examples }) {
  byId('route').textContent = `GET ${api}/books?`
  byId('examples').replaceChildren(
    ...Object.entries(examples).map(([name, query]) =>
      element('button', { type: 'button', className: 'chip', onclick: () => go(query) }, name),
    ),
  )
  loadFields(
    (signal) => fetchJson(`${api}/model`, { signal }),
    (model) => byId('fields').replaceChildren(...toFieldList(model, addParam)),
  )
}

/** Here a refusal is an answer like any other, and not a failure. */
function explain(query, signal) {
  return fetchJson(`${getMode().api}/explain?${query}`, { signal }).catch((error) => {
    if (!error.issues) throw error
    return { issues: error.issues }
  })
}

input.addEventListener('input', () => {
  clearTimeout(typing)
  typing = setTimeout(() => go(getTyped(), { typedIn: input }), 120)
})
input.addEventListener('keydown', (event) => {
  if (event.key !== 'Enter') return
  event.preventDefault()
  go(getTyped(), { typedIn: input })
})
fullText.addEventListener('change', () => {
  // Each mode opens with its own example, until the user has a query.
  const isUntouched = !urlHasQuery() && getTyped() === Object.values(shownMode.examples)[0]
  go(isUntouched ? getFirstExample() : getTyped())
})
byId('reference').open = matchMedia('(width >= 1000px)').matches

onNavigate(() => {
  clearTimeout(typing)
  fullText.checked = location.hash === FULL_TEXT_HASH
  if (shownMode !== getMode()) showMode(getMode())
  shownMode = getMode()

  const query = urlHasQuery() ? toReadable(location.search.slice(1)) : getFirstExample()
  // The box keeps its own spelling of the same query, and so its cursor.
  if (new URL(`?${getTyped()}`, location.href).search !== new URL(`?${query}`, location.href).search)
    input.value = query
  loadAnswer(
    (signal) => explain(query, signal),
    (answer) => showAnswer(query, answer, go),
  )
})
