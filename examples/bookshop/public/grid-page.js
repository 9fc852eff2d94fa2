// What the pages of the four data grids share.

import { byId } from './element.js'
import { createLoader, fetchJson, navigate, onNavigate, toAlert, withParams } from './page-state.js'

const isLocal = new URLSearchParams(location.search).has('local')

// Each mode links to the other with the same filters, sort and page.
byId(isLocal ? 'local' : 'served').ariaCurrent = 'page'
onNavigate(() => {
  byId('served').search = withParams({ local: undefined })
  byId('local').search = withParams({ local: true })
})

/** With `?local`, a grid gets every book at once and filters them itself, to compare with. */
export async function allBooksIfLocal() {
  if (isLocal) return new Promise((resolve) => createLoader(byId('grid'))(fetchAllBooks, resolve))
}

async function fetchAllBooks(signal) {
  const books = []
  for (let page = 1; ; page++) {
    const { data, pageCount } = await fetchJson(`/api/books?pageSize=1000&page=${page}`, { signal })
    books.push(...data)
    if (page >= pageCount) return books
  }
}

/** The filters, sort and page that the URL holds, in the grid's own format. */
export function readGridState() {
  try {
    return JSON.parse(new URLSearchParams(location.search).get('state')) ?? {}
  } catch {
    return {}
  }
}

/** Writes to the URL in place, since a grid reads its state only when it starts. */
export function saveGridState(changes) {
  const saved = readGridState()
  const entries = Object.entries({ ...saved, ...changes }).filter(([, value]) => !isBlank(value))
  const state = JSON.stringify(Object.fromEntries(entries))
  if (state === JSON.stringify(saved)) return
  navigate(withParams({ state: entries.length > 0 ? state : undefined }), { replace: true })
}

const isBlank = (value) => !value || (typeof value === 'object' && Object.values(value).every(isBlank))

let latest
let alert

/**
 * Sends a grid's request, and the zone in which its user reads dates. If the latest request fails, an alert
 * offers `retry`. The grid stays in view, because its filters may be what needs to change.
 */
export function requestRows(path, params, retry) {
  const request = fetchJson(path, {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      'time-zone': Intl.DateTimeFormat().resolvedOptions().timeZone,
    },
    body: JSON.stringify(params),
  })
  const settle = (error) => {
    if (request !== latest) return
    alert?.remove()
    alert = error && toAlert(error, retry, startOver)
    if (alert) byId('grid').before(alert)
  }
  latest = request
  request.then(() => settle(), settle)
  return request
}

const startOver = () => location.assign(location.pathname)

/** Orders text as the shop's database does, by character code, with blanks first. */
export function compareText(a, b) {
  const [left, right] = [a ?? '', b ?? '']
  return Number(left > right) - Number(left < right)
}

/** A book with the numbers and `Date`s that a grid compares, where JSON has text. */
export function typed(book) {
  const { price, releaseDate, createdAt } = book
  return {
    ...book,
    price: price && Number(price),
    releaseDate: releaseDate && new Date(`${releaseDate}T00:00`),
    createdAt: new Date(createdAt),
  }
}
