// The URL is a page's only state. A control changes the URL, and the page shows what the URL asks for:
//
//   const load = createLoader(document.getElementById('results'))
//   bindForm(document.querySelector('form'))
//   onNavigate(() => load((signal) => fetchJson(`/api/books${location.search}`, { signal }), show))

import { element } from './element.js'

const TIMEOUT_MS = 30_000

const listeners = new Set()

/** The text box whose edit made the current entry of the history. */
let editedBox

/** Calls `listener` at once, and whenever the URL changes. Returns a function that stops this. */
export function onNavigate(listener) {
  listeners.add(listener)
  listener()
  return () => listeners.delete(listener)
}

/**
 * Goes to a query, given without its `?`. `typedIn` is the text box that it comes from, if any.
 * All the keys of one edit share an entry of the history, so Back undoes the whole edit.
 */
export function navigate(query, { replace = false, typedIn } = {}) {
  const url = new URL(`?${query}`, location.href)
  if (url.href === location.href) return
  if (replace || (typedIn && typedIn === editedBox)) history.replaceState(null, '', url)
  else history.pushState(null, '', url)
  editedBox = typedIn
  for (const listener of listeners) listener()
}

addEventListener('popstate', () => {
  editedBox = undefined
  for (const listener of listeners) listener()
})

// Enter, or leaving the box, ends an edit.
addEventListener('change', () => {
  editedBox = undefined
})

/**
 * The URL's parameters with some changed, from the first page unless `page` is among them.
 * An array repeats its parameter. `undefined` and `''` remove it.
 */
export function withParams(changes) {
  const params = new URLSearchParams(location.search)
  params.delete('page')
  for (const [name, values] of Object.entries(changes)) {
    params.delete(name)
    for (const value of [values ?? []].flat()) if (value !== '') params.append(name, value)
  }
  return params
}

/** If the API's page is past the end, as in an old link, goes to the last page and returns true. */
export function leaveMissingPage({ page, pageCount }) {
  const last = Math.max(1, pageCount)
  if (page > last) navigate(withParams({ page: last, offset: undefined }), { replace: true })
  return page > last
}

/** Ties each control of a form to the parameter of its name. Other parameters stay in the URL. */
export function bindForm(form) {
  form.addEventListener('submit', (event) => event.preventDefault())
  form.addEventListener('input', ({ target }) => {
    if (!target.name) return
    const typedIn = target.matches(':read-write') ? target : undefined
    navigate(withParams({ [target.name]: new FormData(form).getAll(target.name) }), { typedIn })
  })
  onNavigate(() => {
    const params = new URLSearchParams(location.search)
    for (const control of form.querySelectorAll('[name]')) {
      const value = params.get(control.name) ?? ''
      // A link can have a value that the page does not offer.
      if (control.options && ![...control.options].some((option) => option.value === value))
        control.add(new Option(value))
      if (control.matches('[type=checkbox], [type=radio]'))
        control.checked = params.has(control.name, control.value)
      else if (control.value !== value) control.value = value
    }
  })
}

/** Resolves to a response's JSON. A failure has a message for the user, and a refusal its `status` and `issues`. */
export async function fetchJson(url, { signal, ...init } = {}) {
  const signals = [AbortSignal.timeout(TIMEOUT_MS), signal].filter(Boolean)
  const response = await fetch(url, { ...init, signal: AbortSignal.any(signals) }).catch((cause) => {
    throw new Error('The server did not answer.', { cause })
  })
  const body = await response.json().catch(() => undefined)
  if (response.ok && body !== undefined) return body
  const message = body?.detail ?? `The server could not answer (status ${response.status}).`
  throw Object.assign(new Error(message), { status: response.status, issues: body?.issues })
}

/**
 * Returns `load(request, show)`, which passes the answer of `request(signal)` to `show`.
 * Only the latest call counts. If it fails, an alert with a Retry button takes the place of `results`.
 */
export function createLoader(results) {
  let latest
  let alert

  return async function load(request, show) {
    latest?.abort()
    latest = new AbortController()
    const { signal } = latest
    alert?.remove()
    results.ariaBusy = 'true'
    try {
      const answer = await request(signal)
      if (signal.aborted) return
      results.hidden = false
      show(answer)
    } catch (error) {
      if (signal.aborted) return
      alert = toAlert(error, () => load(request, show))
      results.before(alert)
      results.hidden = true
    }
    // `show` may have started another load.
    if (!signal.aborted) results.ariaBusy = 'false'
  }
}

/** An error and a way out of it. A URL that the server refuses can also be left behind. */
export function toAlert(error, retry, startOver = () => navigate('')) {
  const toButton = (label, onclick) =>
    element('button', { type: 'button', className: 'button', onclick }, label)
  const actions = [toButton('Retry', retry)]
  if (error.status === 400 && location.search) actions.push(toButton('Start over', startOver))
  return element('div', { className: 'alert', role: 'alert' }, element('p', {}, error.message), ...actions)
}
