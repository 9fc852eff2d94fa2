// A view is a name and a query string. The server parses it on each use, so `lastMonth` moves with the calendar.

import { element } from '../element.js'
import { navigate, onNavigate } from '../page-state.js'
import { getListParams } from './api.js'

const STORAGE_KEY = 'bookshop.views'

const BUILT_IN_VIEWS = [
  { name: 'All orders', query: '' },
  { name: 'To ship', query: 'status=paid&sort=placedAt' },
  { name: 'Last month', query: 'placedAt=lastMonth' },
  { name: 'Large orders', query: 'total[gte]=150&sort=-total' },
]

const tabs = document.getElementById('views')
const dialog = document.getElementById('save-dialog')
const form = dialog.querySelector('form')

export function setUpViews() {
  showViews()
  onNavigate(markCurrentView)
  // Another tab has saved or deleted a view.
  addEventListener('storage', showViews)
  document.getElementById('save').addEventListener('click', () => {
    form.reset()
    dialog.showModal()
  })
  form.elements.cancel.addEventListener('click', () => dialog.close())
  form.addEventListener('submit', (event) => {
    event.preventDefault()
    const name = form.elements.title.value.trim()
    writeViews([...readViewsExcept(name), { name, query: getCurrentQuery() }])
    dialog.close()
  })
}

/** The saved view that the URL shows, if any. */
export function findCurrentView() {
  return readViews().find(({ query }) => isCurrent(query))
}

function getCurrentQuery() {
  const params = getListParams()
  params.delete('page')
  return String(params)
}

function isCurrent(query) {
  return String(new URLSearchParams(query)) === getCurrentQuery()
}

function readViews() {
  try {
    return JSON.parse(localStorage.getItem(STORAGE_KEY)).filter((view) => view?.name)
  } catch {
    // Nothing is stored, or what is stored is not a list.
    return []
  }
}

function readViewsExcept(name) {
  return readViews().filter((view) => view.name !== name)
}

function writeViews(views) {
  localStorage.setItem(STORAGE_KEY, JSON.stringify(views))
  showViews()
}

function showViews() {
  const builtIn = BUILT_IN_VIEWS.map((view) => toTab(view))
  const saved = readViews().map((view) => toTab(view, toDeleteButton(view)))
  tabs.replaceChildren(...builtIn, ...saved)
  markCurrentView()
}

function markCurrentView() {
  for (const tab of tabs.querySelectorAll('[value]')) tab.ariaCurrent = isCurrent(tab.value) ? 'true' : null
}

function toTab({ name, query }, ...actions) {
  const button = element('button', { type: 'button', value: query, onclick: () => navigate(query) }, name)
  return element('li', {}, button, ...actions)
}

function toDeleteButton({ name }) {
  const onclick = () => writeViews(readViewsExcept(name))
  return element('button', { type: 'button', ariaLabel: `Delete ${name}`, onclick }, '×')
}
