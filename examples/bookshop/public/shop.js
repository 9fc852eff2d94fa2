import { toItem } from './book-item.js'
import { element } from './element.js'

/** Each facet's title, and the parameter that its choices set. */
const FACETS = {
  format: ['Format', 'format'],
  'details.language': ['Language', 'details.language'],
  'genres.name': ['Genre', 'genres.name'],
  tags: ['Tags', 'tags[hasAny][]'],
}

const form = document.querySelector('form')
const byId = (id) => document.getElementById(id)

function toFieldset([title, name], { values }, chosen) {
  const counts = new Map(
    values.filter(({ value }) => value !== null).map(({ value, count }) => [value, count]),
  )
  // A choice that no row has left must stay, to be taken back.
  const choices = [...new Set([...counts.keys(), ...chosen.getAll(name)])].sort().map((value) => {
    const box = element('input', {
      type: 'checkbox',
      id: `${name}=${value}`,
      name,
      value,
      checked: chosen.has(name, value),
    })
    return element('label', {}, box, ` ${value} `, element('span', {}, `(${counts.get(value) ?? 0})`))
  })
  return element('fieldset', {}, element('legend', {}, title), ...choices)
}

async function show() {
  const { search } = location
  const chosen = new URLSearchParams(search)
  const response = await fetch(`/api/shop?${chosen}&facets=price,${Object.keys(FACETS)}`)
  const { data, total, page, pageCount, facets, detail } = await response.json()
  if (search !== location.search) return
  byId('total').textContent = detail ?? `${total} ${total === 1 ? 'book' : 'books'}`
  byId('books').replaceChildren(...(data ?? []).map(toItem))
  if (!response.ok) return

  const focused = document.activeElement.id
  byId('facets').replaceChildren(
    ...Object.entries(FACETS).map(([name, facet]) => toFieldset(facet, facets[name], chosen)),
  )
  if (focused) byId(focused)?.focus()
  for (const [name, end] of Object.entries({
    'price[gte]': facets.price.min,
    'price[lte]': facets.price.max,
  })) {
    form.elements[name].placeholder = end ?? ''
    if (form.elements[name] !== document.activeElement) form.elements[name].value = chosen.get(name) ?? ''
  }
  for (const [id, to] of Object.entries({ previous: page - 1, next: page + 1 })) {
    chosen.set('page', to)
    Object.assign(byId(id), { href: `?${chosen}`, hidden: to < 1 || to > pageCount })
  }
}

form.addEventListener('change', () => {
  history.pushState(
    null,
    '',
    `?${new URLSearchParams([...new FormData(form)].filter(([, value]) => value !== ''))}`,
  )
  show()
})
addEventListener('popstate', show)
show()
