import { toItem } from './book-item.js'
import { byId, element } from './element.js'
import { countOf } from './format.js'
import {
  bindForm,
  createLoader,
  fetchJson,
  leaveMissingPage,
  navigate,
  onNavigate,
  withParams,
} from './page-state.js'

/** Each facet's field, the parameter that its choices set, and its title. */
const FACETS = [
  createFacet('format', 'format', 'Format'),
  createFacet('details.language', 'details.language', 'Language'),
  createFacet('genres.name', 'genres.name', 'Genre'),
  createFacet('tags', 'tags[hasAny][]', 'Tags'),
]

const form = byId('shop')
const load = createLoader(byId('shelf'))

function createFacet(field, name, title) {
  return { field, name, fieldset: element('fieldset', {}, element('legend', {}, title)) }
}

/** A choice is never replaced or removed, so an answer that arrives during a click does not lose the click. */
function showFacet({ name, fieldset }, values) {
  const chosen = new URLSearchParams(location.search).getAll(name)
  const counts = new Map(values.map(({ value, count }) => [value, count]))
  const listBoxes = () => [...fieldset.elements]

  for (const value of [...counts.keys(), ...chosen]) {
    if (!value || listBoxes().some((box) => box.value === value)) continue
    const box = element('input', { type: 'checkbox', name, value, checked: chosen.includes(value) })
    const next = listBoxes().find((other) => other.value > value)?.parentElement ?? null
    fieldset.insertBefore(
      element('label', {}, box, value, element('span', { className: 'count muted' })),
      next,
    )
  }
  for (const box of listBoxes()) box.nextElementSibling.textContent = counts.get(box.value) ?? 0
}

function showPager(page, pageCount) {
  byId('pager').hidden = pageCount <= 1
  byId('position').textContent = `Page ${page} of ${pageCount}`
  for (const [id, to] of Object.entries({ previous: page - 1, next: page + 1 })) {
    byId(id).disabled = to < 1 || to > pageCount
    byId(id).onclick = () => {
      navigate(withParams({ page: to }))
      scrollTo(0, 0)
    }
  }
}

function show(answer) {
  if (leaveMissingPage(answer)) return
  const { data, total, page, pageCount, facets } = answer
  byId('total').textContent = countOf(total, 'book')
  byId('books').replaceChildren(...data.map(toItem))
  byId('empty').hidden = total > 0
  showPager(page, pageCount)
  for (const facet of FACETS) showFacet(facet, facets[facet.field].values)
  form.elements['price[gte]'].placeholder = facets.price.min ?? ''
  form.elements['price[lte]'].placeholder = facets.price.max ?? ''
}

byId('facets').append(...FACETS.map(({ fieldset }) => fieldset))
byId('filters').open = matchMedia('(width >= 700px)').matches
byId('clear').onclick = () => navigate('')

bindForm(form)
onNavigate(() => {
  const params = new URLSearchParams(location.search)
  byId('clear').disabled = params.size === 0
  params.set('facets', ['price', ...FACETS.map(({ field }) => field)])
  load((signal) => fetchJson(`/api/shop?${params}`, { signal }), show)
})
