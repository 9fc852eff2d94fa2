import { toItem } from './book-item.js'
import { byId } from './element.js'
import { bindForm, createLoader, fetchJson, onNavigate } from './page-state.js'

const list = byId('books')
const end = byId('end')
// If a request fails, the books so far are still right, so the alert replaces only the end of the list.
const load = createLoader(end)
let watcher

function loadFrom(cursor) {
  watcher?.disconnect()
  const params = new URLSearchParams(location.search)
  if (!params.get('sort')) params.set('sort', '-createdAt')
  if (cursor) params.set('cursor', cursor)
  end.textContent = 'Loading…'
  load((signal) => fetchJson(`/api/endless/books?${params}`, { signal }), append)
}

function append({ data, nextCursor }) {
  list.append(...data.map(toItem))
  if (!nextCursor) {
    end.textContent = describeEnd(list.children.length)
    return
  }
  watcher = new IntersectionObserver((entries) => entries.at(-1).isIntersecting && loadFrom(nextCursor), {
    rootMargin: '300px',
  })
  watcher.observe(end)
}

function describeEnd(count) {
  if (count === 0) return 'No books match.'
  return count === 1 ? 'That is the only book.' : `That is all ${count} books.`
}

bindForm(document.querySelector('form'))
onNavigate(() => {
  list.replaceChildren()
  loadFrom(undefined)
})
