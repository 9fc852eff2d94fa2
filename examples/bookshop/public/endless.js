import { toItem } from './book-item.js'

const form = document.querySelector('form')
const [list, end] = ['books', 'end'].map((id) => document.getElementById(id))
let walk

const watcher = new IntersectionObserver((entries) => entries.at(-1).isIntersecting && loadMore(walk), {
  rootMargin: '300px',
})

async function loadMore(own) {
  watcher.disconnect()
  const response = await fetch(`/api/endless/books?${own}`)
  const { data, nextCursor, detail } = await response.json()
  // The form has changed since.
  if (own !== walk) return
  if (response.ok) list.append(...data.map(toItem))
  end.textContent = detail ?? (nextCursor ? 'Loading…' : `That is all ${list.children.length}.`)
  if (!nextCursor) return
  walk.set('cursor', nextCursor)
  watcher.observe(end)
}

function restart() {
  walk = new URLSearchParams(new FormData(form))
  list.replaceChildren()
  loadMore(walk)
}

form.addEventListener('input', restart)
form.addEventListener('submit', (event) => event.preventDefault())
restart()
